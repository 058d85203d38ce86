package fixity

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// File follows the seals of one input, from its old bytes to its new ones.
type File struct {
	subject
	index    *Index
	in       destination.Input
	sidecars []*OpenSidecar
	inMirror []listEntry // the lines for its output, in lists that are there already
	forced   []*Hold
	sums     pair
}

// pair hashes the old and the new bytes of one file.
type pair struct{ read, written checksum.Hasher }

func (p *pair) want(s checksum.Set) *pair {
	p.read.Want(s)
	p.written.Want(s)
	return p
}

// change is what became of one file's bytes. A [Memo] stores it.
type change struct {
	Old     checksum.Sums `json:"old"`
	New     checksum.Sums `json:"new"`
	Growth  int64         `json:"growth"`
	Differs bool          `json:"differs"`
}

func (p *pair) change(differs bool) change {
	if !differs {
		return change{Old: p.read.Sums(), New: p.read.Sums()}
	}
	return change{p.read.Sums(), p.written.Sums(), p.written.Size - p.read.Size, true}
}

// Open reads the checksums of an input. output is the name of its output.
func (x *Index) Open(ctx context.Context, in destination.Input, role Role, output string) (_ *File, err error) {
	f := &File{index: x, in: in}
	if x.isActive() && in.Store != nil && in.Kind == storage.File {
		x.searchLinks(ctx, in.Store, in.Path)
		if f.subject, err = x.onDisk(ctx, in.Store, link{in.Path, role.scope}); err != nil {
			return nil, err
		}
	}
	for _, s := range role.Sidecars {
		open, err := openSidecar(ctx, in.Store, s)
		if err == nil {
			open.entries, err = x.entries(ctx, link{path: s.Place})
		}
		if err != nil {
			return nil, err
		}
		f.sidecars = append(f.sidecars, open)
		f.sums.want(open.algorithms)
	}
	if x.own != nil {
		if f.inMirror, err = x.own.entries(ctx, link{path: output}); err != nil {
			return nil, err
		}
	}
	if x.traits.Store != nil {
		f.sums.want(f.likelyAlgorithms() | algorithmsOf(f.inMirror))
	}
	return f, nil
}

// likelyAlgorithms leaves out the rare and slow ones where a look at the file shows that its lines have the common ones.
func (f *File) likelyAlgorithms() checksum.Set {
	all := algorithmsOf(f.entries)
	isCommon := func(e listEntry) bool {
		sums, _ := f.sumsOf(all & checksum.Common)
		_, matches := e.match(sums)
		return matches
	}
	if all&^checksum.Common == 0 || all&checksum.Common == 0 || slices.ContainsFunc(f.entries, func(e listEntry) bool { return !isCommon(e) }) {
		return all
	}
	return all & checksum.Common
}

// Hold returns the seal for whose sake the input must stay as it is, or nil. It is given the open input.
// With restores, a signature that is older than the input is taken to be of the bytes that come back.
func (f *File) Hold(ctx context.Context, object storage.Object, restores bool) (hold *Hold, err error) {
	x := f.index
	if f.names == nil {
		return nil, nil
	}
	holds, err := x.holdsOn(ctx, f.subject)
	for _, s := range f.sidecars {
		if err == nil {
			var onSidecar []*Hold
			onSidecar, err = f.holdsOnSidecar(ctx, s)
			holds = append(holds, onSidecar...)
		}
	}
	holds = slices.DeleteFunc(holds, func(h *Hold) bool {
		if restores && h.Signed {
			info, err := f.in.Store.Stat(ctx, h.Seal)
			return err == nil && info.Stamp.Modified < object.Info().Stamp.Modified
		}
		return x.isMirror() && !x.IsInput(ctx, f.in.Store, h.Seal) || f.updatesThroughLink(h.Seal)
	})
	if (x.traits.Codec == "" || x.traits.Codec == codec.Zstd) && hasSeekTable(f.in.Name, object) {
		holds = append(holds, &Hold{Seal: f.in.Path, Reason: "ends in a seek table, which redate does not write"})
	}
	hold, f.forced = x.decide(holds)
	return hold, err
}

// updatesThroughLink reports a checksum file elsewhere, to which one of the input's own leads.
func (f *File) updatesThroughLink(name string) bool {
	return slices.ContainsFunc(f.sidecars, func(s *OpenSidecar) bool { return s.Place != name && s.Path == name }) ||
		slices.ContainsFunc(f.entries, func(e listEntry) bool { return e.list.Path != name && storage.Resolve(e.list.Path) == name })
}

