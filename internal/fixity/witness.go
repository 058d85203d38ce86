package fixity

import (
	"context"
	"slices"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Witness finds the seals that redate does not update, and that a change has made false. It is safe for concurrent use.
type Witness struct{ index *Index }

// NewWitness returns one that has read nothing yet.
func NewWitness() Witness {
	return Witness{newIndex(Config{Omits: func(string) bool { return false }}, destination.Traits{})}
}

// Version is a file in a tree.
type Version struct {
	Store     storage.Store
	Top, Name string
}

// Broken returns the seals around a changed file that vouch for its old bytes.
func (w Witness) Broken(ctx context.Context, old, changed Version) ([]*Hold, error) {
	if !changed.Store.Traits().HasDirectories {
		return nil, nil
	}
	x, name := w.index, placeOf(changed.Store, changed.Name)
	s, err := x.onDisk(ctx, old.Store, link{path: old.Name})
	if err != nil {
		return nil, err
	}
	s.names, s.entries = []link{{name, x.look(ctx, changed.Store, storage.Parent(name), storage.Resolve(changed.Top))}}, nil
	holds, err := x.holdsOn(ctx, s)
	// A signature or an index states no digest. It is of the old bytes if it stood beside them too.
	return slices.DeleteFunc(holds, func(h *Hold) bool {
		isMark := kindOf(baseName(h.Seal)) == signature || kindOf(baseName(h.Seal)) == index
		wasThere, _ := old.Store.IsFile(ctx, storage.Under(storage.Parent(old.Name), baseName(h.Seal)))
		return isMark && !wasThere
	}), err
}
