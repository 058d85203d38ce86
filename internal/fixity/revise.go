package fixity

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

const listMemory = 4 << 20

// revision is a list with its new text.
type revision struct {
	*List
	original storage.Object
	text     *spool.Buffer
	differs  bool
	replaces replacement // in the lists that name this one
}

// target says where the files of a list will be. The zero value is nowhere that can be looked at.
type target struct {
	store storage.Store
	dir   string
	// unseen returns the update for a line whose file the run has not seen. It may be nil.
	unseen func(name string, parsed checksum.Line) update
}

// revise makes a list's new text, gives it to put, and tells the lists that name this one.
func (x *Index) revise(ctx context.Context, l *List, to target, put func(revision) error) error {
	entries, err := x.entries(ctx, link{path: l.Path})
	if err != nil {
		return err
	}
	original, err := l.folder.store.Open(ctx, l.Path)
	if err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	defer original.Close()
	r := revision{List: l, original: original, text: &spool.Buffer{Limit: listMemory}}
	defer r.text.Close()
	sums := new(pair).want(algorithmsOf(entries))
	if err := r.rewrite(ctx, io.TeeReader(original.Stream(), &sums.read), to); err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	if _, err := r.text.WriteTo(&sums.written); err != nil {
		return err
	}
	r.replaces = x.replacementOf(entries, sums.change(r.differs), checksum.Rename{})
	if err := put(r); err != nil {
		return err
	}
	x.replaced(r.replaces, storage.Stamp{})
	l.updates = nil
	return nil
}

// rewrite fills in a revision's text.
func (r *revision) rewrite(ctx context.Context, src io.Reader, to target) error {
	old, fresh := &spool.Buffer{Limit: listMemory}, &spool.Buffer{Limit: listMemory}
	defer old.Close()
	defer fresh.Close()
	enc, err := checksum.EachLine(io.TeeReader(src, old), r.folder.encoding, func(text string) (err error) {
		revised := text
		if r.isBagInfo() {
			revised, err = r.folder.withOxum(ctx, text, to.store, to.dir)
		} else if r.frozen == nil {
			revised = r.updated(text, to)
		}
		if err != nil {
			return err
		}
		r.differs = r.differs || revised != text
		_, err = io.WriteString(fresh, revised)
		return err
	})
	switch {
	case err != nil:
	case !r.differs: // whatever it holds, it keeps its bytes
		*r.text, *old = *old, *r.text
	case enc == encoding.Nop:
		*r.text, *fresh = *fresh, *r.text
	default:
		_, err = io.Copy(r.text, transform.NewReader(fresh.Reader(), enc.NewEncoder()))
	}
	return err
}

func (l *List) updated(text string, to target) string {
	parsed, isLine := checksum.ParseLine(text)
	if !isLine {
		return text
	}
	names, sum := l.namesOf(parsed), parsed.Sum()
	u, found := update{}, false
	for i := 0; i < len(names) && !found; i++ {
		u, found = l.updates[lineKey{hashName(names[i]), xxh3.Hash(sum)}]
	}
	if !found && to.unseen != nil {
		u = to.unseen(names[0], parsed)
	}
	if u.sum == "" && u.rename == nil {
		return text
	}
	return parsed.With([]byte(cmp.Or(u.sum, string(sum))), *cmp.Or(u.rename, new(checksum.Rename)))
}

// deepestFirst puts each folder just after those inside it, since its lists may name theirs.
func (x *Index) deepestFirst() []*folder {
	return slices.SortedFunc(maps.Values(x.folders), func(a, b *folder) int {
		return strings.Compare(storage.Under(b.dir, ""), storage.Under(a.dir, ""))
	})
}

// inOrder returns the lists so that each comes before those that name it.
func (f *folder) inOrder() (order []*List) {
	seen := map[*List]bool{}
	var visit func(*List)
	visit = func(l *List) {
		if seen[l] {
			return
		}
		seen[l] = true
		for _, e := range f.entries(l.base) {
			visit(e.list)
		}
		order = append(order, l)
	}
	for _, l := range f.lists {
		visit(l)
	}
	slices.Reverse(order)
	return order
}
