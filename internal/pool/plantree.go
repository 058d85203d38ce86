package pool

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

func (p *planner) planTree(ctx context.Context, tree destination.Input, named *root) {
	if err := p.lists.lookInto(ctx, tree); err != nil {
		p.unlisted(tree.Name, err)
		return
	}
	isEmpty := true
	for entry, err := range tree.Store.Walk(ctx, tree.Name) {
		if err != nil {
			p.unlisted(entry.Name, err)
			continue
		}
		p.lists.lookBeside(ctx, tree, entry)
		entry.Siblings = nil
		in := destination.Input{Entry: entry, Store: tree.Store, Path: storage.Under(tree.Path, entry.Rel), Prefix: tree.Prefix}
		// A dead run's temporary files are cleared whatever the globs say.
		isOmitted := entry.Kind != storage.Leftover && p.filter.omits(entry.Rel)
		if isOmitted || p.guard.IsRecord(in.Path) || !p.copiesAll && storage.InHistory(entry.Rel) {
			if entry.Kind == storage.Directory {
				entry.Prune()
			}
			continue
		}
		in.Mine = p.where.Split.Has(entry.Rel)
		isEmpty = isEmpty && (entry.Kind != storage.File && entry.Kind != storage.Link || storage.InHistory(entry.Rel))
		p.planEntry(ctx, in, named)
	}
	// A walk that is cut short may not have reached a shard's sidecar.
	for _, w := range p.waiting {
		if ctx.Err() == nil {
			p.sendEntry(ctx, w)
		}
	}
	p.waiting = nil
	if isEmpty && p.doubt == nil {
		p.doubt = fmt.Errorf("%s is empty", tree.Name)
	}
}

// walked is an entry of a tree on its way to the destination.
type walked struct {
	*item
	order string       // the walk gives entries in byte order of this
	list  *fixity.List // nil unless it is a checksum list that the run copies
}

func (p *planner) planEntry(ctx context.Context, in destination.Input, named *root) {
	if shard := p.shardOf(ctx, in); shard != nil {
		s := sidecarAt(in.Name, in.Path, in.Rel[len(shard.Rel):], in.Kind == storage.Link)
		s.Listed = in.Info
		shard.addSidecar(s)
		return
	}
	w := walked{item: &item{Input: in, root: named}, order: in.Rel, list: p.lists.toCopy(in)}
	if in.Kind == storage.Directory {
		w.order += "/"
	} else if in.Kind == storage.File && w.list == nil {
		w.Opens, w.guessed = p.filter.opensFile(in.Rel), len(p.filter.include) > 0 && !Opens(in.Rel)
	} else if in.Kind == storage.Link && p.copiesAll {
		w.LinksToRenamed = p.linksToRenamed(in, named.tree)
	}
	p.wait(ctx, w)
}

// shardOf returns the waiting file that an entry is a sidecar of, if that file is opened.
func (p *planner) shardOf(ctx context.Context, in destination.Input) *item {
	shard, isSidecar := checksum.Shard(in.Rel)
	if !isSidecar || in.Kind != storage.File && in.Kind != storage.Link || p.lists.has(in.Path) {
		return nil
	}
	i, found := slices.BinarySearchFunc(p.waiting, shard, func(w walked, rel string) int { return strings.Compare(w.order, rel) })
	if !found || !p.waiting[i].Opens {
		return nil
	}
	if in.Kind == storage.Link {
		if exists, _ := isFile(ctx, in.Store, in.Name); !exists {
			return nil
		}
	}
	return p.waiting[i].item
}

// wait holds a shard back until the walk has passed the names of its sidecars,
// which sort soon after it. Whatever comes meanwhile waits behind it, since a
// mirror finds two inputs with one output only if it gets them in the walk's order.
func (p *planner) wait(ctx context.Context, next walked) {
	p.waiting = append(p.waiting, next)
	for len(p.waiting) > 0 && !p.waiting[0].mayHaveSidecarAfter(next) {
		p.sendEntry(ctx, p.waiting[0])
		p.waiting = p.waiting[1:]
	}
}

func (w walked) mayHaveSidecarAfter(latest walked) bool {
	rest, found := strings.CutPrefix(latest.order, w.order)
	return w.Opens && found && rest < checksum.Suffixes[len(checksum.Suffixes)-1]
}

func (p *planner) sendEntry(ctx context.Context, w walked) {
	if w.list != nil {
		p.holdList(ctx, w.list, w.Input)
	} else if w.Kind == storage.File {
		p.send(ctx, w.item)
	} else if err := p.dest.Pass(ctx, w.Input); err != nil {
		p.reject(w.Name, err)
	}
}

// linksToRenamed reports a link that leads, by relative links within its tree,
// to a file whose output gets another compression suffix.
func (p *planner) linksToRenamed(link destination.Input, tree string) bool {
	const mostLinks = 40
	local, rel := link.Store.Traits().FileSystem, link.Rel
	for range mostLinks {
		target, err := local.ReadLink(storage.Under(tree, rel))
		if err != nil || filepath.IsAbs(target) {
			return false
		}
		dir, base := path.Split(path.Dir(rel) + "/" + filepath.ToSlash(target))
		var isInside bool
		rel, isInside = storage.Within(storage.Under(storage.Resolve(storage.Under(tree, dir)), base), tree)
		info, err := local.Lstat(storage.Under(tree, rel))
		if !isInside || err != nil || p.filter.omits(rel) {
			return false
		}
		if info.Kind != storage.Link {
			return info.Kind == storage.File && p.filter.opensFile(rel) && container.OutputName(rel, p.where.Compress) != rel
		}
	}
	return false
}
