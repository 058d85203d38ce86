package fixity

import (
	"bytes"
	"cmp"
	"context"
	"path"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
)

// An input is committed in this order, with a sync after each step:
//
//	File.Complete      writes the new sidecars
//	Keeper.Announce    notes the new sums in the journals of the lists
//	File.BeforeRename  in place, gives the sidecars their pending names
//	                   the caller gives the input's own output its name
//	File.AfterRename   gives the sidecars their own names
//	File.End

// Sum is a checksum that is replaced.
type Sum struct {
	File      string // that holds it
	Algorithm checksum.Algorithm
	Old, New  []byte
}

// Complete follows Verify. output names the input's output, or is empty if it has none. differs says whether
// the new bytes count, or the old ones stay. The caller discards the sidecars' outputs, also after an error.
func (f *File) Complete(ctx context.Context, output string, differs bool) error {
	x := f.keeper.index
	if !differs {
		f.forced, f.inArchive.Forced, f.inArchive.Replaced = nil, nil, 0
	}
	if x.Mode == update.Inspect {
		return nil
	}
	c, rename, kept := f.sums.Change(differs), f.keeper.renaming(f.in.Name, output), memo{}
	note := func(file string, a checksum.Algorithm) {
		if !bytes.Equal(c.Old[a], c.New[a]) {
			f.Replaced = append(f.Replaced, Sum{file, a, c.Old[a], c.New[a]})
		}
	}
	add := func(suffix string, entries update.Entries, c checksum.Change, isHeld bool) update.Replacement {
		r := x.Replacement(entries, c, withSuffix(rename, suffix))
		if !r.IsEmpty() {
			f.replacements = append(f.replacements, r)
		}
		if isHeld || x.Mode == update.Mirror && len(entries) > 0 {
			kept[suffix] = seen{c, isHeld}
		}
		return r
	}
	add("", f.subject.Entries, c, f.isHeld).Updates(func(list string, a checksum.Algorithm) bool { note(list, a); return true })
	for _, s := range f.Sidecars {
		note(s.Path, s.Matched)
		copied, err := f.earlierOutput(ctx, output+s.Suffix)
		revised := s.Revise(c.New, rename, copied.Entries.Algorithms())
		add(s.Suffix, s.Subject.Entries, revised, false)
		if err = cmp.Or(err, f.replaceInMirror(copied, revised)); err != nil {
			return err
		}
	}
	f.Memo = kept.bytes()
	if err := f.replaceInMirror(f.mirrored, c); err != nil {
		return err
	}
	return f.writeSidecars(ctx, output)
}

// replaceInMirror notes an output's new sums for the lists that the mirror has already.
func (f *File) replaceInMirror(output update.Subject, c checksum.Change) error {
	if len(output.Entries) == 0 {
		return nil
	}
	earlier, err := output.Sums(output.Entries.Algorithms())
	for _, old := range []checksum.Sums{earlier, c.Old} { // a line is true of the earlier output, or is still the publisher's
		f.inMirror = append(f.inMirror, f.keeper.mirrored.Replacement(output.Entries, checksum.Change{Old: old, New: c.New, Differs: true}, checksum.Rename{}))
	}
	return err
}

func (f *File) writeSidecars(ctx context.Context, output string) error {
	x := f.keeper.index
	for _, s := range f.Sidecars {
		if x.Mode == update.InPlace {
			if err := x.Settle(ctx, s, f.replacements); err != nil {
				return err
			}
		}
		if output == "" {
			continue
		}
		kept, err := x.WriteSidecar(ctx, s, f.in, output)
		if kept.Path != "" {
			f.Backups = append(f.Backups, kept)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// renaming returns how the base name changes on the way to another file.
func (k *Keeper) renaming(input, output string) checksum.Rename {
	if k.index.Mode != update.Mirror {
		return checksum.Rename{}
	}
	return checksum.Rename{Old: path.Base(storage.PathOf(input)), New: path.Base(storage.PathOf(output))}
}

func withSuffix(r checksum.Rename, suffix string) checksum.Rename {
	return checksum.Rename{Old: r.Old + suffix, New: r.New + suffix}
}

// Announce gives the journals the new sums of files that are about to be replaced. It gives fail each file that depends on an error.
func (k *Keeper) Announce(files []*File, fail func(i int, err error)) {
	x, ofFile := k.index, func(f *File) []update.Replacement { return f.replacements }
	if k.mirrored != nil {
		x, ofFile = k.mirrored, func(f *File) []update.Replacement { return f.inMirror }
	}
	var all []update.Replacement
	for _, f := range files {
		all = append(all, ofFile(f)...)
	}
	err := x.Announce(all...)
	for i := 0; i < len(files) && err != nil; i++ {
		if len(ofFile(files[i])) > 0 {
			fail(i, err)
		}
	}
}

// BeforeRename returns the names whose directories must be synced. f may be nil, here and below.
func (f *File) BeforeRename() ([]string, error) {
	if f == nil || !f.keeper.traits.InPlace {
		return nil, nil
	}
	return f.eachWritten(publish)
}

// AfterRename returns such names too.
func (f *File) AfterRename() ([]string, error) {
	if f == nil {
		return nil, nil
	} else if !f.keeper.traits.InPlace {
		return f.eachWritten(publish)
	}
	return f.eachWritten(func(s *update.OpenSidecar) error { return f.in.Store.Rename(s.PendingPath(), s.Path) })
}

func publish(s *update.OpenSidecar) (err error) {
	s.Stamp, err = s.Output.Publish()
	return err
}

func (f *File) eachWritten(do func(*update.OpenSidecar) error) (names []string, err error) {
	for _, s := range f.Sidecars {
		if s.Output == nil {
			continue
		}
		if err := do(s); err != nil {
			return names, err
		}
		names = append(names, s.Target)
	}
	return names, nil
}

// End comes last. isDone says that every step has succeeded, and output is the stamp of the input's own output, or nil if that has got no name.
func (f *File) End(ctx context.Context, isDone bool, output *storage.Stamp) {
	if f == nil {
		return
	}
	k := f.keeper
	if output == nil && k.traits.InPlace {
		_, _ = f.eachWritten(func(s *update.OpenSidecar) error { return f.in.Store.Remove(ctx, s.PendingPath()) })
	}
	if output != nil {
		k.broke(f)
	}
	if !isDone {
		return
	}
	var stamp storage.Stamp
	if output != nil {
		stamp = *output
	}
	if !f.in.Opens {
		k.copied(ctx, f.in, f.role)
	} else if output != nil && k.traits.InPlace {
		k.index.Rewrote(update.Name{Path: f.in.Path, Dir: f.role.dir}, stamp)
	}
	for _, r := range f.replacements {
		k.index.Replaced(r, stamp) // a sidecar has another stamp, and so is read again
	}
	for _, r := range f.inMirror {
		k.mirrored.Replaced(r, stamp)
	}
	for _, s := range f.Sidecars {
		if s.Differs && s.Output != nil {
			k.config.Notify(storage.Notice{Kind: storage.ChecksumsReplaced, Name: s.Target})
		}
	}
	for range f.inArchive.Replaced {
		k.config.Notify(storage.Notice{Kind: storage.ChecksumsReplaced, Name: f.in.Name})
	}
}

// broke counts the file under each seal that its forced change has made false.
func (k *Keeper) broke(f *File) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, h := range f.forced {
		k.broken[h.Seal]++
	}
	for seal, members := range f.inArchive.Forced {
		k.broken[seal] += members
	}
}
