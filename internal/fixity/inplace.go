package fixity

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

// finishInPlace updates the lists whose files were replaced, by this run or by
// one that died, and removes their journals. If it fails, the journals stay.
func (x *Index) finishInPlace(ctx context.Context) error {
	if x.Part != "" {
		return nil
	}
	var errs []error
	for folders := x.deepestFirst(); len(folders) > 0; {
		outermost := slices.IndexFunc(folders, func(f *folder) bool { return len(x.above(f.dir)) == 0 })
		errs = append(errs, x.finishTree(ctx, folders[:outermost+1]))
		folders = folders[outermost+1:]
	}
	return errors.Join(errs...)
}

// finishTree takes a folder, which comes last, with those inside it.
func (x *Index) finishTree(ctx context.Context, tree []*folder) error {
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
			errs = append(errs, x.finishFolder(ctx, f))
		}
	}
	return errors.Join(errs...)
}

func (f *folder) hasJournal() bool { return len(f.journals) > 0 }

func (x *Index) finishFolder(ctx context.Context, f *folder) error {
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
		if err := x.revise(ctx, l, target{store: f.store, dir: f.dir}, func(r revision) error { return x.replace(ctx, r) }); err != nil {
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

// replace puts a list's new text in its place.
func (x *Index) replace(ctx context.Context, r revision) error {
	if !r.differs {
		return nil
	}
	if err := x.announce([]replacement{r.replaces}); err != nil {
		return err
	}
	store, path, info := x.traits.Store, storage.Resolve(r.Path), r.original.Info()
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
	return storage.PublishAlone(store, output, path)
}

func (x *Index) relOf(path string) string {
	for _, tree := range x.Trees {
		if rel, found := storage.Within(path, tree); found {
			return rel
		}
	}
	return filepath.Base(path)
}

// write returns a sealed output.
func (x *Index) write(ctx context.Context, name string, like storage.Model, text io.WriterTo) (storage.Output, error) {
	output, err := x.Dest.Create(ctx, name, like)
	if err != nil {
		return nil, err
	}
	if _, err = text.WriteTo(output); err == nil {
		err = output.Seal()
	}
	if err != nil {
		output.Discard()
		return nil, err
	}
	return output, nil
}
