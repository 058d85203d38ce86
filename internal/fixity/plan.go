package fixity

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// plan is what the planning goroutine knows.
type plan struct {
	named
	copies map[*update.List]Copy // the lists that a mirror copies. They are written last, with the new sums.
}

// named is the path that the user has named, while its files are planned.
type named struct {
	isTree bool
	outer  *update.Dir // above it
	output *update.Dir // above a tree's place in the mirror

	omitsSeal bool // that the mirror may have a copy of

	inside   []walkedDir              // the directories that the walk is in, outermost first
	opened   update.Shards            // of the walk
	sidecars map[string]*storage.Info // in a tree without directories, by their relative paths
}

type walkedDir struct {
	rel string // empty, or it ends in a slash
	*update.Dir
}

// Role is what a file has to do with seals.
type Role struct {
	IsSidecar bool      // it goes with its shard, and is no input of its own
	IsList    bool      // it has checksums, and so is no document, whatever the globs say
	Sidecars  []Sidecar // of the file itself

	isNamed     bool
	hasOmitted  bool // output may have the copies of omitted seals
	list        *update.List
	dir, output *update.Dir // around the file, and around its output
}

// Enter begins a path that the user has named.
func (k *Keeper) Enter(ctx context.Context, in destination.Input) error {
	for _, d := range k.plan.inside {
		k.index.Leave(d.Dir)
	}
	p, isMirror := &k.plan, k.index.Mode == update.Mirror
	p.named = named{isTree: in.Kind == storage.Directory}
	if p.isTree {
		p.output = k.aboveOutput(ctx, filepath.Join(k.traits.Root, in.Prefix))
	}
	dir, hasDirectories := storage.Parent(in.Path), in.Store.Traits().HasDirectories
	switch {
	case !hasDirectories && p.isTree:
		return k.listFlat(ctx, in)
	case !hasDirectories:
		shard, isSidecar := checksum.Shard(in.Name)
		if isMirror && k.config.Several && find.KindOf(path.Base(in.Name)) == find.List && !(isSidecar && path.Ext(shard) != "") {
			k.config.Notify(storage.Notice{Kind: storage.Stale, Name: in.Name,
				Reason: "it is copied as it is; redate updates a checksum list in S3 only as part of a whole prefix"})
		}
	case !k.isActive || isMirror && !k.config.Several || dir == "" || in.Kind == storage.Special:
		// A mirror needs the seals above only if they may be named too.
	case p.isTree:
		if info, _ := in.Store.Lstat(dir); !info.IsShared() {
			p.outer = k.index.Look(ctx, in.Store, dir, "")
		}
	default:
		p.outer = k.index.Look(ctx, in.Store, dir, "")
		k.index.Look(ctx, in.Store, storage.Parent(placeOf(in.Store, in.Name)), "") // it may be a link
	}
	return nil
}

// aboveOutput finds the lists that stand in a mirror above an output.
func (k *Keeper) aboveOutput(ctx context.Context, output string) *update.Dir {
	if k.mirrored == nil {
		return nil
	}
	if info, err := k.traits.Store.Lstat(storage.Parent(output)); err != nil || info.IsShared() {
		return nil
	}
	return k.mirrored.Look(ctx, k.traits.Store, storage.Parent(output), "")
}

// noteOmitted takes each file of a tree before the files that it may seal. If it is a candidate that the run omits,
// the mirror may have an earlier copy. That is kept true where it stands, and the omitted file is not read.
func (k *Keeper) noteOmitted(ctx context.Context, path, prefix, rel string) {
	kind := find.KindOf(paths.Base(path))
	if k.index.Mode != update.Mirror || kind == find.None || kind.NeedsTree() {
		return
	} else if !k.index.Omits(path) && !(k.plan.omitsSeal && kind == find.List) { // an omitted list may name this one
		return
	}
	output, _ := k.traits.Store.Join(k.traits.Root, prefix+rel) // a name that cannot be made has no copy
	if k.mirrored != nil {
		k.plan.omitsSeal = k.aboveOutput(ctx, output) != nil || k.plan.omitsSeal
	} else if kind == find.List && !k.plan.omitsSeal {
		if k.plan.omitsSeal, _ = k.traits.Store.IsFile(ctx, output); k.plan.omitsSeal {
			k.config.Notify(storage.Notice{Kind: storage.Stale, Name: output,
				Reason: "in S3, redate does not update the copies of omitted checksum files; remove them, or do not omit them"})
		}
	}
}

