package fixity

import (
	"context"
	"sync"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Config says what a run does with its inputs.
type Config struct {
	Dest   destination.Destination
	Part   string // of a split job, or empty. Parts share their lists, so none of them rewrites one.
	Notify func(storage.Notice)
	Force  Force
	// Foretells says that a run without outputs is to find what a rewrite in place would leave as it is.
	Foretells bool

	Several bool                   // the run has more than one path, or may have
	Trees   []string               // resolved
	Omits   func(path string) bool // by a resolved path
	IsInput func(ctx context.Context, store storage.Store, path string) bool
}

// Force names the seals that a run may break.
type Force struct{ Sealed, Signed bool }

// Index is the seals that a run has found. It is safe for concurrent use.
type Index struct {
	Config
	traits destination.Traits
	// own is the lists that stand above a mirror's outputs already. It is nil unless this index is a mirror's.
	own *Index

	mu      sync.RWMutex
	folders map[string]*folder // only those with a list, by their resolved names
	links   map[string][]link  // by their resolved targets
	scopes  map[string]*scope  // of the directories that were read apart from a walk; a value may be nil

	broken   sync.Map // the seals that the user has been warned of
	searches sync.Map // by tree, the sync.Once of its search for links
}

// NewIndex returns an empty one.
func NewIndex(c Config) *Index {
	x := newIndex(c, c.Dest.Traits())
	if traits := x.traits; traits.Store != nil && !traits.InPlace && traits.Store.Traits().CanReplace {
		traits.InPlace, c.Omits, c.Trees = true, func(string) bool { return false }, nil
		x.own = newIndex(c, traits)
	}
	return x
}

func newIndex(c Config, traits destination.Traits) *Index {
	return &Index{Config: c, traits: traits, folders: map[string]*folder{}, links: map[string][]link{}, scopes: map[string]*scope{}}
}

// isActive reports whether any seal but a sidecar matters to the run.
func (x *Index) isActive() bool { return x.traits.Store != nil || x.Foretells && !x.traits.Writes }

func (x *Index) isMirror() bool { return x.traits.Store != nil && !x.traits.InPlace }

// stale tells of a seal that the run makes false.
func (x *Index) stale(name, reason string) {
	x.Notify(storage.Notice{Kind: storage.Stale, Name: name, Reason: reason})
}

// folder is a directory with lists.
type folder struct {
	store storage.Store
	dir   string
	scope *scope
	lists []*List
	named map[string]*List // by base name
	// ownPrefix is the directory's name and a slash, unless it holds another of that name.
	// A list that was made from the directory above has it before each path.
	ownPrefix string
	isBag     bool

	mu        sync.Mutex
	encoding  encoding.Encoding // that a bag declares, or nil
	journals  []string          // base names
	lines     []line            // sorted
	irregular []*List           // those whose rest says something
	loaded    bool
	growth    int64 // of a bag's payload, in bytes
}

// List is a file that has the checksums of others in its directory or under it.
type List struct {
	Path string // its directory is resolved, but it may itself be a link

	folder  *folder
	base    string
	rest    *foreignSeal // what it says in other forms; may be nil
	frozen  *Hold        // why it cannot be updated
	warned  bool
	updates map[lineKey]update

	// These are known once examine has run.
	findOnce    sync.Once
	holds       []*Hold // the seals on the list itself
	changesWith []*List // the lists that must change if this one does
	isReadOnly  bool
}

// mayChange reports, at the end of a run, whether the list's text may have to change.
func (l *List) mayChange() bool { return len(l.updates) > 0 || l.isBagInfo() }

func (l *List) isBagInfo() bool { return checksum.IsBagInfo(l.base) }

// list returns the one at a path whose directory is resolved, or nil.
func (x *Index) list(name string) *List {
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

// warnOnce needs the folder's mutex.
func (x *Index) warnOnce(l *List, reason string) {
	if !l.warned {
		l.warned = true
		x.stale(l.Path, reason)
	}
}
