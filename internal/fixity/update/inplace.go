package update

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// FinishInPlace updates the lists whose files were replaced, by this run or by
// one that died, and removes their journals. If it fails, the journals stay.
func (x *Index) FinishInPlace(ctx context.Context) error {
	if x.Part != "" {
		return nil
	}
	var errs []error
	for dirs := x.deepestFirst(); len(dirs) > 0; {
		outermost := slices.IndexFunc(dirs, func(d *Dir) bool { return !x.hasListsAbove(d.path) })
		errs = append(errs, x.finishTree(ctx, dirs[:outermost+1]))
		dirs = dirs[outermost+1:]
	}
	return errors.Join(errs...)
}

func (x *Index) hasListsAbove(path string) bool {
	for path = storage.Parent(path); path != ""; path = storage.Parent(path) {
		if d := x.dirs[path]; d != nil && len(d.lists) > 0 {
			return true
		}
	}
	return false
}

// finishTree takes a directory, which comes last, with those inside it.
func (x *Index) finishTree(ctx context.Context, tree []*Dir) error {
	if !slices.ContainsFunc(tree, (*Dir).hasJournal) {
		return nil
	}
	// Another run may be updating these lists, or may have changed them since they were read.
	defer tree[0].store.WaitForDirectory(tree[len(tree)-1].path)()
	for _, d := range tree {
		d.isLoaded = d.isLoaded && d.loadJournals(ctx) == nil && !slices.ContainsFunc(d.lists, func(l *List) bool {
			info, _ := d.store.Stat(ctx, l.Path)
			return info.Stamp != l.stamp
		})
	}
	var errs []error
	for _, d := range tree {
		if d.hasJournal() {
			errs = append(errs, x.finishDir(ctx, d))
		}
	}
	return errors.Join(errs...)
}

func (d *Dir) hasJournal() bool { return len(d.journals) > 0 }

func (x *Index) finishDir(ctx context.Context, d *Dir) error {
	if err := x.adopt(ctx, d); err != nil {
		return err
	}
	if d.isBag { // a dead run's temporary file in the payload makes a bag invalid
		storage.SweepTree(ctx, d.store, storage.Under(d.path, checksum.BagPayload))
	}
	for _, l := range d.inOrder() {
		if !l.mayChange() {
			continue
		}
		if err := x.revise(ctx, l, target{store: d.store, dir: d.path}, func(r revision) error { return x.replace(ctx, r) }); err != nil {
			return err
		}
	}
	for _, base := range d.journals {
		if err := d.store.Remove(ctx, storage.Under(d.path, base)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot remove %s: %w", storage.Under(d.path, base), err)
		}
	}
	d.lines = nil
	return nil
}

// replace puts a list's new text in its place.
func (x *Index) replace(ctx context.Context, r revision) error {
	if !r.differs {
		return nil
	}
	if err := x.Announce(r.replaces); err != nil {
		return err
	}
	store, path, info := x.output(), storage.Resolve(r.Path), r.original.Info()
	output, err := x.write(ctx, path, storage.Model{Original: r.original}, r.text)
	if err != nil {
		return err
	}
	defer output.Discard()
	kept, err := x.Dest.Keep(ctx, path, x.relOf(r.Path), r.original)
	if kept.Path != "" && err == nil {
		info, err = kept.Info, storage.SyncName(store, kept.Path)
	}
	if err != nil {
		return err
	}
	if err := info.Unchanged(ctx, store, path, nil); err != nil {
		return &fs.PathError{Op: "cannot update", Path: r.Path, Err: err}
	}
	if err = storage.PublishAlone(store, output, path); err == nil {
		x.Notify(storage.Notice{Kind: storage.ChecksumsReplaced, Name: r.Path})
	}
	return err
}

func (x *Index) relOf(path string) string {
	for _, tree := range x.Trees {
		if rel, found := storage.Within(path, tree); found {
			return rel
		}
	}
	return filepath.Base(path)
}

// write returns an output that is complete.
func (x *Index) write(ctx context.Context, name string, like storage.Model, text io.WriterTo) (storage.Output, error) {
	output, err := x.Dest.Create(ctx, name, like)
	if err != nil {
		return nil, err
	}
	if _, err = text.WriteTo(output); err == nil {
		err = output.EndWriting()
	}
	if err != nil {
		output.Discard()
		return nil, err
	}
	return output, nil
}
