package pool

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// queued is how far the planner may run ahead of the oldest unfinished input, under Inspect,
// and of the workers otherwise.
const queued = 256

// run joins the stages.
type run struct {
	traits    destination.Traits
	memory    memory
	transfer  transfer
	committer *committer
	herald    *herald
	headroom  headroom
}

// Run works through the inputs, once. A bad one is reported to the handler and
// stops no other. ledger may be nil. The error is the context's, or wraps
// [ErrLocked], or tells what could not be done after the last input.
func (p *Pool) Run(ctx context.Context, handler Handler, ledger Ledger) error {
	c, traits := &p.config, p.dest.Traits()
	p.herald.handler = handler
	index := &fixity.Index{Part: p.where.Split.Label(), Stale: func(name, reason string) {
		p.herald.note(Notice{Kind: destination.Stale, Name: name, Reason: reason})
	}}
	r := &run{traits: traits, herald: &p.herald, memory: newMemory(ledger, c, traits, index)}
	r.transfer = transfer{
		dest: p.dest, traits: traits, guard: p.guard, backups: p.backups, index: index, handler: handler,
		packer: codec.NewPacker(c.Jobs, c.Level), stdin: c.Stdin, selects: p.filter.opensMember, undoing: c.Undoing,
	}
	r.committer = &committer{traits: traits, root: storage.Resolve(c.Output), handler: handler, index: index, done: func(d *draft) { r.finish(ctx, d) }}

	finder := newListFinder(index, p.filter, traits)
	planner := p.newPlanner(p.dest, finder, nil)
	planErr := r.work(ctx, planner, min(c.Jobs, storage.Descriptors(16)))
	var listErr error
	if finder != nil && ctx.Err() == nil {
		listErr = listWriter{p.dest, p.backups, r.committer, finder, p.trees, ledger != nil}.finish(ctx)
	}
	finishErr := p.dest.Finish(ctx, destination.Survey{Doubt: cmp.Or(planErr, planner.doubt), Failed: p.herald.failed})
	return cmp.Or(ctx.Err(), errors.Join(planErr, listErr, finishErr))
}

// work returns when each planned input has its result.
func (r *run) work(ctx context.Context, planner *planner, jobs int) error {
	drafts, inOrder := make(chan *draft, queued), make(chan *draft, queued)
	planner.emit = func(it *item) {
		r.headroom.count()
		d := newDraft(it)
		if !r.traits.Writes {
			d.finished = make(chan struct{})
			inOrder <- d
		}
		drafts <- d
	}
	stop := r.committer.start(ctx)
	var workers, reporter errgroup.Group
	workers.Go(func() error {
		defer close(drafts)
		defer close(inOrder)
		return planner.plan(ctx)
	})
	for range jobs {
		workers.Go(func() error {
			for d := range drafts {
				r.do(ctx, d)
			}
			return nil
		})
	}
	reporter.Go(func() error {
		for d := range inOrder {
			<-d.finished
			r.herald.report(d, ctx.Err() != nil)
		}
		return nil
	})
	err := workers.Wait()
	stop()
	_ = reporter.Wait() // it has no error
	return err
}

func (r *run) do(ctx context.Context, d *draft) {
	d.fail(ctx.Err())
	if d.isSound() {
		r.memory.skip(ctx, d)
	}
	if !d.isSound() || d.result.Outcome == Skipped {
		r.finish(ctx, d)
		return
	}
	d.fail(r.transfer.fill(ctx, d))
	r.committer.submit(ctx, d)
}

// finish gives back all that a draft holds, and reports it.
func (r *run) finish(ctx context.Context, d *draft) {
	r.memory.record(d)
	d.discard()
	if !d.result.Published {
		for _, kept := range d.backups {
			r.transfer.backups.Drop(ctx, kept)
		}
	}
	d.item.root.leave()
	if rest := d.info.Stamp.Size - d.counted; rest > 0 {
		r.transfer.handler.Progress(rest)
	}
	if d.finished != nil {
		close(d.finished)
	} else {
		r.herald.report(d, ctx.Err() != nil)
	}
}
