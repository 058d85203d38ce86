package fixity

import (
	"context"
	"path"
	"strings"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// Finish follows Verify, and writes the new sidecars. output names the input's output, or is empty if it has none.
// differs says whether the bytes given to New count, or the old ones stay. The caller discards the outputs, also after an error.
func (f *File) Finish(ctx context.Context, output string, differs bool) (Outcome, error) {
	x := f.index
	o := f.conclude(differs, x.renaming(f.in.Name, output))
	o.Sidecars = f.sidecars
	if x.traits.Store == nil {
		o.Replaced, o.replacements = nil, nil
		return o, nil
	}
	for i, s := range o.Sidecars {
		name, isSame := output+s.Suffix, o.texts[i] == s.Text
		if x.traits.InPlace {
			name, isSame = s.pendingPath(), isSame && !s.Behind
			if err := x.settle(ctx, s, &o); err != nil {
				return o, err
			}
		}
		if output == "" || x.traits.InPlace && isSame {
			continue
		}
		if err := f.writeSidecar(ctx, &o, s, name, o.texts[i]); err != nil {
			return o, err
		}
	}
	return o, nil
}

// renaming returns how the base name changes on the way to another file.
func (x *Index) renaming(input, output string) checksum.Rename {
	if x.traits.InPlace || x.traits.Store == nil {
		return checksum.Rename{}
	}
	return checksum.Rename{Old: path.Base(storage.PathOf(input)), New: path.Base(storage.PathOf(output))}
}

// settle ends what a crash has left half done.
func (x *Index) settle(ctx context.Context, s *OpenSidecar, o *Outcome) (err error) {
	store := x.traits.Store
	if !s.Behind {
		_ = store.Remove(ctx, s.pendingPath()) // mostly there is none
		return nil
	}
	if err := x.announce(o.replacements); err != nil { // a list may name the sidecar
		return err
	}
	if err := store.Rename(s.pendingPath(), s.Path); err != nil {
		return err
	}
	if s.Info, err = store.Stat(ctx, s.Path); err != nil {
		return err
	}
	s.Stamp = s.Info.Stamp
	return storage.SyncName(store, s.Path)
}

func (f *File) writeSidecar(ctx context.Context, o *Outcome, s *OpenSidecar, name, text string) error {
	original, err := f.in.Store.Open(ctx, s.Name)
	if err != nil {
		return err
	}
	defer original.Close()
	kept, err := f.index.Dest.Keep(ctx, s.Path, f.in.Prefix+f.in.Rel+s.Suffix, original)
	if err != nil {
		return err
	}
	if kept.Path != "" {
		o.Backups = append(o.Backups, kept)
	}
	s.Output, err = f.index.write(ctx, name, storage.Model{Original: original, IsCopy: text == s.Text}, strings.NewReader(text))
	return err
}

// Unchanged returns an error if a sidecar is no longer what was read.
func (o *Outcome) Unchanged(ctx context.Context, store storage.Store) error {
	for _, s := range o.Sidecars {
		// Its change time is left out: finishing a crashed rename and making a backup both move that.
		if err := s.Info.Unchanged(ctx, store, s.Path, func() bool { return true }); err != nil {
			return err
		}
	}
	return nil
}

// Publish gives the new sidecars their names, which in place are pending ones. Like Rename, it returns the names to sync.
func (o *Outcome) Publish() ([]string, error) {
	return o.eachWritten(func(s *OpenSidecar) (err error) {
		s.Stamp, err = s.Output.Publish()
		return err
	})
}

// Rename puts the pending sidecars in place, once their shard is.
func (o *Outcome) Rename(store storage.Store) ([]string, error) {
	return o.eachWritten(func(s *OpenSidecar) error { return store.Rename(s.pendingPath(), s.Path) })
}

// RemovePending is for a shard that was not replaced after all.
func (o *Outcome) RemovePending(ctx context.Context, store storage.Store) {
	_, _ = o.eachWritten(func(s *OpenSidecar) error { return store.Remove(ctx, s.pendingPath()) })
}

func (o *Outcome) eachWritten(do func(*OpenSidecar) error) (paths []string, err error) {
	for _, s := range o.Sidecars {
		if s.Output == nil {
			continue
		}
		if err := do(s); err != nil {
			return paths, err
		}
		paths = append(paths, s.Path)
	}
	return paths, nil
}

// IsListed reports whether a list has to change with the input.
func (o *Outcome) IsListed() bool { return len(o.replacements)+len(o.inMirror.entries) > 0 }

// Announce gives the journals the new sums of files that are about to be replaced.
func (x *Index) Announce(outcomes []*Outcome) error {
	var replacements []replacement
	for _, o := range outcomes {
		if x.own != nil {
			replacements = append(replacements, o.inMirror)
		} else if x.traits.InPlace {
			replacements = append(replacements, o.replacements...)
		}
	}
	return x.announce(replacements)
}

// Committed notes an input that has got its new content, with the stamp of its output, for the end of the run.
func (x *Index) Committed(o *Outcome, stamp storage.Stamp) {
	for _, r := range o.replacements {
		x.replaced(r, stamp) // a sidecar has another stamp, and so is read again
	}
	if x.own != nil {
		x.own.replaced(o.inMirror, stamp)
	}
	x.broke(o.forced)
}
