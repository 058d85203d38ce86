package fixity

import (
	"context"
	"path/filepath"
	"slices"
	"sync"

	"github.com/redate/redate/internal/storage"
)

// link is another name under which a file may be sealed.
type link struct {
	path  string // its directory is resolved
	scope *scope
}

// look reads a directory and those above it, apart from any walk. It stops at top, if that is
// not empty, and below a directory that all users share. It returns the directory's scope.
func (x *Index) look(ctx context.Context, store storage.Store, dir, top string) *scope {
	x.mu.RLock()
	s, isKnown := x.scopes[dir]
	x.mu.RUnlock()
	if isKnown {
		return s
	}
	if above := storage.Parent(dir); above != "" && dir != top {
		if info, _ := store.Lstat(above); !info.IsShared() {
			s = x.look(ctx, store, above, top)
		}
	}
	children, _ := store.List(dir) // a directory may let the user pass but not look, or be still to come
	s = x.addDirectory(ctx, store, dir, children, s)
	for _, c := range children {
		if c.Kind == storage.Link && s != nil {
			x.noteLink(store, link{storage.Under(dir, c.Name), s}, top)
		}
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	x.scopes[dir] = s
	return s
}

func (x *Index) noteLink(store storage.Store, l link, top string) {
	target := storage.Resolve(l.path)
	if x.isMirror() { // its copy leads to the copy of its target only by a relative path within the tree
		text, _ := store.ReadLink(l.path)
		if _, isInside := storage.Within(target, top); top == "" || !isInside || filepath.IsAbs(text) {
			return
		}
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	if target != l.path && !slices.ContainsFunc(x.links[target], func(known link) bool { return known.path == l.path }) {
		x.links[target] = append(x.links[target], l)
	}
}

// searchLinks goes through each tree once, since a link to a file may stand anywhere. In a mirror, only those in the file's own tree count.
func (x *Index) searchLinks(ctx context.Context, store storage.Store, file string) {
	for _, tree := range x.Trees {
		if _, isInside := storage.Within(file, tree); !isInside && x.isMirror() || !store.Traits().HasLinks {
			continue
		}
		once, found := x.searches.Load(tree)
		if !found {
			once, _ = x.searches.LoadOrStore(tree, new(sync.Once))
		}
		once.(*sync.Once).Do(func() {
			top := ""
			if x.isMirror() {
				top = tree
			}
			for entry, err := range store.Walk(ctx, tree) {
				if err == nil && entry.Kind == storage.Link {
					x.look(ctx, store, storage.Parent(entry.Name), top)
				} else if err == nil && entry.Kind == storage.Directory && storage.InHistory(entry.Rel) {
					entry.Prune()
				}
			}
		})
	}
}

// namesOf returns a file's own name, and those that it has through a link to it or to a directory above it.
func (x *Index) namesOf(own link) []link {
	names := []link{own}
	x.mu.RLock()
	defer x.mu.RUnlock()
	for target := own.path; target != "" && len(x.links) > 0; target = storage.Parent(target) {
		for _, l := range x.links[target] {
			names = append(names, link{l.path + own.path[len(target):], l.scope})
		}
	}
	return names
}
