package destination

import (
	"cmp"
	"errors"
	"io/fs"
	"path"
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

	suspects map[nameKey]bool // in one walk, the directories that may hold an output without an input, and those above them
	granted  []grant

	mu     sync.Mutex               // workers ask for limits too
	limits map[string]storage.Limit // by the source's directory
}

type directory struct {
	rel       string
	ready     bool // it exists, and is swept
	taken     reservations
	unclaimed map[uint64]struct{} // the hashes of the names in it that no input has claimed yet
}

// grant is the permission bits that are added to a directory for the run.
type grant struct {
	dir    string
	rights fs.FileMode
}

// visit forgets the directories that the walk has left.
func (d *directories) visit(rel string) *directory {
	d.nested = slices.DeleteFunc(d.nested, func(outer *directory) bool {
		isLeft := !strings.HasPrefix(rel, outer.rel) && !strings.HasPrefix(outer.rel, rel)
		if isLeft && len(outer.unclaimed) > 0 {
			d.suspect(outer.rel)
		}
		return isLeft
	})
	i, found := slices.BinarySearchFunc(d.nested, rel, func(outer *directory, rel string) int { return len(outer.rel) - len(rel) })
	if !found {
		d.nested = slices.Insert(d.nested, i, &directory{rel: rel, taken: reservations{}})
	}
	return d.nested[i]
}

// claim notes that a file or a directory belongs to an input.
func (d *directories) claim(rel string) {
	dir, _ := path.Split(strings.TrimSuffix(rel, "/"))
	for _, outer := range d.nested {
		if outer.rel == dir {
			delete(outer.unclaimed, xxh3.HashString(rel[len(dir):]))
		}
	}
}

func (d *directories) suspect(rel string) {
	if rel != "" {
		rel = path.Clean(rel) + "/" // a key such as a//b is written as a/b
	}
	for ; !d.suspects[xxh3.HashString128(rel)]; rel, _ = path.Split(strings.TrimSuffix(rel, "/")) {
		d.suspects[xxh3.HashString128(rel)] = true
	}
}

// mayHoldOrphans is for a directory that an input has claimed. It comes after the walk,
// which has listed that directory once already, and spares it a second listing.
func (d *directories) mayHoldOrphans(rel string) bool {
	for _, outer := range d.nested {
		if len(outer.unclaimed) > 0 {
			d.suspect(outer.rel)
		}
	}
	d.nested = nil
	return !d.inOneWalk || !d.store.Traits().HasDirectories || d.suspects[xxh3.HashString128(rel)]
}

func (d *directories) isReady(rel string) bool {
	if d.inOneWalk {
		return d.visit(rel).ready
	}
	return d.ready[xxh3.HashString128(rel)]
}

func (d *directories) markReady(rel string, children []storage.Child) {
	if d.inOneWalk {
		dir := d.visit(rel)
		dir.ready, dir.unclaimed = true, make(map[uint64]struct{}, len(children))
		for _, c := range children {
			if c.Kind == storage.Directory {
				c.Name += "/"
			}
			dir.unclaimed[xxh3.HashString(c.Name)] = struct{}{}
		}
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

// prepare makes a directory, or clears what dead runs have left in it. It returns what the directory held.
func (d *directories) prepare(dir string, from source) (children []storage.Child, err error) {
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
		if children, err = d.sweep(dir, from); err != nil {
			return nil, err
		}
	}
	if err != nil || from.dir == "" || dir == d.root && !isNew { // a root that exists keeps its mode
		return children, err
	}
	if !isNew || !from.isWalked {
		err = d.store.Confine(dir, from.dir, dir == d.root)
	}
	if err == nil && dir != d.root && filepath.Dir(dir) == d.root {
		err = d.store.Restrict(dir, d.limit(from.parent().dir, d.root))
	}
	return children, err
}

// sweep lists a directory that exists, and clears its leftovers.
func (d *directories) sweep(dir string, from source) ([]storage.Child, error) {
	children, err := d.store.List(dir)
	if err != nil { // a drop box cannot be listed, so it may hold a mark, and it stays suspect
		children = append(children, storage.Child{Name: storage.BackupMark})
	}
	for _, c := range children {
		if c.Name == storage.BackupMark && storage.IsMarked(d.store, dir) && (from.dir == "" || !storage.IsMarked(d.store, from.dir)) { // or else it is a copy of backups
			return nil, errors.New("its output would land " + amongBackups(dir))
		}
	}
	for _, c := range children {
		if c.Kind == storage.Leftover {
			d.store.Clear(filepath.Join(dir, c.Name))
		}
	}
	return children, nil
}

// limit returns the permissions to take from a file in the top directory. They are the same in each call.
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
