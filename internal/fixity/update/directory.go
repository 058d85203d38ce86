package update

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// Dir is the candidates in one directory, and through outer those above it. Inputs
// refer to it, so the memory of one without lists is free once the walk has left it.
type Dir struct {
	outer   *Dir
	annexes []*Dir
	store   storage.Store
	path    string
	files   paths.Files
	marks   []string // the base names of signatures and indexes, sorted
	lists   []*List
	named   map[string]*List // by base name
	isBag   bool

	mu       sync.Mutex
	inTree   bool // so tables and XML are candidates too
	isPinned bool // it stays in the index

	// lines.go fills these.
	isLoaded   bool
	encoding   encoding.Encoding // that a bag declares, or nil
	lines      []line            // sorted
	journals   []string          // base names
	journalled []line            // sorted; the hash of the replaced sum is mixed into the key of the file
	unreadable []*List
	growth     int64 // of a bag's payload, in bytes

	// others.go fills these.
	unread   []string // the base names of the other candidates
	seals    []*otherSeal
	mentions []mention       // sorted
	isSeal   map[string]bool // by their paths
}

func (d *Dir) place() paths.Place { return paths.Place{Dir: d.path, Files: d.files} }

// around gives a directory, those above it, and their annexes. d may be nil.
func (d *Dir) around(yield func(*Dir) bool) {
	for inner := (*Dir)(nil); d != nil; inner, d = d, d.outer {
		if !yield(d) {
			return
		}
		for _, annex := range d.annexes {
			if annex != inner && !yield(annex) {
				return
			}
		}
	}
}

// Enter notes the candidates among the children of a resolved directory that a walk has come to.
func (x *Index) Enter(ctx context.Context, store storage.Store, path string, children []storage.Child, outer *Dir) *Dir {
	return x.addListed(ctx, store, path, children, outer, true)
}

// Leave forgets a directory that the walk has left, unless the end of the run or a link needs it.
func (x *Index) Leave(d *Dir) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if len(d.lists) == 0 && !d.isPinned && !slices.Contains(x.Trees, d.path) {
		delete(x.dirs, d.path)
	}
}

// addListed returns the one Dir of a path. It makes that, with its annexes, unless the index has it.
func (x *Index) addListed(ctx context.Context, store storage.Store, path string, children []storage.Child, outer *Dir, inTree bool) *Dir {
	x.mu.RLock()
	d := x.dirs[path]
	x.mu.RUnlock()
	if d == nil || d.path != path {
		d = x.newDir(ctx, store, path, children, outer, &paths.Disk{Store: store})
		for _, c := range children {
			if annex := storage.Under(path, c.Name); c.Kind == storage.Directory && paths.IsAnnex(c.Name) {
				inside, _ := store.List(annex) // a walk reports what cannot be listed
				d.annexes = append(d.annexes, x.addListed(ctx, store, annex, inside, d, inTree))
			}
		}
		d = x.register(d)
	}
	if inTree {
		d.addTreeCandidates(children)
	}
	return d
}

// register returns d, or the Dir that another goroutine has made for its path meanwhile.
func (x *Index) register(d *Dir) *Dir {
	x.mu.Lock()
	defer x.mu.Unlock()
	if known := x.dirs[d.path]; known != nil && known.path == d.path {
		return known
	}
	x.dirs[d.path] = d
	return d
}

// AddFlat notes all the candidates of an archive or a prefix, by their full paths.
func (x *Index) AddFlat(ctx context.Context, store storage.Store, candidates []string, files paths.Listed) {
	children := map[string][]storage.Child{}
	slices.Sort(candidates)
	for _, name := range candidates {
		dir := storage.Parent(name)
		children[dir] = append(children[dir], storage.Child{Name: paths.Base(name), Kind: storage.File})
		if above := storage.Parent(dir); paths.IsAnnex(paths.Base(dir)) && above != "" && children[above] == nil {
			children[above] = []storage.Child{}
		}
	}
	for _, path := range slices.Sorted(maps.Keys(children)) {
		made := x.newDir(ctx, store, path, children[path], x.Nearest(path), files)
		made.addTreeCandidates(children[path])
		if x.register(made) == made && made.outer != nil && paths.IsAnnex(paths.Base(path)) {
			made.outer.annexes = append(made.outer.annexes, made)
		}
	}
}

