package pool

import (
	"context"
	"path"
	"sync/atomic"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// item is one input as it is planned.
type item struct {
	destination.Input      // its Store is nil for standard input
	guessed           bool // it matched only through --include, so it is opened only if its content looks like XML
	sidecars          []fixity.Sidecar
	output            string // its name in the destination's store
	root              *root  // may be nil
	err               error  // why it cannot be done; a destination.Ignored is no failure
}

// root is a path that the user has named, while there is work on it.
type root struct {
	tree    string // resolved; empty for a file
	users   atomic.Int64
	release func()
}

func (r *root) use() *root {
	r.users.Add(1)
	return r
}

func (r *root) leave() {
	if r != nil && r.users.Add(-1) == 0 {
		r.release()
	}
}

func (it *item) stat(ctx context.Context) (storage.Info, error) {
	switch {
	case it.Info != nil:
		return *it.Info, nil
	case it.Store == nil:
		return storage.Info{Kind: storage.Special}, nil
	}
	return it.Store.Stat(ctx, it.Name)
}

func (it *item) addSidecar(s fixity.Sidecar) {
	it.sidecars, it.Suffixes = append(it.sidecars, s), append(it.Suffixes, s.Suffix)
}

// rename returns how the base name changes on the way to another file.
func (it *item) rename(traits destination.Traits) checksum.Rename {
	if traits.InPlace || traits.Store == nil {
		return checksum.Rename{}
	}
	return checksum.Rename{Old: path.Base(storage.PathOf(it.Name)), New: path.Base(storage.PathOf(it.output))}
}
