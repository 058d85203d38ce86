package fixity

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/redate/redate/internal/checksum"
	"github.com/redate/redate/internal/flock"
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

// FinishInPlace updates the lists whose files were replaced, by this run or by
// one that died, and removes their journals. If it fails, the journals stay.
func (x *Index) FinishInPlace(ctx context.Context, publish Publish) error {
	if x.Part != "" {
		return nil
	}
	var errs []error
	for _, f := range x.deepestFirst() {
		if len(f.journals) > 0 {
			errs = append(errs, x.finishFolder(ctx, f, publish))
		}
	}
	return errors.Join(errs...)
}

// deepestFirst orders the folders, since the lists above one may vouch for its lists.
func (x *Index) deepestFirst() []*folder {
	return slices.SortedFunc(maps.Values(x.folders), func(a, b *folder) int { return strings.Compare(b.dir, a.dir) })
}

func (x *Index) finishFolder(ctx context.Context, f *folder, publish Publish) error {
	// Runs on other files under this folder may be ending too.
	defer flock.Directory(f.dir)()
	f.loaded = false
	if err := x.adopt(ctx, f); err != nil {
		return err
	}
	for _, l := range f.inOrder() {
		if !l.MayChange() {
			continue
		}
		err := x.revise(ctx, l, f.measuredPayload, func(r Revision, replacement Replacement) error {
			if !r.Differs {
				return nil
			}
			if err := x.Announce([]Replacement{replacement}); err != nil {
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

// FinishCopies gives publish the new text of each wanted list, changed or not,
// and leaves the list itself as it is. It gives failed the errors.
func (x *Index) FinishCopies(ctx context.Context, wanted func(*List) bool, publish Publish, failed func(*List, error)) {
	for _, f := range x.deepestFirst() {
		if x.Part != "" {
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

// inOrder returns the lists so that each comes before those that vouch for it.
func (f *folder) inOrder() (order []*List) {
	seen := map[*List]bool{}
	var visit func(*List)
	visit = func(l *List) {
		if seen[l] {
			return
		}
		seen[l] = true
		for _, v := range f.vouchers(l.base) {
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

const listMemory = 4 << 20

// revise makes a list's new text, gives it to put, and tells the lists that vouch for this one.
func (x *Index) revise(ctx context.Context, l *List, payload payloadSize, put func(Revision, Replacement) error) error {
	vouchers, err := x.vouchers(ctx, l.Path)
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
	sums := newPair(vouchers)
	if err := x.rewrite(ctx, &r, io.TeeReader(original.Stream(), &sums.read), payload); err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	var replacement Replacement
	if r.Differs {
		if _, err := r.Text.WriteTo(&sums.written); err != nil {
			return err
		}
		replacement = x.replacement(l.Path, vouchers, sums.change(true), checksum.Rename{})
	}
	if err := put(r, replacement); err != nil {
		return err
	}
	if r.Differs && l.signature != "" {
		x.Stale(storage.Under(l.folder.dir, l.signature), "it signs the earlier content of "+l.base+", which now has the rewritten files' checksums")
	}
	x.Replaced(replacement)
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
