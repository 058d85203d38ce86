package pool

import (
	"context"
	"path"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// listFinder tells the index of each checksum list before the planner sends a
// file that the list may name. A nil listFinder finds none.
type listFinder struct {
	index   *fixity.Index
	filter  filter
	inPlace bool

	looked map[xxh3.Uint128]bool // the directories above named paths
	// held is the lists that a mirror copies. They are written last, with the new sums.
	held map[*fixity.List]*item
}

func newListFinder(index *fixity.Index, f filter, traits destination.Traits) *listFinder {
	if traits.Store == nil {
		return nil
	}
	return &listFinder{index, f, traits.InPlace, map[xxh3.Uint128]bool{}, map[*fixity.List]*item{}}
}

// lookAbove reads the directories that hold a named path, up to one that all
// users share. A mirror needs them only if their lists may be named too.
func (l *listFinder) lookAbove(ctx context.Context, named destination.Input, several bool) {
	if l == nil || !l.inPlace && !several {
		return
	}
	local := named.Store.Traits().FileSystem
	if local == nil {
		if !l.inPlace && named.Kind == storage.File && isListName(path.Base(named.Name)) {
			l.index.Stale(named.Name, "it is copied as it is; redate updates a checksum list in S3 only as part of a whole prefix")
		}
		return
	}
	own := storage.Parent(named.Path)
	for dir := own; dir != "" && !l.looked[xxh3.HashString128(dir)]; dir = storage.Parent(dir) {
		if info, err := local.Lstat(dir); err != nil || info.IsShared() && (dir != own || named.Kind == storage.Directory) {
			return
		}
		l.looked[xxh3.HashString128(dir)] = true
		children, _ := local.List(dir) // a directory may let the user pass but not look
		l.index.Add(ctx, named.Store, dir, children, l.filter.omits)
	}
}

// isListName leaves out the sidecars of shards.
func isListName(base string) bool {
	shard, isSidecar := checksum.Shard(base)
	return checksum.IsListName(base) && !(isSidecar && path.Ext(shard) != "")
}

// lookInto goes through a whole tree whose walk tells nothing of siblings.
func (l *listFinder) lookInto(ctx context.Context, tree destination.Input) error {
	if l == nil || tree.Store.Traits().FileSystem != nil {
		return nil
	}
	return l.index.AddTree(ctx, tree.Store, tree.Path, tree.Store.Walk(ctx, tree.Name), l.filter.omits)
}

// lookBeside reads a directory when the walk gives its first entry.
func (l *listFinder) lookBeside(ctx context.Context, tree destination.Input, entry storage.Entry) {
	if l == nil || len(entry.Siblings) == 0 {
		return
	}
	if dir, base := path.Split(entry.Rel); base == entry.Siblings[0].Name {
		resolved := storage.Parent(storage.Under(tree.Path, entry.Rel))
		l.index.Add(ctx, tree.Store, resolved, entry.Siblings, func(base string) bool { return l.filter.omits(dir + base) })
	}
}

func (l *listFinder) has(place string) bool { return l != nil && l.index.List(place) != nil }

// toCopy returns the list that an input is, if this run is to copy it.
func (l *listFinder) toCopy(in destination.Input) *fixity.List {
	if l == nil || l.inPlace || !in.Mine {
		return nil
	}
	list := l.index.List(in.Path)
	if _, isHeld := l.held[list]; isHeld {
		return nil
	}
	return list
}
