package update

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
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
	replaces Replacement // in the lists that name this one
}

// target says where the files of a list will be. The zero value is nowhere that can be looked at.
type target struct {
	store storage.Store
	dir   string
	// unseen returns the new form of a line whose file the run has not seen. It may be nil.
	unseen func(file string, parsed checksum.Line, algorithms checksum.Set) newLine
}

// revise makes a list's new text, gives it to put, and tells the lists that name this one.
func (x *Index) revise(ctx context.Context, l *List, to target, put func(revision) error) error {
	entries, err := x.Entries(ctx, Name{l.Path, l.dir})
	if err != nil {
		return err
	}
	original, err := l.dir.store.Open(ctx, l.Path)
	if err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	defer original.Close()
	r := revision{List: l, original: original, text: &spool.Buffer{Limit: listMemory}}
	defer r.text.Close()
	sums := new(checksum.Pair).Want(entries.Algorithms())
	if err := x.rewrite(ctx, &r, io.TeeReader(original.Stream(), &sums.Old), to); err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	if _, err := r.text.WriteTo(&sums.New); err != nil {
		return err
	}
	r.replaces = x.Replacement(entries, sums.Change(r.differs), checksum.Rename{})
	if err := put(r); err != nil {
		return err
	}
	x.Replaced(r.replaces, storage.Stamp{})
	l.updates = nil
	return nil
}

// rewrite fills in a revision's text.
func (x *Index) rewrite(ctx context.Context, r *revision, src io.Reader, to target) error {
	old, fresh := &spool.Buffer{Limit: listMemory}, &spool.Buffer{Limit: listMemory}
	defer old.Close()
	defer fresh.Close()
	fileOf := r.dir.place().Lines(r.base)
	enc, err := checksum.EachLine(io.TeeReader(src, old), r.dir.encoding, func(text string) (err error) {
		revised := text
		if r.isBagInfo() {
			revised, err = r.dir.withOxum(ctx, text, to.store, to.dir)
		} else if parsed, isLine := checksum.ParseLine(text); isLine && r.frozen == nil && !x.staysInCopy(r.List, parsed) {
			file, algorithms, _ := fileOf(parsed)
			now, isSeen := r.updates[lineKey{paths.Key(file), xxh3.Hash(parsed.Sum())}]
			if !isSeen && to.unseen != nil {
				now = to.unseen(file, parsed, algorithms)
			}
			if now.sum != "" || now.rename != nil {
				revised = parsed.With([]byte(cmp.Or(now.sum, string(parsed.Sum()))), *cmp.Or(now.rename, new(checksum.Rename)))
			}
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

// ReviseAll gives put the new text of each list that changes, in an index whose files cannot be looked at.
func (x *Index) ReviseAll(ctx context.Context, put func(path string, text io.Reader) error) error {
	for _, d := range x.deepestFirst() {
		if err := x.loadLists(ctx, d); err != nil {
			return err
		}
		for _, l := range d.inOrder() {
			if !l.mayChange() {
				continue
			}
			err := x.revise(ctx, l, target{}, func(r revision) error {
				if !r.differs {
					return nil
				}
				return put(l.Path, r.text.Reader())
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// deepestFirst returns the directories with lists. Each comes just after those inside it, since its lists may name theirs.
func (x *Index) deepestFirst() (dirs []*Dir) {
	for path, d := range x.dirs {
		if d != nil && d.path == path && len(d.lists) > 0 {
			dirs = append(dirs, d)
		}
	}
	slices.SortFunc(dirs, func(a, b *Dir) int { return strings.Compare(storage.Under(b.path, ""), storage.Under(a.path, "")) })
	return dirs
}

// inOrder returns the lists so that each comes before those that name it.
func (d *Dir) inOrder() (order []*List) {
	seen := map[*List]bool{}
	var visit func(*List)
	visit = func(l *List) {
		if seen[l] {
			return
		}
		seen[l] = true
		for _, e := range d.entries(l.Path) {
			visit(e.list)
		}
		order = append(order, l)
	}
	for _, l := range d.lists {
		visit(l)
	}
	slices.Reverse(order)
	return order
}
