package fixity

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Copy is a list that a mirror holds back until the last of its files is done.
type Copy struct {
	Input destination.Input
	Name  string // of its output

	Info   storage.Info   // of the input
	Output storage.Output // sealed; nil if the mirror has that text already
	Err    error
}

// Hold keeps a list for [Finder.Finish], with the name of its output.
func (f *Finder) Hold(list *List, in destination.Input, output string) {
	if f.held == nil {
		f.held = map[*List]Copy{}
	}
	f.held[list] = Copy{Input: in, Name: output}
}

// Finish comes after the last input. In place, it replaces the lists; trees says where their backups go. For a mirror,
// it gives them to submit. With skipsEqual, an output that has the right text already is left.
func (f *Finder) Finish(ctx context.Context, trees []string, skipsEqual bool, submit func(Copy)) error {
	x := f.Index
	if x.traits.InPlace {
		return x.finishInPlace(ctx, func(r Revision) error { return x.replace(ctx, r, trees) })
	}
	copyList := func(r Revision) error {
		c := f.held[r.List]
		if c.Input.Kind == storage.Link && !r.Differs {
			err := x.dest.CopyLink(ctx, c.Name, c.Input)
			if _, isIgnored := errors.AsType[destination.Ignored](err); isIgnored {
				return nil
			}
			return err
		}
		c.Info = r.Original.Info()
		hasher := xxh3.New()
		_, c.Err = r.Text.WriteTo(hasher)
		if c.Err == nil && !(skipsEqual && storage.DigestOf(ctx, x.traits.Store, c.Name) == hasher.Sum128().Bytes()) {
			c.Output, c.Err = x.write(ctx, c.Name, storage.Model{Original: r.Original, IsCopy: !r.Differs}, r.Text)
		}
		submit(c)
		return nil
	}
	x.finishCopies(ctx, func(l *List) bool { return f.held[l].Name != "" }, copyList, func(l *List, err error) {
		c := f.held[l]
		c.Err = err
		submit(c)
	})
	return nil
}

// write returns a sealed output.
func (x *Index) write(ctx context.Context, name string, like storage.Model, text io.WriterTo) (storage.Output, error) {
	output, err := x.dest.Create(ctx, name, like)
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

// replace puts a list's new text in its place.
func (x *Index) replace(ctx context.Context, r Revision, trees []string) error {
	store, path, info := x.traits.Store, storage.Resolve(r.Path), r.Original.Info()
	output, err := x.write(ctx, path, storage.Model{Original: r.Original}, r.Text)
	if err != nil {
		return err
	}
	defer output.Discard()
	kept, err := x.dest.Keep(ctx, path, relIn(trees, r.Path), r.Original)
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

func relIn(trees []string, path string) string {
	for _, tree := range trees {
		if rel, found := storage.Within(path, tree); found {
			return rel
		}
	}
	return filepath.Base(path)
}
