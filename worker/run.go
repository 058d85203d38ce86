package worker

import (
	"cmp"
	"context"
	"errors"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// A run of many inputs keeps little memory and leaves some garbage for each, so Go would collect every
// few hundred files. A block that is never written to counts for the collector, and takes up no RAM.
const manyInputs = 1000

// Run works through the inputs, once. A bad one is reported to the handler and stops no other. The error
// is the context's, or wraps flock.ErrHeld, or tells what could not be done after the last input.
func (p *Pool) Run(ctx context.Context, handler Handler, resume Resume) error {
	c := &p.config
	p.skips = newSkipCache(resume, c, p.dest)
	p.handler, p.seals, p.packer = handler, p.newKeeper(p.dest, c.ChecksSeals, p.skips.cache()), codec.NewPacker(c.Jobs, c.Level)
	p.budget = storage.NewBudget(c.Jobs)
	plan := &planner{Pool: p, dest: p.dest, seals: p.seals}
	planErr := p.work(ctx, plan)
	p.Links = plan.links
	listErr := p.finishLists(ctx)
	finishErr := p.dest.Finish(ctx, destination.Survey{Incomplete: cmp.Or(planErr, plan.incompleteErr), Failed: p.failed, WithoutDocuments: plan.withoutDocuments})
	return cmp.Or(ctx.Err(), errors.Join(planErr, listErr, finishErr))
}

// work returns when each planned input has its result.
func (p *Pool) work(ctx context.Context, plan *planner) error {
	commits := p.startCommits(ctx)
	defer commits.stop()
	var inOrder func(*item)
	if !p.traits.Writes {
		inOrder = func(it *item) { <-it.finished; p.report(ctx, it) }
	}
	queue := NewQueue(func(it *item) { p.do(ctx, it, commits) }, inOrder)
	defer queue.Wait()
	var count int
	plan.emit = func(it *item) {
		if count++; count == manyInputs && !p.isRemote(it) {
			p.headroom = make([]byte, 8<<20)
		}
		if inOrder != nil {
			it.finished = make(chan struct{})
		}
		queue.Add(it, p.config.Jobs, p.isRemote(it))
	}
	return plan.all(ctx)
}

// isRemote reports an item that is read or written by requests.
func (p *Pool) isRemote(it *item) bool { return isRemote(it.Store) || isRemote(p.traits.Store) }

func isRemote(store storage.Store) bool { return store != nil && store.Traits().IsRemote }

// costOf returns the memory that an item's remote input and output take.
func (p *Pool) costOf(ctx context.Context, it *item) (bytes int64) {
	size := it.size(ctx)
	if isRemote(it.Store) {
		bytes += storage.ReadCost(size)
	}
	if p.traits.Codec == codec.Plain {
		size *= 8 // as XML is usually compressed
	}
	if isRemote(p.traits.Store) {
		bytes += storage.WriteCost(size)
	}
	return bytes
}

// do takes a planned item up to its commit.
func (p *Pool) do(ctx context.Context, it *item, commits *committer) {
	it.fail(ctx.Err())
	if !it.isOK() || p.skips.skip(ctx, it, p.seals) {
		p.finish(ctx, it)
		return
	}
	if p.isRemote(it) {
		defer p.budget.Reserve(p.costOf(ctx, it))()
	}
	it.fail(p.transfer(ctx, it))
	commits.submit(ctx, it)
}

// finishLists publishes the checksum lists, after the last of the files that they name.
func (p *Pool) finishLists(ctx context.Context) error {
	commits := p.startCommits(ctx)
	defer commits.stop()
	return p.seals.Finish(ctx, func(c fixity.Copy) {
		it := &item{Input: c.Input, outputName: c.Name, info: c.Info, output: c.Output, hasNewSums: c.Differs}
		it.result.Outcome = Copied
		if c.Output == nil {
			it.result.Outcome = Skipped
		}
		it.fail(c.Err)
		commits.submit(ctx, it)
	})
}

// finish gives back all that an item holds, and reports it.
func (p *Pool) finish(ctx context.Context, it *item) {
	p.skips.record(it)
	var published *storage.Stamp
	if it.result.Published {
		published = &it.stamp
	}
	it.seals.End(ctx, it.isOK(), published)
	if it.hasNewSums && it.result.Published {
		p.config.Notify(storage.Notice{Kind: storage.ChecksumsReplaced, Name: it.outputName})
	}
	for _, output := range it.outputs() {
		output.Discard()
	}
	if !it.result.Published {
		for _, kept := range it.backups {
			kept.Drop(ctx)
		}
	}
	it.root.leave()
	p.bytes.Add(max(0, it.info.Stamp.Size-it.counted))
	if it.finished != nil {
		close(it.finished)
	} else {
		p.report(ctx, it)
	}
}

// report ends an item's task. An interruption is not the input's fault, and is not reported as its failure.
func (p *Pool) report(ctx context.Context, it *item) {
	p.reporting.Lock()
	defer p.reporting.Unlock()
	it.result.Name = it.Name
	if it.task != nil {
		it.task.End(it.result)
	}
	if it.result.Outcome == Failed && it.outputName != "" {
		p.failed = append(p.failed, it.outputName)
	}
	if it.result.Outcome != Failed || ctx.Err() == nil {
		p.handler.Finished(it.result)
	}
}
