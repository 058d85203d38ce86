package fixity

import (
	"context"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

const listMemory = 4 << 20

// revise makes a list's new text, gives it to put, and tells the lists that name this one.
func (x *Index) revise(ctx context.Context, l *List, payload payloadSize, put func(Revision, Replacement) error) error {
	entries, err := x.entries(ctx, l.Path)
	if err != nil {
		return err
	}
	original, err := l.folder.store.Open(ctx, l.Path)
	if err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	defer original.Close()
	r := Revision{List: l, Original: original, Text: &spool.Buffer{Limit: listMemory}}
	defer r.Text.Close()
	sums := newPair(entries)
	if err := x.rewrite(ctx, &r, io.TeeReader(original.Stream(), &sums.read), payload); err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	var replacement Replacement
	if r.Differs {
		if _, err := r.Text.WriteTo(&sums.written); err != nil {
			return err
		}
		replacement = x.replacement(l.Path, entries, sums.change(true), checksum.Rename{})
	}
	if err := put(r, replacement); err != nil {
		return err
	}
	if r.Differs && l.signature != "" {
		x.stale(storage.Under(l.folder.dir, l.signature), "it signs the earlier content of "+l.base+", which now has the rewritten files' checksums")
	}
	x.replaced(replacement)
	l.updates = nil
	return nil
}

// rewrite fills in a revision's text.
func (x *Index) rewrite(ctx context.Context, r *Revision, src io.Reader, payload payloadSize) error {
	old, fresh := &spool.Buffer{Limit: listMemory}, &spool.Buffer{Limit: listMemory}
	defer old.Close()
	defer fresh.Close()
	enc, err := eachLine(io.TeeReader(src, old), func(text string) (err error) {
		revised := text
		if r.isBagInfo() {
			revised, err = x.withOxum(ctx, r.List, text, payload)
		} else if len(r.updates) > 0 {
			revised = r.updated(text)
		}
		if err != nil {
			return err
		}
		r.Differs = r.Differs || revised != text
		_, err = io.WriteString(fresh, revised)
		return err
	})
	switch {
	case err != nil:
	case !r.Differs: // whatever it holds, it keeps its bytes
		*r.Text, *old = *old, *r.Text
	case enc == encoding.Nop:
		*r.Text, *fresh = *fresh, *r.Text
	default:
		_, err = io.Copy(r.Text, transform.NewReader(fresh.Reader(), enc.NewEncoder()))
	}
	return err
}

func (l *List) updated(text string) string {
	parsed, isLine := checksum.ParseLine(text)
	if !isLine {
		return text
	}
	for _, name := range l.namesOf(parsed) {
		u, found := l.updates[lineKey(name, parsed.Algorithm)]
		if found && u.rename != nil {
			return parsed.With([]byte(u.sum), *u.rename)
		} else if found {
			return parsed.With([]byte(u.sum), checksum.Rename{})
		}
	}
	return text
}