func (f *File) holdsOnSidecar(ctx context.Context, s *OpenSidecar) ([]*Hold, error) {
	if s.fault != nil || s.algorithms == 0 || strings.Contains(s.Text, "-----BEGIN PGP SIGNED MESSAGE") {
		var seal foreignSeal
		seal.addLine(s.Text)
		isTrue, err := f.isTrue(seal.algorithms, seal.holds)
		if !isTrue && (s.fault != nil || s.algorithms != 0) {
			return nil, err
		}
		return []*Hold{{Signed: strings.Contains(s.Text, "-----BEGIN PGP"), Seal: s.Place, Reason: "holds its checksum in a form that redate does not update"}}, nil
	}
	sidecar, err := f.index.onDisk(ctx, f.in.Store, link{s.Place, f.names[0].scope})
	if err != nil {
		return nil, err
	}
	return f.index.holdsOn(ctx, sidecar)
}

// HasChecksums reports whether there is anything to verify or to update.
func (f *File) HasChecksums() bool {
	return len(f.sidecars) > 0 || f.index.traits.Store != nil && len(f.entries)+len(f.inMirror) > 0
}

// Old takes all the input's bytes.
func (f *File) Old() io.Writer { return &f.sums.read }

// New takes all the output's bytes. Each call starts them again.
func (f *File) New() io.Writer {
	f.sums.written.Reset()
	return &f.sums.written
}

// Verify compares the old bytes with their checksums. A mismatch with an MD5 or
// SHA-256 sidecar is an error. Any other is one only if demanding is set.
func (f *File) Verify(ctx context.Context, demanding bool) error {
	old := f.sums.read.Sums()
	for _, s := range f.sidecars {
		s.verify(ctx, f.in.Store, old)
		if s.matched == "" && s.algorithms != 0 && (s.isStrict() || demanding) {
			return mismatch(baseName(s.Name))
		}
	}
	if l := falseList(f.entries, old); demanding && l != nil && f.index.traits.Store != nil {
		return mismatch(l.Path)
	}
	return nil
}

func mismatch(name string) error {
	return fmt.Errorf("checksum mismatch: it does not match %s, so it is left alone; fetch both again", name)
}

// Outcome is what an input's checksums have to become. The zero value is that of an input without any.
type Outcome struct {
	Sidecars []*OpenSidecar
	Backups  []destination.Backup // of the sidecars
	Replaced []Sum
	Memo     Memo

	texts        []string // one for each sidecar
	replacements []replacement
	inMirror     replacement
	forced       []*Hold
}

// Sum is a checksum that is replaced.
type Sum struct {
	File      string // that holds it
	Algorithm checksum.Algorithm
	Old, New  []byte
}

// conclude follows Verify. differs says whether the bytes given to New count, or the old ones stay.
func (f *File) conclude(differs bool, rename checksum.Rename) (o Outcome) {
	c := f.sums.change(differs)
	note := func(file string, a checksum.Algorithm) {
		if !bytes.Equal(c.Old[a], c.New[a]) {
			o.Replaced = append(o.Replaced, Sum{file, a, c.Old[a], c.New[a]})
		}
	}
	for _, e := range o.add(f.index, "", f.entries, c, rename).entries {
		if e.list.frozen == nil {
			note(e.list.Path, e.algorithm)
		}
	}
	for _, s := range f.sidecars {
		text, shard := s.Text, s.Shard()
		if rename.Old != rename.New {
			shard = rename.New
		}
		if s.matched != "" {
			text = s.parsed.With(c.New[s.matched], shard)
			note(s.Path, s.matched)
		}
		o.texts = append(o.texts, text)
		sums := new(pair).want(algorithmsOf(s.entries))
		io.WriteString(&sums.read, s.Text)
		io.WriteString(&sums.written, text)
		o.add(f.index, s.Suffix, s.entries, sums.change(text != s.Text), withSuffix(rename, s.Suffix))
	}
	o.inMirror.sums = c.New
	for _, e := range f.inMirror {
		for a := range e.algorithms.All { // the first is the likeliest
			o.inMirror.entries = append(o.inMirror.entries, trueEntry{e, a})
			break
		}
	}
	if differs {
		o.forced = f.forced
	}
	return o
}

func withSuffix(r checksum.Rename, suffix string) checksum.Rename {
	return checksum.Rename{Old: r.Old + suffix, New: r.New + suffix}
}

// add notes the input, or its sidecar with a suffix, if some list names it.
func (o *Outcome) add(x *Index, suffix string, entries []listEntry, c change, rename checksum.Rename) replacement {
	if len(entries) == 0 {
		return replacement{}
	}
	if o.Memo == nil {
		o.Memo = Memo{}
	}
	o.Memo[suffix] = c
	r := x.replacementOf(entries, c, rename)
	if len(r.entries) > 0 {
		o.replacements = append(o.replacements, r)
	}
	return r
}

// IsHeld looks ahead at whether an input must stay as it is. Its transfer meets any error again.
func (x *Index) IsHeld(ctx context.Context, in destination.Input, role Role) bool {
	if role.scope == nil {
		return false
	}
	f, err := x.Open(ctx, in, role, "")
	if err != nil {
		return false
	}
	hold, _ := f.Hold(ctx, storage.Pipe(nil, nil), false)
	return hold != nil
}
