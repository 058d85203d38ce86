package destination

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Reads is all that a run reads.
type Reads struct {
	Paths []string // as the user has named them
	// Listed gives the paths of a list, all of them each time. It is nil without a
	// list. The guard calls it only before something is replaced, as it waits for the list's end.
	Listed    func() iter.Seq[string]
	Others    []string // the map file and the like
	Stdin     *os.File // nil if standard input is no file of the system
	Trees     []string // the directories among Paths, resolved
	IsOneFile bool     // the only input is one file
	// InTree reports whether a file at a relative path under a tree is read.
	InTree func(rel string) bool
	// Omits reports a relative path that is neither opened, copied nor deleted.
	Omits func(rel string) bool
	// Chooses reports the relative path of a file that --only selects. It is nil without that flag.
	Chooses func(rel string) bool
	// IsDocument reports a relative path in a mirror that a document's output may have.
	IsDocument func(rel string) bool
}

// Guard knows what a run reads, and the run's own records, by name and by
// identity. It is safe for concurrent use.
//
// A new file harms nothing unless it is inside an input tree. So the guard looks at each
// input, and for the links in each tree, only once something is to be replaced.
type Guard struct {
	stores storage.Stores
	reads  Reads
	survey sync.Once

	mu         sync.Mutex
	names      map[nameKey]role
	entries    map[entry]role
	files      map[storage.FileID]bool // that are read, under whatever name
	trees      map[nameKey]string
	treeIDs    map[storage.FileID]string
	linkToRoot string // a link in a tree that leads to the mirror as a whole; set by complete
	outside    string // the directory that was last found to be in no tree, like those above it

	// These are complete before the run starts.
	records map[string]bool         // resolved
	streams map[storage.FileID]bool // regular files that are written through a descriptor
	outRoot string                  // of a local mirror
}

// role says why a file may not be replaced.
type role string

const (
	isInput      role = "an input"
	isLinkTarget role = "what a link among the inputs leads to"
	isRecord     role = "one of the run's own records"
)

// nameKey stands for a resolved name in a store.
type nameKey = xxh3.Uint128

func keyOf(store storage.Store, name string) nameKey {
	return xxh3.HashString128(store.Traits().Realm + "\x00" + trimSlash(name))
}

func trimSlash(name string) string {
	for len(name) > 1 && name[len(name)-1] == '/' {
		name = name[:len(name)-1]
	}
	return name
}

// entry is a local file in its directory, however that is reached: by a bind
// mount, or in other letter case. A rename harms no hard link in another directory.
type entry struct{ file, dir storage.FileID }

// NewGuard returns a guard for one run.
func NewGuard(stores storage.Stores, reads Reads) *Guard {
	g := &Guard{
		stores: stores, reads: reads, names: map[nameKey]role{}, entries: map[entry]role{}, files: map[storage.FileID]bool{},
		trees: map[nameKey]string{}, treeIDs: map[storage.FileID]string{}, records: map[string]bool{}, streams: map[storage.FileID]bool{},
	}
	for _, tree := range reads.Trees {
		if store, err := stores.Input(tree); err == nil {
			g.addTree(store, tree)
		}
	}
	return g
}

// entryOf also returns what has a resolved name. The error says that nothing has, or that the store cannot tell.
func entryOf(store storage.Store, name string) (entry, storage.Info, error) {
	info, err := store.Lstat(name)
	if err != nil {
		return entry{}, info, err
	}
	dir, _ := store.Lstat(filepath.Dir(name)) // it holds the file
	return entry{info.ID, dir.ID}, info, nil
}

func (g *Guard) protect(store storage.Store, name string, r role) {
	place, _, _ := entryOf(store, name)
	g.mu.Lock()
	defer g.mu.Unlock()
	if key := keyOf(store, name); g.names[key] != isInput {
		g.names[key] = r
	}
	if place == (entry{}) || g.entries[place] == isInput {
		return
	}
	g.entries[place] = r
	if r == isInput {
		g.files[place.file] = true
	}
}

func (g *Guard) addTree(store storage.Store, dir string) {
	info, _ := store.Lstat(dir)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.trees[keyOf(store, dir)], g.outside = dir, ""
	if info.ID != (storage.FileID{}) {
		g.treeIDs[info.ID] = dir
	}
}

// treeAround returns the input tree that a resolved directory is or lies in, and that tree's place above it.
func (g *Guard) treeAround(store storage.Store, dir string) (tree, place string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for place := dir; place != "" && len(g.trees) > 0; place = storage.Parent(place) {
		if _, isKnown := storage.Within(g.outside, place); isKnown && g.outside != "" {
			break
		}
		tree, found := g.trees[keyOf(store, place)]
		if !found {
			info, _ := store.Lstat(place)
			tree, found = g.treeIDs[info.ID]
		}
		if found {
			return tree, place
		}
	}
	if _, isAbove := storage.Within(g.outside, dir); !isAbove || g.outside == "" {
		g.outside = dir
	}
	return "", ""
}

// roleOf says why something that has a resolved name may not be replaced or deleted, or returns "".
func (g *Guard) roleOf(ctx context.Context, store storage.Store, name string, place entry) role {
	g.complete(ctx)
	if tree, _ := g.treeAround(store, storage.Parent(name)); tree != "" {
		return isInput
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, r := range []role{g.names[keyOf(store, name)], g.entries[place], g.entries[entry{file: place.file}]} {
		if r != "" {
			return r
		}
	}
	return ""
}

// mayWrite returns an error unless an output may get a resolved name.
func (g *Guard) mayWrite(ctx context.Context, store storage.Store, name string) error {
	place, info, missing := entryOf(store, name)
	if missing == nil && info.Kind != storage.File && info.Kind != storage.Link {
		return fmt.Errorf("cannot write %s: a directory, a pipe or a device has that name", name)
	}
	var r role
	if g.IsRecord(name) {
		r = isRecord
	} else if missing == nil || store.Traits().IsRemote { // which is not asked
		r = g.roleOf(ctx, store, name, place)
	} else if tree, _ := g.treeAround(store, storage.Parent(name)); tree != "" {
		r = isInput
	}
	if r != "" {
		return fmt.Errorf("its output %s would overwrite %s; choose another -o, or use -w for a rewrite in place", name, r)
	}
	return ctx.Err() // an interrupted survey is not complete
}

// IsRecord reports a resolved name that the run itself writes to, and therefore does not read.
func (g *Guard) IsRecord(name string) bool { return g.records[name] }

// MayRead returns an error for an open input that the run also writes to, through a descriptor.
func (g *Guard) MayRead(info storage.Info) error {
	if g.streams[info.ID] {
		return errors.New("it is also where the run writes")
	}
	return nil
}

// IsInput reports whether the run reads a file with a resolved name, alone or as part of a tree.
func (g *Guard) IsInput(ctx context.Context, store storage.Store, name string) bool {
	return g.roleOf(ctx, store, name, entry{}) == isInput
}
