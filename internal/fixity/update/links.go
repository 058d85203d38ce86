package update

import (
	"context"
	"path/filepath"
	"slices"
	"sync"

	"github.com/redate/redate/internal/storage"
)

// Look reads a directory and those above it, apart from any walk. It stops at top, if that is not empty,
// and below a directory that all users share. It returns the nearest directory with candidates, or nil.
func (x *Index) Look(ctx context.Context, store storage.Store, dir, top string) *Dir {
	x.mu.RLock()
	d, isKnown := x.dirs[dir]
	isKnown = isKnown && (d == nil || d.isPinned)
	x.mu.RUnlock()
	if isKnown {
		return d
	}
	var outer *Dir
	if above := storage.Parent(dir); above != "" && dir != top {
		if info, _ := store.Lstat(above); !info.IsShared() || x.isInTree(above) {
			outer = x.Look(ctx, store, above, top)
		}
	}
	children, _ := store.List(dir) // a directory may let the user pass but not look, or be still to come
	d = x.addListed(ctx, store, dir, children, outer, x.isInTree(dir))
	for _, c := range children {
		if c.Kind == storage.Link {
			x.noteLink(store, Name{storage.Under(dir, c.Name), d}, top)
		}
	}
	d.mu.Lock()
	isEmpty := !d.inTree && len(d.marks)+len(d.lists)+len(d.unread)+len(d.seals)+len(d.annexes) == 0
	d.mu.Unlock()
	x.mu.Lock()
	defer x.mu.Unlock()
	if d.isPinned = true; isEmpty { // a list of paths may name millions of such directories
		d = outer
	}
	x.dirs[dir] = d
	return d
}

func (x *Index) isInTree(path string) bool {
	return slices.ContainsFunc(x.Trees, func(tree string) bool {
		_, isInside := storage.Within(path, tree)
		return isInside
	})
}

func (x *Index) noteLink(store storage.Store, link Name, top string) {
	target := storage.Resolve(link.Path)
	if x.Mode == Mirror { // its copy leads to the copy of its target only by a relative path within the tree
		text, _ := store.ReadLink(link.Path)
		if _, isInside := storage.Within(target, top); top == "" || !isInside || filepath.IsAbs(text) {
			return
		}
	}
	x.AddLink(link, target)
}

// AddLink notes another name of the file or the directory at a resolved path.
func (x *Index) AddLink(link Name, target string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if target != link.Path && !slices.ContainsFunc(x.links[target], func(known Name) bool { return known.Path == link.Path }) {
		x.links[target] = append(x.links[target], link)
	}
}

// SearchLinks goes through each tree once, since a link to a file may stand anywhere. In a mirror, only those in the file's own tree count.
func (x *Index) SearchLinks(ctx context.Context, store storage.Store, file string) {
	for _, tree := range x.Trees {
		if _, isInside := storage.Within(file, tree); !isInside && x.Mode == Mirror || !store.Traits().HasLinks {
			continue
		}
		once, found := x.searches.Load(tree)
		if !found {
			once, _ = x.searches.LoadOrStore(tree, new(sync.Once))
		}
		once.(*sync.Once).Do(func() {
			top := ""
			if x.Mode == Mirror {
				top = tree
			}
			for entry, err := range store.Walk(ctx, tree) {
				if err == nil && entry.Kind == storage.Link {
					x.Look(ctx, store, storage.Parent(entry.Name), top)
				} else if err == nil && entry.Kind == storage.Directory && storage.InHistory(entry.Rel) {
					entry.Prune()
				}
			}
		})
	}
}

// namesOf returns a file's own name, and those that it has through a link to it or to a directory above it.
func (x *Index) namesOf(own Name) []Name {
	names := []Name{own}
	x.mu.RLock()
	defer x.mu.RUnlock()
	for target := own.Path; target != "" && len(x.links) > 0; target = storage.Parent(target) {
		for _, link := range x.links[target] {
			names = append(names, Name{link.Path + own.Path[len(target):], link.Dir})
		}
	}
	return names
}
