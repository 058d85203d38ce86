package archive

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

// pathOf makes a rooted path of a member's name. An archive inside the archive is a directory.
func pathOf(member string) string {
	if inner := container.InnerName(member); inner != member {
		member = member[:len(member)-len(inner)-1] + "/" + inner
	}
	return filepath.FromSlash(path.Clean("/" + member))
}

// members is what the first pass learns of an archive.
type members struct {
	keys  spool.Buffer // of all paths; most archives have no seal that would need them
	err   error        // of that
	links [][2]string  // each with its target
	seals memberStore

	listLinks     map[string]string // the target of each link with a list's name
	isTarget      map[string]bool
	hasNewTargets bool // since the pass began

	peeked spool.Buffer // the beginning of the current member
}

func (m *members) add(member string) {
	m.err = cmp.Or(m.err, addKeys(&m.keys, paths.Key(pathOf(member))))
}

// addKeys keeps keys in flat memory, for readKeys.
func addKeys(kept *spool.Buffer, keys ...uint64) error {
	kept.Limit = 1 << 20
	return binary.Write(kept, binary.LittleEndian, keys)
}

func readKeys(kept *spool.Buffer) ([]uint64, error) {
	keys := make([]uint64, kept.Len()/8)
	return keys, binary.Read(kept.Reader(), binary.LittleEndian, keys)
}

// addLink reports whether the link has a list's name, so that its target is a list under any name.
func (m *members) addLink(member, target string) (isList bool) {
	if m.add(member); container.IsInputName(target) {
		m.links = append(m.links, [2]string{pathOf(member), pathOf(target)})
	}
	if kindOf(member) != find.List {
		return false
	}
	if m.listLinks == nil {
		m.listLinks, m.isTarget = map[string]string{}, map[string]bool{}
	}
	m.hasNewTargets = m.hasNewTargets || !m.isTarget[pathOf(target)]
	m.listLinks[pathOf(member)], m.isTarget[pathOf(target)] = pathOf(target), true
	return true
}

func (m *members) listed() (paths.Listed, error) {
	keys, err := readKeys(&m.keys)
	slices.Sort(keys)
	return keys, cmp.Or(m.err, err)
}

// look reports whether a member is a seal, and returns a cursor that gives all the member. Only with readsAll are the claims complete.
func (m *members) look(member string, data *codec.Cursor, readsAll bool) (claims find.Claims, isSeal bool, _ *codec.Cursor, err error) {
	kind, base := kindOf(member), paths.Base(pathOf(member))
	if m.isTarget[pathOf(member)] {
		return claims, true, data, nil
	}
	if kind == find.XML && codec.HasExt(base, ".xml") {
		head, _ := data.Head() // the cursor repeats the error
		if isSeal, isKnown := find.IsSealRoot(head); isKnown && !isSeal && codec.Sniff(head) == codec.Plain {
			kind = find.None
		}
	}
	if kind == find.None {
		return claims, false, data, nil
	}
	m.peeked.Close()
	m.peeked.Limit = codec.SpoolMemory
	claims, err = find.NewReader(paths.Place{Files: paths.Listed{}}, base).Read(io.TeeReader(data, &m.peeked), !readsAll)
	// These count by their names. A bag's manifest may be in an encoding that only bagit.txt tells.
	isSeal = claims.IsSeal() || slices.Contains([]find.Kind{find.Bag, find.BagInfo, find.Signature, find.Index}, kind) ||
		checksum.IsBagManifest(base) || codec.HasExt(base, find.SignatureSuffixes...)
	return claims, isSeal, codec.NewCursor(io.MultiReader(m.peeked.Reader(), data)), err
}

func (m *members) close() {
	m.keys.Close()
	m.peeked.Close()
	m.seals.content.Close()
}

// memberStore holds the seals among an archive's members, so that an index can read them as it reads files.
type memberStore struct {
	storage.Store // nil: an index that only reads asks for nothing else
	content       spool.Buffer
	places        map[string][2]int64 // where each stands in content, by its path
}

func (m *memberStore) add(name string, src io.Reader) error {
	if m.places == nil {
		m.content.Limit, m.places = codec.SpoolMemory, map[string][2]int64{}
	}
	from := m.content.Len()
	n, err := io.Copy(&m.content, src)
	m.places[name] = [2]int64{from, n}
	return err
}

func (*memberStore) Traits() storage.Traits { return storage.Traits{} }

func (m *memberStore) IsFile(_ context.Context, name string) (bool, error) {
	_, found := m.places[name]
	return found, nil
}

func (m *memberStore) Open(_ context.Context, name string) (storage.Object, error) {
	at, found := m.places[name]
	if !found {
		return nil, fs.ErrNotExist
	}
	return storage.Pipe(io.NewSectionReader(&m.content, at[0], at[1]), nil), nil
}
