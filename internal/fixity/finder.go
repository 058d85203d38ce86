package fixity

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Finder finds the checksum files of each input, while one goroutine plans a run.
type Finder struct {
	Index   *Index
	Filter  Filter
	Several bool // the run has more than one path, or may have

	looked map[xxh3.Uint128]bool    // the directories above named paths
	opened shards                   // of the current walk
	listed map[string]*storage.Info // the sidecars in a tree without directories, by their relative paths
	held   map[*List]Copy           // the lists that a mirror copies. They are written last, with the new sums.
}

// Filter tells by a relative path what the run does with a file.
type Filter interface {
	Omits(rel string) bool
	OmitsNamed(name string, isDir bool) bool
}

// Role is what a file has to do with checksums.
type Role struct {
	IsSidecar bool      // it goes with its shard, and is no input of its own
	List      *List     // it is a list that the mirror copies; see [Finder.Hold]
	Sidecars  []Sidecar // of the file itself
}

func (f *Finder) findsLists() bool { return f.Index.traits.Store != nil }

// Enter begins a path that the user has named.
func (f *Finder) Enter(ctx context.Context, named destination.Input) error {
	f.opened, f.listed = shards{}, nil
	switch {
	case named.Store.Traits().HasDirectories:
		f.lookAbove(ctx, named)
	case named.Kind == storage.Directory:
		return f.lookInto(ctx, named)
	case f.findsLists() && f.Several && isListName(path.Base(named.Name)):
		f.Index.stale(named.Name, "it is copied as it is; redate updates a checksum list in S3 only as part of a whole prefix")
	}
	return nil
}

// lookAbove reads the directories that hold a named path, up to one that all
// users share. A mirror needs them only if their lists may be named too.
func (f *Finder) lookAbove(ctx context.Context, named destination.Input) {
	if !f.findsLists() || !f.Index.traits.InPlace && !f.Several {
		return
	}
	if f.looked == nil {
		f.looked = map[xxh3.Uint128]bool{}
	}
	own := storage.Parent(named.Path)
	for dir := own; dir != "" && !f.looked[xxh3.HashString128(dir)]; dir = storage.Parent(dir) {
		if info, err := named.Store.Lstat(dir); err != nil || info.IsShared() && (dir != own || named.Kind == storage.Directory) {
			return
		}
		f.looked[xxh3.HashString128(dir)] = true
		children, _ := named.Store.List(dir) // a directory may let the user pass but not look
		f.Index.add(ctx, named.Store, dir, children, f.Filter.Omits)
	}
}

// isListName leaves out the sidecars of shards.
func isListName(base string) bool {
	shard, isSidecar := checksum.Shard(base)
	return checksum.IsListName(base) && !(isSidecar && path.Ext(shard) != "")
}

// lookInto goes through a whole tree whose walk tells nothing of siblings.
func (f *Finder) lookInto(ctx context.Context, tree destination.Input) error {
	f.listed = map[string]*storage.Info{}
	byDir := map[string][]storage.Child{}
	var seen shards
	for entry, err := range tree.Store.Walk(ctx, tree.Name) {
		if err != nil {
			return err
		}
		if dir, base := path.Split(entry.Rel); seen.hasShard(entry.Rel) {
			f.listed[entry.Rel] = entry.Info
		} else if f.findsLists() && bearsOnLists(base) {
			byDir[dir] = append(byDir[dir], storage.Child{Name: base, Kind: entry.Kind})
		}
	}
	for dir, children := range byDir {
		resolved := strings.TrimSuffix(storage.Under(tree.Path, dir), "/")
		f.Index.add(ctx, tree.Store, resolved, children, func(base string) bool { return f.Filter.Omits(dir + base) })
	}
	return nil
}

// Pass is given each entry of a walk, before [Finder.Walked]. It reads a directory at its first entry.
func (f *Finder) Pass(ctx context.Context, in destination.Input) {
	if dir, base := path.Split(in.Rel); f.findsLists() && len(in.Siblings) > 0 && base == in.Siblings[0].Name {
		f.Index.add(ctx, in.Store, storage.Parent(in.Path), in.Siblings, func(base string) bool { return f.Filter.Omits(dir + base) })
	}
}

// Walked is for a file or a link that a walk has found.
func (f *Finder) Walked(ctx context.Context, in destination.Input) (role Role) {
	if list := f.toCopy(in); list != nil {
		return Role{List: list}
	}
	if _, isSidecar := checksum.Shard(in.Rel); isSidecar {
		return Role{IsSidecar: f.opened.hasShard(in.Rel) && f.isSidecar(ctx, in.Store, in.Name, in.Path, in.Kind)}
	}
	if !in.Opens {
		return role
	}
	f.opened.hasShard(in.Rel)
	add := func(suffix string, kind storage.Kind, info *storage.Info) {
		if !f.Filter.Omits(in.Rel+suffix) && f.isSidecar(ctx, in.Store, in.Name+suffix, in.Path+suffix, kind) {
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
	return isFile && f.Index.List(place) == nil
}

// Named is for a file that the user has named.
func (f *Finder) Named(ctx context.Context, in destination.Input) (role Role, err error) {
	if base := filepath.Base(in.Name); checksum.IsListName(base) || base == checksum.BagInfo {
		in.Path = placeOf(in.Store, in.Name)
		if list := f.toCopy(in); list != nil {
			return Role{List: list}, nil
		}
		shard, isSidecar := checksum.Shard(in.Name)
		if isSidecar && f.Several && container.IsInputName(shard) && f.Index.List(in.Path) == nil {
			role.IsSidecar, _ = in.Store.IsFile(ctx, shard)
		}
		return role, nil
	}
	shards := []string{in.Name}
	if f.Index.traits.InPlace && placeOf(in.Store, in.Name) != in.Path {
		shards = append(shards, in.Path) // a link and its target may each have one
	}
	for _, shard := range shards {
		for _, suffix := range checksum.Suffixes {
			name := shard + suffix
			exists, err := in.Store.IsFile(ctx, name)
			if err != nil {
				return role, fmt.Errorf("its checksum file %s: %w", name, err)
			}
			if !exists || f.Filter.OmitsNamed(name, false) {
				continue
			}
			s := sidecarAt(name, placeOf(in.Store, name), suffix, true, nil)
			// Where letter case is all the same, two names may be one file.
			isKnown := slices.ContainsFunc(role.Sidecars, func(other Sidecar) bool { return strings.EqualFold(other.Path, s.Path) })
			if !isKnown && !(f.Index.traits.InPlace && f.Index.List(s.Place) != nil) {
				role.Sidecars = append(role.Sidecars, s)
			}
		}
	}
	return role, nil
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
	list := f.Index.List(in.Path)
	if _, isHeld := f.held[list]; isHeld || f.Index.traits.InPlace || !in.Mine {
		return nil
	}
	return list
}

// IsSealName reports whether a run may read a file of this name for its checksums.
func IsSealName(rel string) bool { return checksum.IsListName(path.Base(rel)) }
