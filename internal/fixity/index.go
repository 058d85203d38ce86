// Package fixity keeps checksums true when the files that they are for are
// replaced: sidecars, lists such as MD5SUMS, and BagIt bags.
//
// A sidecar is replaced together with its shard. A list may have a million
// lines, so it is written once, at the end of the run. In place, a journal
// beside the list holds the sum of each replaced file until then.
package fixity

import (
	"context"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Index is the lists that a run has found. It is safe for concurrent use.
type Index struct {
	dest   destination.Destination
	traits destination.Traits
	part   string // of a split job, or empty. Parts share their lists, so none of them rewrites one.
	notify func(storage.Notice)

	mu      sync.RWMutex
	folders map[string]*folder // only those with a list, by their resolved names
}

// NewIndex returns an empty index for the outputs of a destination.
func NewIndex(dest destination.Destination, c *destination.Config) *Index {
	return &Index{dest: dest, traits: dest.Traits(), part: c.Split.Label(), notify: c.Notify, folders: map[string]*folder{}}
}

// stale tells of a checksum file that is not true, and cannot be made so.
func (x *Index) stale(name, reason string) {
	x.notify(storage.Notice{Kind: storage.Stale, Name: name, Reason: reason})
}

// folder is a directory with lists.
type folder struct {
	store storage.Store
	dir   string
	lists []*List
	named map[string]*List // by base name
	// ownPrefix is the directory's name and a slash, unless it holds another of that name.
	// A list that was made from the directory above has it before each path.
	ownPrefix string

	mu       sync.Mutex
	isBag    bool
	journals []string // base names
	lines    []line   // sorted by name
	loaded   bool
	growth   int64 // of a bag's payload, in bytes
}

// List is a file that has the checksums of others in its directory or under it.
type List struct {
	Path   string // its directory is resolved, but it may itself be a link
	IsLink bool

	folder    *folder
	base      string
	signature string // the base name of a detached one
	frozen    string // why it cannot be updated
	warned    bool
	updates   map[uint64]update // by the lines' keys
}

// shards tells a sidecar from a list, among names that come in byte order.
type shards struct{ open []string } // each is a prefix of the next

// hasShard reports whether a name is a sidecar of a file that has come before it.
func (s *shards) hasShard(name string) bool {
	for len(s.open) > 0 && !strings.HasPrefix(name, s.open[len(s.open)-1]) {
		s.open = s.open[:len(s.open)-1]
	}
	shard, isSidecar := checksum.Shard(name)
	found := isSidecar && slices.Contains(s.open, shard) && !checksum.IsListName(path.Base(shard))
	s.open = append(s.open, name)
	return found
}

// add notes the lists among the children of a resolved directory, which are in
// byte order. It leaves out those for which omits is true.
func (x *Index) add(ctx context.Context, store storage.Store, dir string, children []storage.Child, omits func(base string) bool) {
	f := folder{store: store, dir: dir}
	var seen shards
	for _, c := range children {
		switch {
		case c.Kind == storage.Leftover && strings.HasPrefix(c.Name, journalPrefix):
			f.journals = append(f.journals, c.Name)
		case c.Kind != storage.File && c.Kind != storage.Link:
		case c.Name == checksum.BagDeclaration:
			f.isBag = true
		default:
			isSidecar := seen.hasShard(c.Name)
			if (c.Name == checksum.BagInfo || checksum.IsListName(c.Name)) && !omits(c.Name) {
				f.add(ctx, c, isSidecar)
			}
		}
	}
	if !f.isBag {
		f.lists = slices.DeleteFunc(f.lists, (*List).isBagInfo)
	}
	if len(f.lists) > 0 {
		x.keep(&folder{store: store, dir: dir, lists: f.lists, isBag: f.isBag, journals: f.journals}, children)
	}
}

func (f *folder) add(ctx context.Context, c storage.Child, isSidecar bool) {
	l := &List{Path: storage.Under(f.dir, c.Name), IsLink: c.Kind == storage.Link, base: c.Name}
	if l.IsLink {
		if info, err := f.store.Stat(ctx, l.Path); err != nil || info.Kind != storage.File {
			return
		}
	}
	// Several shards may link to one file of many lines, which is then a list.
	if !isSidecar || l.IsLink && isShared(ctx, f.store, l.Path) {
		f.lists = append(f.lists, l)
	}
}

func (x *Index) keep(f *folder, children []storage.Child) {
	f.named = map[string]*List{}
	own := filepath.Base(f.dir)
	if f.store.Traits().HasDirectories && !slices.ContainsFunc(children, func(c storage.Child) bool { return c.Name == own }) {
		f.ownPrefix = own + "/"
	}
	for _, l := range f.lists {
		l.folder, f.named[l.base] = f, l
	}
	for _, c := range children {
		if ext := path.Ext(c.Name); slices.Contains(checksum.SignatureSuffixes, ext) {
			if signed := f.named[strings.TrimSuffix(c.Name, ext)]; signed != nil {
				signed.signature = c.Name
			}
		}
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.folders[f.dir] == nil {
		x.folders[f.dir] = f
	}
}

func bearsOnLists(base string) bool {
	if ext := path.Ext(base); slices.Contains(checksum.SignatureSuffixes, ext) && checksum.IsListName(strings.TrimSuffix(base, ext)) {
		return true
	}
	return base == checksum.BagDeclaration || base == checksum.BagInfo || checksum.IsListName(base)
}

// List returns the list at a path whose directory is resolved, or nil.
func (x *Index) List(name string) *List {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if len(x.folders) == 0 {
		return nil
	}
	f := x.folders[storage.Parent(name)]
	if f == nil {
		return nil
	}
	base, _ := storage.Within(name, f.dir)
	return f.named[base]
}

// above returns the folders that hold a path, at any depth.
func (x *Index) above(name string) (folders []*folder) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if len(x.folders) == 0 {
		return nil
	}
	for dir := storage.Parent(name); dir != ""; dir = storage.Parent(dir) {
		if f := x.folders[dir]; f != nil {
			folders = append(folders, f)
		}
	}
	return folders
}

// mayChange reports, at the end of a run, whether the list's text may have to change.
func (l *List) mayChange() bool { return len(l.updates) > 0 || l.isBagInfo() }

func (l *List) isBagInfo() bool { return l.base == checksum.BagInfo }

// warnOnce needs the folder's mutex.
func (x *Index) warnOnce(l *List, reason string) {
	if !l.warned {
		l.warned = true
		x.stale(l.Path, reason)
	}
}
