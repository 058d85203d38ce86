package fixity

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Finder finds the seals of each input, while one goroutine plans a run.
type Finder struct {
	*Index
	// OmitsNamed goes by a path as the user has given it.
	OmitsNamed func(name string, isDir bool) bool

	outer  *scope                   // of the directories above the named path
	inside []walkedDir              // the directories that the walk is in, outermost first
	opened shards                   // of the current walk
	listed map[string]*storage.Info // the sidecars in a tree without directories, by their relative paths
	flat   map[string]*scope        // the scopes in such a tree, by the relative paths of their directories
	held   map[*List]Copy           // the lists that a mirror copies. They are written last, with the new sums.
}

type walkedDir struct {
	rel   string // empty, or it ends in a slash
	scope *scope
}

// Role is what a file has to do with seals.
type Role struct {
	IsSidecar bool      // it goes with its shard, and is no input of its own
	List      *List     // it is a list that the mirror copies; see [Finder.HoldBack]
	Sidecars  []Sidecar // of the file itself
	scope     *scope
}

// Enter begins a path that the user has named.
func (f *Finder) Enter(ctx context.Context, named destination.Input) error {
	f.outer, f.inside, f.opened, f.listed, f.flat = nil, nil, shards{}, nil, nil
	dir, isTree := storage.Parent(named.Path), named.Kind == storage.Directory
	switch {
	case !named.Store.Traits().HasDirectories && isTree:
		return f.lookInto(ctx, named)
	case !named.Store.Traits().HasDirectories:
		if f.isMirror() && f.Several && IsSealName(named.Name) && !isSidecarName(named.Name) {
			f.stale(named.Name, "it is copied as it is; redate updates a checksum list in S3 only as part of a whole prefix")
		}
	case !f.isActive() || f.isMirror() && !f.Several || dir == "" || named.Kind == storage.Special:
		// A mirror needs the seals above only if they may be named too.
	case isTree:
		if info, _ := named.Store.Lstat(dir); !info.IsShared() {
			f.outer = f.look(ctx, named.Store, dir, "")
		}
	default:
		f.outer = f.look(ctx, named.Store, dir, "")
		f.look(ctx, named.Store, storage.Parent(placeOf(named.Store, named.Name)), "") // it may be a link
	}
	return nil
}

func isSidecarName(name string) bool {
	shard, isSidecar := checksum.Shard(name)
	return isSidecar && path.Ext(shard) != ""
}

// EnterOutput finds the lists that stand in a mirror above the output of a named path.
func (f *Finder) EnterOutput(ctx context.Context, output string) {
	if f.own == nil {
		return
	}
	if info, err := f.traits.Store.Lstat(storage.Parent(output)); err == nil && !info.IsShared() {
		f.own.look(ctx, f.traits.Store, storage.Parent(output), "")
	}
}

// lookInto goes through a whole tree whose walk tells nothing of siblings.
func (f *Finder) lookInto(ctx context.Context, tree destination.Input) error {
	f.listed = map[string]*storage.Info{}
	var names []string
	var seen shards
	for entry, err := range tree.Store.Walk(ctx, tree.Name) {
		if err != nil {
			return err
		}
		if seen.hasShard(entry.Rel, true) {
			f.listed[entry.Rel] = entry.Info
		} else if kind := kindOf(path.Base(entry.Rel)); f.isActive() && entry.Kind == storage.File && kind != noSeal && kind != otherXML {
			names = append(names, entry.Rel)
		}
	}
	f.flat = f.addFlat(ctx, tree.Store, names, func(dir string) string { return strings.TrimSuffix(storage.Under(tree.Path, dir), "/") })
	return nil
}

// nearest returns the scope around a path, given those of some directories, whose names end in a slash.
func nearest(scopes map[string]*scope, name string) *scope {
	for name != "" {
		name, _ = path.Split(strings.TrimSuffix(name, "/"))
		if s := scopes[name]; s != nil {
			return s
		}
	}
	return nil
}

// scopeOf returns that of an entry's directory in the walk.
func (f *Finder) scopeOf(rel string) *scope {
	for n := len(f.inside); n > 0; n-- {
		if f.inside = f.inside[:n]; strings.HasPrefix(rel, f.inside[n-1].rel) {
			return f.inside[n-1].scope
		}
	}
	return cmp.Or(nearest(f.flat, rel), f.outer)
}

