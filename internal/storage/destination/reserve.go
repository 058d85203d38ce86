package destination

import (
	"context"
	"fmt"
	"path"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// reservations map outputs to their inputs, as hashes.
type reservations map[nameKey]uint64

// twinOf is for a key such as a//b, which a local mirror writes as a/b. It returns
// the input with a plain path that has the same output, or "". rel is that output's.
func (m *mirror) twinOf(ctx context.Context, file Input, rel string) string {
	clean := path.Clean(file.Rel)
	if clean == file.Rel || !m.store.Traits().HasDirectories {
		return ""
	}
	output := path.Join(path.Dir(clean), path.Base(rel))
	for _, name := range append(container.Namesakes(output, m.config.Compress), clean) {
		twin := strings.TrimSuffix(file.Name, file.Rel) + name
		if info, err := file.Store.Stat(ctx, twin); err == nil && info.Kind == storage.File {
			return twin
		}
	}
	return ""
}

// reserve keeps a second input from an output. Within one tree, two inputs meet
// only in one directory and by a change of suffix, so millions of files cost no memory.
func (m *mirror) reserve(name, dir string, file Input) error {
	taken := m.taken
	if m.inOneWalk && path.Clean(file.Rel) == file.Rel {
		shard, _ := checksum.Shard(name)
		if _, named := codec.SplitName(shard); m.config.Compress == "" && m.config.Extension == "" && named != codec.Gzip {
			return nil
		}
		taken = m.visit(dir).taken
	}
	output, input := xxh3.HashString128(name), xxh3.HashString(file.Path)
	if first, found := taken[output]; found && first == input {
		return ErrRepeated
	} else if found {
		return fmt.Errorf("its output %s already belongs to an earlier input", name)
	}
	taken[output] = input
	return nil
}
