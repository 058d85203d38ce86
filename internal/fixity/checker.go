package fixity

import (
	"context"
	"slices"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
)

// SealChecker finds the seals in a local tree that redate does not update, and that a change has made false.
// It is safe for concurrent use.
type SealChecker struct {
	index         *update.Index
	before, after storage.Store
	top           string
}

// NewSealChecker returns one for the tree top in the store after.
func NewSealChecker(before, after storage.Store, top string) SealChecker {
	top = storage.Resolve(top)
	return SealChecker{update.New(Run{Trees: []string{top}, ListsSidecars: true}, update.Inspect), before, after, top}
}

// Broken returns the seals around a changed file that vouch for its old bytes.
func (c SealChecker) Broken(ctx context.Context, old, changed string) (Holds, error) {
	if !c.after.Traits().HasDirectories {
		return nil, nil
	}
	name := update.Name{Path: placeOf(c.after, changed)}
	name.Dir = c.index.Look(ctx, c.after, storage.Parent(name.Path), c.top)
	s, err := c.index.Subject(ctx, c.before, update.Name{Path: old})
	if err != nil {
		return nil, err
	}
	s.Names = []update.Name{name}
	holds, err := c.index.Holds(ctx, s)
	// A signature or an index states no digest. It is of the old bytes if it stood beside them too.
	return slices.DeleteFunc(holds, func(h *update.Hold) bool {
		isMark := h.Signed || codec.HasExt(h.Seal, find.IndexSuffix)
		wasThere, _ := c.before.IsFile(ctx, storage.Under(storage.Parent(old), paths.Base(h.Seal)))
		return isMark && !wasThere
	}), err
}