// Nearest returns the innermost directory of the index around a path, or nil.
func (x *Index) Nearest(path string) *Dir {
	x.mu.RLock()
	defer x.mu.RUnlock()
	for ; path != "" && len(x.dirs) > 0; path = storage.Parent(path) {
		if d := x.dirs[storage.Parent(path)]; d != nil {
			return d
		}
	}
	return nil
}

// newDir sorts out the children that are candidates by their names.
func (x *Index) newDir(ctx context.Context, store storage.Store, path string, children []storage.Child, outer *Dir, files paths.Files) *Dir {
	d := &Dir{outer: outer, store: store, path: path, files: files}
	var shards Shards
	for _, c := range children {
		if c.Kind == storage.Leftover && strings.HasPrefix(c.Name, journalPrefix) {
			d.journals = append(d.journals, c.Name)
		}
		if c.Kind != storage.File && c.Kind != storage.Link {
			continue
		}
		if isSidecar, kind := shards.HasShard(c.Name, c.Kind == storage.File), find.KindOf(c.Name); kind != find.None && !kind.NeedsTree() {
			x.addCandidate(ctx, d, c, kind, isSidecar && !x.ListsSidecars)
		}
	}
	if !d.isBag {
		d.lists = slices.DeleteFunc(d.lists, (*List).isBagInfo)
	}
	if len(d.lists) > 0 {
		d.named = map[string]*List{}
	}
	for _, l := range d.lists {
		d.named[l.base] = l
	}
	slices.Sort(d.marks)
	return d
}

func (x *Index) addCandidate(ctx context.Context, d *Dir, c storage.Child, kind find.Kind, isSidecar bool) {
	name := storage.Under(d.path, c.Name)
	d.isBag = d.isBag || kind == find.Bag
	if x.passesOver(name) {
		return
	}
	if kind == find.Index || codec.HasExt(c.Name, find.SignatureSuffixes...) {
		d.marks = append(d.marks, c.Name)
	}
	if kind == find.Marked {
		d.unread = append(d.unread, c.Name)
	}
	if kind != find.List && kind != find.BagInfo {
		return
	}
	if c.Kind == storage.Link {
		if isFile, _ := d.store.IsFile(ctx, name); !isFile {
			return
		}
	}
	// A sidecar with lines for several files is a list. One that has no room for a second sum is not opened here.
	if isSidecar && d.store.Traits().HasDirectories {
		info, _ := d.store.Stat(ctx, name) // whoever reads it meets the same error
		isSidecar = c.Kind == storage.File && info.Stamp.Size < int64(len(c.Name)+2*32-len(".md5")) || !d.isShared(ctx, c.Name)
	}
	l := &List{Path: name, dir: d, base: c.Name}
	if x.Omits(name) {
		l.frozen = &Hold{Seal: name, Reason: "holds its checksum, and --omit or --only keeps redate from updating that"}
	}
	if !isSidecar || l.frozen != nil {
		d.lists = append(d.lists, l)
	}
}

// passesOver reports a candidate that does not count: the run's own record, or one that stays beside the unchanged inputs.
func (x *Index) passesOver(name string) bool {
	return x.IsOwn(name) || x.Mode != InPlace && x.Omits(name)
}

// addTreeCandidates notes the tables and the XML among the children, once.
func (d *Dir) addTreeCandidates(children []storage.Child) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for i := 0; i < len(children) && !d.inTree; i++ {
		if c := children[i]; (c.Kind == storage.File || c.Kind == storage.Link) && find.KindOf(c.Name).NeedsTree() {
			d.unread = append(d.unread, c.Name)
		}
	}
	d.inTree = true
}

// Shards tells a sidecar from a list, among paths that come in byte order.
type Shards struct{ open []string } // each is a prefix of the next

// HasShard reports whether a path is a sidecar of one that has come before it, and that could be a shard.
func (s *Shards) HasShard(name string, mayBeShard bool) bool {
	for len(s.open) > 0 && !strings.HasPrefix(name, s.open[len(s.open)-1]) {
		s.open = s.open[:len(s.open)-1]
	}
	found := false
	if len(s.open) > 0 {
		shard, isSidecar := checksum.Shard(name)
		found = isSidecar && slices.Contains(s.open, shard) && find.KindOf(paths.Base(shard)) != find.List
	}
	if mayBeShard {
		s.open = append(s.open, name)
	}
	return found
}
