package fixity

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage/destination"
)

// File follows the checksums of one input, from its old bytes to its new ones.
type File struct {
	Sidecars []*OpenSidecar

	index   *Index
	in      destination.Input
	entries []listEntry
	sums    pair
}

// pair hashes the old and the new bytes of one file.
type pair struct{ read, written checksum.Hasher }

func newPair(entries []listEntry) *pair {
	p := new(pair)
	for _, v := range entries {
		p.want(v.algorithm)
	}
	return p
}

func (p *pair) want(a checksum.Algorithm) {
	p.read.Want(a)
	p.written.Want(a)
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

// Open reads the checksums of an input.
func (x *Index) Open(ctx context.Context, in destination.Input, sidecars []Sidecar) (*File, error) {
	entries, err := x.entries(ctx, in.Path)
	if err != nil {
		return nil, err
	}
	f := &File{index: x, in: in, entries: entries, sums: *newPair(entries)}
	for _, s := range sidecars {
		open, err := openSidecar(ctx, in.Store, s)
		if err != nil {
			return nil, err
		}
		open.entries, err = x.entries(ctx, s.Place)
		if err != nil {
			return nil, err
		}
		f.Sidecars = append(f.Sidecars, open)
		f.sums.want(checksum.BySuffix(s.Suffix))
	}
	return f, nil
}

// HasChecksums reports whether there is anything to verify.
func (f *File) HasChecksums() bool { return len(f.entries)+len(f.Sidecars) > 0 }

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
	mismatch := func(name string) error {
		return fmt.Errorf("checksum mismatch: it does not match %s, so it is left alone; fetch both again", name)
	}
	old := f.sums.read.Sums()
	for _, s := range f.Sidecars {
		s.verify(ctx, f.in.Store, old)
		if !s.matches && (s.isStrict() || demanding && s.fault == nil) {
			return mismatch(baseName(s.Name))
		}
	}
	for _, v := range f.entries {
		if demanding && !v.frozen && !v.accepts(old) {
			return mismatch(v.list.Path)
		}
	}
	return nil
}

// Outcome is what an input's checksums have to become. The zero value is that of an input without any.
type Outcome struct {
	Sidecars []*OpenSidecar
	Backups  []destination.Backup // of the sidecars
	Replaced []Sum
	Memo     Memo

	texts        []string // one for each sidecar
	replacements []Replacement
}

// Sum is a checksum that is replaced.
type Sum struct {
	File      string // that holds it
	Algorithm checksum.Algorithm
	Old, New  []byte
}

// conclude follows Verify. differs says whether the bytes given to New count, or
// the old ones stay. It warns of each checksum that is false before and after.
func (f *File) conclude(differs bool, rename checksum.Rename) (o Outcome) {
	c := f.sums.change(differs)
	note := func(file string, a checksum.Algorithm) {
		if !bytes.Equal(c.Old[a], c.New[a]) {
			o.Replaced = append(o.Replaced, Sum{file, a, c.Old[a], c.New[a]})
		}
	}
	r := o.add(f.index, f.in.Path, "", f.entries, c, rename)
	for _, v := range r.entries {
		if !v.frozen {
			note(v.list.Path, v.algorithm)
		}
	}
	for _, s := range f.Sidecars {
		a, text, shard := checksum.BySuffix(s.Suffix), s.Text, s.Shard()
		if rename.Old != rename.New {
			shard = rename.New
		}
		switch {
		case s.matches:
			text = s.parsed.With(c.New[a], shard)
			note(s.Path, a)
		case s.fault != nil:
			f.index.stale(s.Name, s.fault.Error())
		case !bytes.Equal(s.parsed.Sum(), c.New[a]):
			f.index.stale(s.Name, staleFor(f.in.Path))
		}
		o.texts = append(o.texts, text)
		sums := newPair(s.entries)
		io.WriteString(&sums.read, s.Text)
		io.WriteString(&sums.written, text)
		o.add(f.index, s.Place, s.Suffix, s.entries, sums.change(text != s.Text), withSuffix(rename, s.Suffix))
	}
	return o
}

func staleFor(file string) string {
	return "its checksum of " + file + " was false before this run, and is left as it is"
}

func withSuffix(r checksum.Rename, suffix string) checksum.Rename {
	return checksum.Rename{Old: r.Old + suffix, New: r.New + suffix}
}

// add notes the input, or its sidecar with a suffix, if some list names it.
func (o *Outcome) add(x *Index, file, suffix string, entries []listEntry, c change, rename checksum.Rename) Replacement {
	if len(entries) == 0 {
		return Replacement{}
	}
	if o.Memo == nil {
		o.Memo = Memo{}
	}
	o.Memo[suffix] = c
	r := x.replacement(file, entries, c, rename)
	if len(r.entries) > 0 {
		o.replacements = append(o.replacements, r)
	}
	return r
}

// replacement keeps the entries that were true and now have to change.
func (x *Index) replacement(file string, entries []listEntry, c change, rename checksum.Rename) Replacement {
	r := Replacement{sums: c.New, rename: rename, growth: c.Growth}
	for _, v := range entries {
		switch {
		case v.accepts(c.Old) && (c.Differs || rename.Old != rename.New || v.isBehind()):
			r.entries = append(r.entries, v)
		case !v.accepts(c.Old) && !v.accepts(c.New):
			x.stale(v.list.Path, staleFor(file))
		}
	}
	return r
}
