package fixity

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

// Revision is a list with its new text.
type Revision struct {
	*List
	Original storage.Object
	Text     *spool.Buffer
	Differs  bool
}

// Publish puts a list's new text where it belongs.
type Publish func(Revision) error

// finishInPlace updates the lists whose files were replaced, by this run or by
// one that died, and removes their journals. If it fails, the journals stay.
func (x *Index) finishInPlace(ctx context.Context, publish Publish) error {
	if x.part != "" {
		return nil
	}
	var errs []error
	for folders := x.deepestFirst(); len(folders) > 0; {
		outermost := slices.IndexFunc(folders, func(f *folder) bool { return len(x.above(f.dir)) == 0 })
		errs = append(errs, x.finishTree(ctx, folders[:outermost+1], publish))
		folders = folders[outermost+1:]
	}
	return errors.Join(errs...)
}

// deepestFirst puts each folder just after those inside it, since its lists may name theirs.
func (x *Index) deepestFirst() []*folder {
	return slices.SortedFunc(maps.Values(x.folders), func(a, b *folder) int {
		return strings.Compare(storage.Under(b.dir, ""), storage.Under(a.dir, ""))
	})
}

// finishTree takes a folder, which comes last, with those inside it.
func (x *Index) finishTree(ctx context.Context, tree []*folder, publish Publish) error {
	if !slices.ContainsFunc(tree, (*folder).hasJournal) {
		return nil
	}
	// Another run may be updating these lists, or may have changed them since they were read.
	defer tree[0].store.WaitForDirectory(tree[len(tree)-1].dir)()
	for _, f := range tree {
		f.loaded = false
	}
	var errs []error
	for _, f := range tree {
		if f.hasJournal() {
			errs = append(errs, x.finishFolder(ctx, f, publish))
		}
	}
	return errors.Join(errs...)
}

func (f *folder) hasJournal() bool { return len(f.journals) > 0 }

func (x *Index) finishFolder(ctx context.Context, f *folder, publish Publish) error {
	if err := x.adopt(ctx, f); err != nil {
		return err
	}
	if f.isBag { // a dead run's temporary file in the payload makes a bag invalid
		storage.SweepTree(ctx, f.store, storage.Under(f.dir, checksum.BagPayload))
	}
	for _, l := range f.inOrder() {
		if !l.mayChange() {
			continue
		}
		err := x.revise(ctx, l, f.measuredPayload, func(r Revision, replacement Replacement) error {
			if !r.Differs {
				return nil
			}
			if err := x.announce([]Replacement{replacement}); err != nil {
				return err
			}
			return publish(r)
		})
		if err != nil {
			return err
		}
	}
	for _, base := range f.journals {
		if err := f.store.Remove(ctx, storage.Under(f.dir, base)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot remove %s: %w", storage.Under(f.dir, base), err)
		}
	}
	f.lines = nil
	return nil
}

// finishCopies gives publish the new text of each wanted list, changed or not,
// and leaves the list itself as it is. It gives failed the errors.
func (x *Index) finishCopies(ctx context.Context, wanted func(*List) bool, publish Publish, failed func(*List, error)) {
	for _, f := range x.deepestFirst() {
		if x.part != "" {
			f.growth = 0
		}
		if len(f.lists) > 1 {
			_ = x.load(ctx, f) // only the order depends on it here, and revise meets the same error
		}
		for _, l := range f.inOrder() {
			if !wanted(l) || ctx.Err() != nil {
				continue
			}
			if err := x.revise(ctx, l, f.grownPayload, func(r Revision, _ Replacement) error { return publish(r) }); err != nil {
				failed(l, err)
			}
		}
		f.lines, f.loaded = nil, false
	}
}

// inOrder returns the lists so that each comes before those that name it.
func (f *folder) inOrder() (order []*List) {
	seen := map[*List]bool{}
	var visit func(*List)
	visit = func(l *List) {
		if seen[l] {
			return
		}
		seen[l] = true
		for _, v := range f.entries(l.base) {
			visit(v.list)
		}
		order = append(order, l)
	}
	for _, l := range f.lists {
		visit(l)
	}
	slices.Reverse(order)
	return order
}
