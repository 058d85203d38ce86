package destination

import (
	"context"
	"os"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// inputs gives each path that is named or listed.
func (g *Guard) inputs(yield func(string) bool) {
	for _, name := range g.reads.Paths {
		if !yield(name) {
			return
		}
	}
	if g.reads.Listed != nil {
		g.reads.Listed()(yield)
	}
}

// complete protects all that the run reads. Others wait until it has.
func (g *Guard) complete(ctx context.Context) {
	g.survey.Do(func() {
		var tracer storage.Tracer
		for _, name := range g.reads.Others {
			g.protectNamed(&tracer, name)
		}
		for name := range g.inputs {
			g.protectInput(ctx, &tracer, name)
		}
	})
}

// protectNamed protects a local file with each link that leads to it.
func (g *Guard) protectNamed(tracer *storage.Tracer, name string) (resolved string) {
	if name == Stdin {
		if info, isFile := describe(g.reads.Stdin); isFile {
			g.mu.Lock()
			defer g.mu.Unlock()
			g.files[info.ID], g.entries[entry{file: info.ID}] = true, isInput
		}
		return ""
	}
	resolved = tracer.Trace(name, func(link string) { g.protect(g.stores.Local, link, isInput) })
	g.protect(g.stores.Local, resolved, isInput)
	return resolved
}

// describe reports whether a stream, which may be nil, is a regular file.
func describe(f *os.File) (storage.Info, bool) {
	if f == nil {
		return storage.Info{}, false
	}
	info, err := local.Describe(f)
	return info, err == nil && info.Kind == storage.File && info.ID != (storage.FileID{})
}

func (g *Guard) protectInput(ctx context.Context, tracer *storage.Tracer, name string) {
	store, err := g.stores.Input(name)
	if err != nil {
		return // it is not read
	}
	if store.Traits().IsRemote {
		g.addTree(store, name) // which saves asking whether it is one
		for _, suffix := range append([]string{""}, checksum.Suffixes...) {
			g.protect(store, name+suffix, isInput)
		}
		return
	}
	resolved := g.protectNamed(tracer, name)
	if info, err := store.Stat(ctx, resolved); err == nil && info.Kind == storage.Directory {
		g.addTree(store, resolved)
		g.protectAliases(ctx, tracer, resolved)
		return
	}
	for _, suffix := range checksum.Suffixes {
		if _, err := g.stores.Local.Lstat(name + suffix); err == nil {
			g.protectNamed(tracer, name+suffix)
		}
	}
}

// protectAliases finds the ways from a tree into a mirror. The run follows no
// link, but a tree of links is a choice of files, so their targets must stay.
// And a directory of the tree may be mounted where the mirror is.
func (g *Guard) protectAliases(ctx context.Context, tracer *storage.Tracer, tree string) {
	if g.outRoot == "" {
		return
	}
	local := g.stores.Local
	protect := func(name string) {
		rel, isInside := storage.Within(name, g.outRoot)
		if !isInside {
			return
		}
		g.protect(local, name, isLinkTarget)
		if info, err := local.Lstat(name); err == nil && info.Kind == storage.Directory && rel != "" {
			g.addTree(local, name)
		}
	}
	aroundMirror := map[storage.FileID]bool{}
	for dir := g.outRoot; dir != ""; dir = storage.Parent(dir) {
		if info, err := local.Lstat(dir); err == nil && info.ID != (storage.FileID{}) {
			aroundMirror[info.ID] = true
		}
	}
	for found, err := range local.Walk(ctx, tree) {
		switch {
		case err != nil:
		case found.Kind == storage.Link:
			target := tracer.Trace(found.Name, protect)
			protect(target)
			_, holdsMirror := storage.Within(g.outRoot, target)
			if _, holdsTree := storage.Within(tree, target); holdsMirror && !holdsTree {
				g.linkToRoot = found.Name
			}
		case found.Kind == storage.Directory:
			if info, _ := local.Lstat(found.Name); aroundMirror[info.ID] {
				g.addTree(local, found.Name)
			}
		}
	}
}