// Pass is given each entry of a walk, before [Finder.Walked]. It reads a directory at its first entry.
func (f *Finder) Pass(ctx context.Context, in destination.Input) {
	if f.isActive() && len(in.Siblings) > 0 && in.Place == 0 {
		dir, _ := path.Split(in.Rel)
		s := f.addDirectory(ctx, in.Store, storage.Parent(in.Path), in.Siblings, f.scopeOf(in.Rel))
		f.inside = append(f.inside, walkedDir{dir, s})
	}
}

// Walked is for a file or a link that a walk has found.
func (f *Finder) Walked(ctx context.Context, in destination.Input) (role Role) {
	role.scope = f.scopeOf(in.Rel)
	if !in.Opens {
		role.List = f.toCopy(in)
		role.IsSidecar = f.opened.hasShard(in.Rel, false) && f.isSidecar(ctx, in.Store, in.Name, in.Path, in.Kind)
		return role
	}
	f.opened.hasShard(in.Rel, true)
	add := func(suffix string, kind storage.Kind, info *storage.Info) {
		if !f.Omits(in.Path+suffix) && f.isSidecar(ctx, in.Store, in.Name+suffix, in.Path+suffix, kind) {
			role.Sidecars = append(role.Sidecars, sidecarAt(in.Name+suffix, in.Path+suffix, suffix, kind == storage.Link, info))
		}
	}
	for suffix, kind := range in.Namesakes() {
		if slices.Contains(checksum.Suffixes, suffix) {
			add(suffix, kind, nil)
		}
	}
	for i := 0; i < len(checksum.Suffixes) && len(f.listed) > 0; i++ {
		if info, found := f.listed[in.Rel+checksum.Suffixes[i]]; found {
			add(checksum.Suffixes[i], storage.File, info)
		}
	}
	return role
}

// isSidecar is for something with a sidecar's name.
func (f *Finder) isSidecar(ctx context.Context, store storage.Store, name, place string, kind storage.Kind) bool {
	isFile := kind == storage.File
	if kind == storage.Link {
		isFile, _ = store.IsFile(ctx, name)
	}
	return isFile && f.list(place) == nil
}

// Named is for a file that the user has named.
func (f *Finder) Named(ctx context.Context, in destination.Input) (role Role, err error) {
	role.scope = f.outer
	if base := filepath.Base(in.Name); checksum.IsListName(base) || checksum.IsBagInfo(base) {
		in.Path = placeOf(in.Store, in.Name)
		if shard, isSidecar := checksum.Shard(in.Name); isSidecar && f.Several && container.IsInputName(shard) && (f.list(in.Path) == nil || isLink(in.Store, shard)) {
			role.IsSidecar, _ = in.Store.IsFile(ctx, shard)
		}
		if !role.IsSidecar {
			role.List = f.toCopy(in)
		}
		return role, nil
	}
	shard := in.Name
	if f.traits.InPlace && isLink(in.Store, in.Name) {
		shard = in.Path // the link's own sidecar is a list
	}
	for _, suffix := range checksum.Suffixes {
		name := shard + suffix
		exists, err := in.Store.IsFile(ctx, name)
		if err != nil {
			return role, fmt.Errorf("its checksum file %s: %w", name, err)
		}
		if !exists || f.OmitsNamed(name, false) {
			continue
		}
		s := sidecarAt(name, placeOf(in.Store, name), suffix, true, nil)
		// Where letter case is all the same, two names may be one file.
		isKnown := slices.ContainsFunc(role.Sidecars, func(other Sidecar) bool { return strings.EqualFold(other.Path, s.Path) })
		if !isKnown && !(f.traits.InPlace && f.list(s.Place) != nil) {
			role.Sidecars = append(role.Sidecars, s)
		}
	}
	return role, nil
}

func isLink(store storage.Store, name string) bool {
	info, _ := store.Lstat(name)
	return info.Kind == storage.Link
}

// placeOf resolves a name's directory, but not the name itself.
func placeOf(store storage.Store, name string) string {
	if !store.Traits().HasLinks {
		return name
	}
	dir, base := filepath.Split(name)
	return storage.Under(storage.Resolve(dir+"."), base)
}

// toCopy returns the list that an input is, if this run is to copy it.
func (f *Finder) toCopy(in destination.Input) *List {
	list := f.list(in.Path)
	if _, isHeld := f.held[list]; isHeld || !f.isMirror() || !in.Mine {
		return nil
	}
	return list
}
