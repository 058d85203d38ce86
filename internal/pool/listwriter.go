package pool

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// listWriter publishes the checksum lists, after the last of the files that they name.
type listWriter struct {
	dest      destination.Destination
	backups   *destination.Backups // may be nil
	committer *committer
	found     *listFinder
	trees     []string
	remembers bool // the run has a ledger
}

func (w listWriter) finish(ctx context.Context) error {
	traits, index := w.dest.Traits(), w.found.index
	replace := func(r fixity.Revision) error { return w.replace(ctx, r) }
	switch {
	case traits.InPlace && traits.DryRun:
		var errs []error
		index.FinishCopies(ctx, (*fixity.List).MayChange, replace, func(_ *fixity.List, err error) { errs = append(errs, err) })
		return errors.Join(errs...)
	case traits.InPlace:
		return index.FinishInPlace(ctx, replace)
	}
	defer w.committer.start(ctx)()
	isHeld := func(l *fixity.List) bool { return w.found.held[l] != nil }
	index.FinishCopies(ctx, isHeld, func(r fixity.Revision) error { return w.mirror(ctx, r) }, func(l *fixity.List, err error) {
		d := newDraft(w.found.held[l])
		d.fail(err)
		w.committer.submit(ctx, d)
	})
	return nil
}

func (w listWriter) replace(ctx context.Context, r fixity.Revision) error {
	if !r.Differs {
		return nil
	}
	path, info := storage.Resolve(r.Path), r.Original.Info()
	output, err := w.write(ctx, path, r)
	if err != nil {
		return err
	}
	defer output.Discard()
	if w.backups != nil {
		kept, err := w.backups.Keep(ctx, path, w.relOf(r.Path), r.Original)
		if err == nil && !w.dest.Traits().DryRun {
			err = storage.SyncDirs([]string{filepath.Dir(kept.Path)})[0]
		}
		if err != nil {
			return err
		}
		info = kept.Info
	}
	if err := info.Unchanged(path, nil); err != nil {
		return &fs.PathError{Op: "cannot update", Path: r.Path, Err: err}
	}
	_, err = storage.PublishAlone(output)
	return err
}

func (w listWriter) relOf(path string) string {
	for _, tree := range w.trees {
		if rel, found := storage.Within(path, tree); found {
			return rel
		}
	}
	return filepath.Base(path)
}

func (w listWriter) write(ctx context.Context, name string, r fixity.Revision) (storage.Output, error) {
	output, err := w.dest.Create(ctx, name, storage.Model{Original: r.Original, IsCopy: !r.Differs})
	if err != nil {
		return nil, err
	}
	if _, err := r.Text.WriteTo(output); err != nil {
		output.Discard()
		return nil, err
	}
	return output, nil
}

// mirror copies a list with its new sums. A run with a ledger leaves an output that has that text already.
func (w listWriter) mirror(ctx context.Context, r fixity.Revision) error {
	it := w.found.held[r.List]
	if it.Kind == storage.Link && !r.Differs {
		err := w.dest.CopyLink(ctx, it.output, it.Input)
		if _, isIgnored := errors.AsType[destination.Ignored](err); isIgnored {
			return nil
		}
		return err
	}
	d := newDraft(it)
	d.info = r.Original.Info()
	d.fail(w.fill(ctx, d, r))
	w.committer.submit(ctx, d)
	return nil
}

func (w listWriter) fill(ctx context.Context, d *draft, r fixity.Revision) (err error) {
	hasher, store := xxh3.New(), w.dest.Traits().Store
	if _, err := r.Text.WriteTo(hasher); err != nil {
		return err
	}
	if w.remembers {
		if exists, _ := isFile(ctx, store, d.item.output); exists && hasDigest(ctx, store, d.item.output, hasher.Sum128().Bytes()) {
			d.result.Outcome = Skipped
			return nil
		}
	}
	d.result.Outcome = Copied
	d.output, err = w.write(ctx, d.item.output, r)
	if err != nil {
		return err
	}
	return d.output.Seal()
}
