package pool

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/redate/redate/internal/checksum"
	"github.com/redate/redate/internal/destination"
	"github.com/redate/redate/internal/storage"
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
		if entry.Kind != storage.Leftover && p.filter.omits(entry.Rel) || p.guard.IsRecord(in.Path) {
			if entry.Kind == storage.Directory {
				entry.Prune()
			}
			continue
		}
		in.Mine = p.where.Split.Has(entry.Rel)
		isEmpty = isEmpty && entry.Kind != storage.File && entry.Kind != storage.Link
		p.planEntry(ctx, in, named)
	}
	// A walk that is cut short may not have reached a shard's sidecar.
	for _, it := range p.waiting {
		if ctx.Err() == nil {
			p.send(ctx, it)
		}
	}
	p.waiting = nil
	if isEmpty && p.doubt == nil {
		p.doubt = fmt.Errorf("%s is empty", tree.Name)
	}
}

func (p *planner) planEntry(ctx context.Context, in destination.Input, named *root) {
	if list := p.lists.toCopy(in); list != nil {
		p.lists.hold(list, in)
	} else if shard := p.shardOf(ctx, in); shard != nil {
		s := sidecarAt(in.Name, in.Path, in.Rel[len(shard.Rel):], in.Kind == storage.Link)
		s.Listed = in.Info
		shard.addSidecar(s)
	} else if in.Kind == storage.File {
		in.Opens = p.filter.opensFile(in.Rel)
		p.wait(ctx, &item{Input: in, root: named, guessed: len(p.filter.include) > 0 && !Opens(in.Rel)})
	} else if err := p.dest.Pass(ctx, in); err != nil {
		p.reject(in.Name, err)
	}
}

// shardOf returns the waiting file that an entry is a sidecar of, if that file is opened.
func (p *planner) shardOf(ctx context.Context, in destination.Input) *item {
	shard, isSidecar := checksum.Shard(in.Rel)
	if !isSidecar || in.Kind != storage.File && in.Kind != storage.Link || p.lists.has(in.Path) {
		return nil
	}
	i, found := slices.BinarySearchFunc(p.waiting, shard, func(w *item, rel string) int { return strings.Compare(w.Rel, rel) })
	if !found || !p.waiting[i].Opens {
		return nil
	}
	if in.Kind == storage.Link {
		if exists, _ := isFile(ctx, in.Store, in.Name); !exists {
			return nil
		}
	}
	return p.waiting[i]
}

// wait holds a file back until the walk has passed the names of its sidecars, which sort soon after it.
func (p *planner) wait(ctx context.Context, it *item) {
	last := checksum.Suffixes[len(checksum.Suffixes)-1]
	for len(p.waiting) > 0 {
		if rest, found := strings.CutPrefix(it.Rel, p.waiting[0].Rel); found && rest < last {
			break
		}
		p.send(ctx, p.waiting[0])
		p.waiting = p.waiting[1:]
	}
	p.waiting = append(p.waiting, it)
}
