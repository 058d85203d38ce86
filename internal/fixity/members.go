package fixity

import (
	"context"
	"io"
	"io/fs"
	"path"
	"path/filepath"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

// memberStore holds the seals among an archive's members, so that an [Index] can read them as it reads files.
type memberStore struct {
	storage.Store // nil: an index that only reads asks for nothing else
	content       spool.Buffer
	members       map[string][2]int64 // where each stands in content, by its path
}

// pathOf makes a rooted path of a member's name. An archive inside the archive is a directory.
func pathOf(member string) string {
	if inner := container.InnerName(member); inner != member {
		member = member[:len(member)-len(inner)-1] + "/" + inner
	}
	return filepath.FromSlash(path.Clean("/" + member))
}

func (m *memberStore) add(name string, src io.Reader) error {
	from := m.content.Len()
	n, err := io.Copy(&m.content, src)
	m.members[name] = [2]int64{from, n}
	return err
}

func (*memberStore) Traits() storage.Traits { return storage.Traits{} }

func (m *memberStore) IsFile(_ context.Context, name string) (bool, error) {
	_, found := m.members[name]
	return found, nil
}

func (m *memberStore) Open(_ context.Context, name string) (storage.Object, error) {
	at, found := m.members[name]
	if !found {
		return nil, fs.ErrNotExist
	}
	return storage.Pipe(io.NewSectionReader(&m.content, at[0], at[1]), nil), nil
}