// listFlat goes through a whole tree whose walk tells nothing of siblings.
func (k *Keeper) listFlat(ctx context.Context, tree destination.Input) error {
	k.plan.sidecars = map[string]*storage.Info{}
	var candidates []string
	var files paths.Listed
	var seen update.Shards
	for entry, err := range tree.Store.Walk(ctx, tree.Name) {
		if err != nil {
			return err
		}
		if k.config.HasFilter {
			k.noteOmitted(ctx, storage.Under(tree.Path, entry.Rel), tree.Prefix, entry.Rel)
		}
		if seen.HasShard(entry.Rel, true) {
			k.plan.sidecars[entry.Rel] = entry.Info
		} else if kind := find.KindOf(path.Base(entry.Rel)); k.isActive && entry.Kind == storage.File && kind != find.None && !kind.NeedsTree() {
			if name := storage.Under(tree.Path, entry.Rel); !k.index.Omits(name) {
				candidates = append(candidates, name)
			}
		}
	}
	if candidates == nil {
		return nil
	}
	for entry, err := range tree.Store.Walk(ctx, tree.Name) {
		if err != nil {
			return err
		}
		files = append(files, paths.Key(storage.Under(tree.Path, entry.Rel)))
	}
	slices.Sort(files)
	k.index.AddFlat(ctx, tree.Store, candidates, files)
	return nil
}

// Find takes the file that was entered, or each entry of that tree in the order of its walk.
func (k *Keeper) Find(ctx context.Context, in destination.Input) (role Role, err error) {
	if !k.plan.isTree {
		return k.findNamed(ctx, in)
	}
	role.dir, role.output = k.dirOf(ctx, in), k.plan.output
	if in.Kind != storage.File && in.Kind != storage.Link {
		return role, nil
	}
	role.list = k.index.List(ctx, update.Name{Path: in.Path, Dir: role.dir})
	role.IsList = role.list != nil
	_, mayBeSidecar := checksum.Shard(in.Rel)
	mayBeShard := in.Opens && !role.IsList && !mayBeSidecar
	role.IsSidecar = k.plan.opened.HasShard(in.Rel, mayBeShard) && k.isSidecar(ctx, in, "", in.Kind, role.dir)
	if !mayBeShard {
		return role, nil
	}
	add := func(suffix string, kind storage.Kind, info *storage.Info) {
		if !k.index.Omits(in.Path+suffix) && k.isSidecar(ctx, in, suffix, kind, role.dir) {
			role.Sidecars = append(role.Sidecars, sidecarAt(in.Name+suffix, in.Path+suffix, suffix, kind == storage.Link, info))
		}
	}
	for suffix, kind := range in.Namesakes() {
		if slices.Contains(checksum.Suffixes, suffix) {
			add(suffix, kind, nil)
		}
	}
	for i := 0; i < len(checksum.Suffixes) && len(k.plan.sidecars) > 0; i++ {
		if info, found := k.plan.sidecars[in.Rel+checksum.Suffixes[i]]; found {
			add(checksum.Suffixes[i], storage.File, info)
		}
	}
	return role, nil
}

// dirOf returns the directory of an entry in the walk. It reads a directory at its first entry.
func (k *Keeper) dirOf(ctx context.Context, in destination.Input) *update.Dir {
	p := &k.plan
	if !k.isActive {
		return nil
	} else if len(in.Siblings) == 0 {
		return k.index.Nearest(in.Path)
	}
	for n := len(p.inside) - 1; n >= 0 && !strings.HasPrefix(in.Rel, p.inside[n].rel); n-- {
		k.index.Leave(p.inside[n].Dir)
		p.inside = p.inside[:n]
	}
	dir := p.outer
	if len(p.inside) > 0 {
		dir = p.inside[len(p.inside)-1].Dir
	}
	if in.Place == 0 {
		rel, _ := path.Split(in.Rel)
		dir = k.index.Enter(ctx, in.Store, storage.Parent(in.Path), in.Siblings, dir)
		p.inside = append(p.inside, walkedDir{rel, dir})
		for i := 0; i < len(in.Siblings) && k.config.HasFilter; i++ {
			k.noteOmitted(ctx, storage.Under(storage.Parent(in.Path), in.Siblings[i].Name), in.Prefix, rel+in.Siblings[i].Name)
		}
	}
	return dir
}

