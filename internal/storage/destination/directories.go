package destination

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
)

// directories is what the planner remembers of a mirror's directories. They are
// given by relative paths that end in a slash, and the root by "".
type directories struct {
	root  string
	store storage.Store

	// One walk never comes back to a directory, so only those that it is in are kept.
	inOneWalk bool
	nested    []*directory // outermost first
	ready     map[nameKey]bool

	granted []grant

	mu     sync.Mutex               // workers ask for limits too
	limits map[string]storage.Limit // by the source's directory
}

type directory struct {
	rel   string
	ready bool // it exists, and is swept
	taken reservations
}

// grant is the permission bits that are added to a directory for the run.
type grant struct {
	dir    string
	rights fs.FileMode
}

// visit forgets the directories that the walk has left.
func (d *directories) visit(rel string) *directory {
	d.nested = slices.DeleteFunc(d.nested, func(outer *directory) bool {
		return !strings.HasPrefix(rel, outer.rel) && !strings.HasPrefix(outer.rel, rel)
	})
	i, found := slices.BinarySearchFunc(d.nested, rel, func(outer *directory, rel string) int { return len(outer.rel) - len(rel) })
	if !found {
		d.nested = slices.Insert(d.nested, i, &directory{rel: rel, taken: reservations{}})
	}
	return d.nested[i]
}

func (d *directories) isReady(rel string) bool {
	if d.inOneWalk {
		return d.visit(rel).ready
	}
	return d.ready[xxh3.HashString128(rel)]
}

func (d *directories) markReady(rel string) {
	if d.inOneWalk {
		d.visit(rel).ready = true
		return
	}
	if d.ready == nil {
		d.ready = map[nameKey]bool{}
	}
	d.ready[xxh3.HashString128(rel)] = true
}

// source is the local directory that one of the mirror's stands for. The zero value is none.
type source struct {
	dir      string
	above    string // the directory that holds it, if the name does not tell
	isWalked bool   // a new directory takes all its attributes, and not only its limits
}

func localName(store storage.Store, name string) string {
	if !store.Traits().HasDirectories {
		return ""
	}
	return name
}

func (s source) parent() source {
	if s.dir == "" {
		return s
	}
	return source{dir: cmp.Or(s.above, filepath.Dir(filepath.Clean(s.dir)))}
}

// prepare makes a directory, or clears what dead runs have left in it.
func (d *directories) prepare(dir string, from source) (err error) {
	var isNew bool
	var rights fs.FileMode
	switch {
	case dir == d.root:
		_, missing := d.store.Lstat(dir)
		isNew, err = missing != nil, d.store.MakeRoot(dir, 0o777)
	case from.isWalked:
		isNew, rights, err = d.store.MakeDir(dir, from.dir)
	default:
		isNew, rights, err = d.store.MakeDir(dir, "")
	}
	if rights != 0 {
		d.granted = append(d.granted, grant{dir, rights})
	}
	if err == nil && !isNew {
		if storage.IsMarked(d.store, dir) && (from.dir == "" || !storage.IsMarked(d.store, from.dir)) { // or else it is a copy of backups
			return errors.New("its output would land " + amongBackups(dir))
		}
		d.store.Sweep(dir)
	}
	if err != nil || from.dir == "" || dir == d.root && !isNew { // a root that exists keeps its mode
		return err
	}
	if !isNew || !from.isWalked {
		err = d.store.Confine(dir, from.dir, dir == d.root)
	}
	if err == nil && dir != d.root && filepath.Dir(dir) == d.root {
		err = d.store.Restrict(dir, d.limit(from.parent().dir, d.root))
	}
	return err
}

// limit returns what a file loses that lands in the top directory, which is the same in each call.
func (d *directories) limit(from, top string) storage.Limit {
	const mostRemembered = 4096
	d.mu.Lock()
	defer d.mu.Unlock()
	limit, found := d.limits[from]
	if !found {
		if d.limits == nil || len(d.limits) == mostRemembered {
			d.limits = map[string]storage.Limit{}
		}
		limit = d.store.Limit(from, top)
		d.limits[from] = limit
	}
	return limit
}

// revoke gives read-only directories their modes. The parts of a split job leave
// them writable, since none knows when the others are done.
func (d *directories) revoke(split Split) error {
	if split.Parts > 1 {
		return nil
	}
	var errs []error
	for _, l := range slices.Backward(d.granted) {
		errs = append(errs, d.store.Revoke(l.dir, l.rights))
	}
	d.granted = nil
	return errors.Join(errs...)
}