// isSidecar is for something with a sidecar's name, which is that of an input and a suffix.
func (k *Keeper) isSidecar(ctx context.Context, in destination.Input, suffix string, kind storage.Kind, dir *update.Dir) bool {
	isFile := kind == storage.File
	if kind == storage.Link {
		isFile, _ = in.Store.IsFile(ctx, in.Name+suffix)
	}
	return isFile && k.index.List(ctx, update.Name{Path: in.Path + suffix, Dir: dir}) == nil
}

// findNamed is for a file that the user has named.
func (k *Keeper) findNamed(ctx context.Context, in destination.Input) (role Role, err error) {
	role.dir, role.isNamed = k.plan.outer, true
	listAt := func(name string) *update.List {
		place := placeOf(in.Store, name)
		return k.index.List(ctx, update.Name{Path: place, Dir: k.index.Nearest(place)})
	}
	if kind := find.KindOf(filepath.Base(in.Name)); kind == find.List || kind == find.BagInfo {
		role.list = listAt(in.Name)
		if shard, isSidecar := checksum.Shard(in.Name); isSidecar && k.config.Several && container.IsInputName(shard) && (role.list == nil || isLink(in.Store, shard)) {
			role.IsSidecar, _ = in.Store.IsFile(ctx, shard)
		}
		if role.IsList = role.list != nil; role.IsList || role.IsSidecar {
			return role, nil
		}
	}
	shard := in.Name
	if k.traits.InPlace && isLink(in.Store, in.Name) {
		shard = in.Path // the link's own sidecar is a list
	}
	for _, suffix := range checksum.Suffixes {
		name := shard + suffix
		exists, err := in.Store.IsFile(ctx, name)
		if err != nil {
			return role, fmt.Errorf("its checksum file %s: %w", name, err)
		}
		if !exists || k.config.OmitsNamed(name, false) {
			continue
		}
		s := sidecarAt(name, placeOf(in.Store, name), suffix, true, nil)
		// Where letter case is all the same, two names may be one file.
		isKnown := slices.ContainsFunc(role.Sidecars, func(other Sidecar) bool { return strings.EqualFold(other.Path, s.Path) })
		if !isKnown && !(listAt(name) != nil && (k.traits.InPlace || k.index.Mode == update.Mirror && k.config.IsInput(ctx, in.Store, s.Place))) {
			role.Sidecars = append(role.Sidecars, s)
		}
	}
	return role, nil
}

// Place asks the destination for the name of a file's output. isLater says that
// the file is a list whose copy waits for [Keeper.Finish].
func (k *Keeper) Place(ctx context.Context, in destination.Input, role *Role) (output string, isLater bool, err error) {
	for _, s := range role.Sidecars {
		in.Suffixes = append(in.Suffixes, s.Suffix)
	}
	if in.Opens && role.dir != nil && k.index.Mode == update.Mirror && container.OutputName(in.Rel, k.traits.Codec) != in.Rel {
		if f, err := k.Open(ctx, in, *role, ""); err == nil { // its transfer meets any error again
			holds, _ := f.Holds(ctx, storage.Pipe(nil, nil), false)
			in.KeepsName = holds != nil
		}
	}
	if output, err = k.config.Dest.Place(ctx, in); err != nil {
		return output, false, err
	}
	if !k.plan.isTree {
		role.output = k.aboveOutput(ctx, output)
	} else if k.plan.omitsSeal && k.mirrored != nil {
		role.output, role.hasOmitted = k.mirrored.Nearest(output), true
	}
	if _, isKnown := k.plan.copies[role.list]; !role.IsList || isKnown || !in.Mine || k.index.Mode != update.Mirror {
		return output, false, nil
	}
	if k.plan.copies == nil {
		k.plan.copies = map[*update.List]Copy{}
	}
	k.plan.copies[role.list] = Copy{Input: in, Name: output}
	return output, true, nil
}

// sidecarAt returns the sidecar with a name, whose directory is resolved in place.
func sidecarAt(name, place, suffix string, isLink bool, listed *storage.Info) Sidecar {
	s := Sidecar{Name: name, Place: place, Path: place, Suffix: suffix, Listed: listed}
	if isLink {
		s.Path = storage.Resolve(place)
	}
	return s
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
