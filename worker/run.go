package worker

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker/internal/container"
)

// run is a pool at work. A planner feeds tasks to the workers, and they hand
// finished outputs to the committer.
type run struct {
	*Pool
	ctx     context.Context
	handler Handler
	ledger  Ledger
	packer  *container.Packer

	tasks   chan *task
	staged  chan *task
	inOrder chan *task // under Inspect
	ending  sync.Mutex
}

// task is one input on its way.
type task struct {
	storage.Entry
	store   storage.Store
	path    string // resolved
	opens   bool   // it is read for documents, not just copied
	guessed bool   // only a glob speaks for it, so its content has to as well
	sums    []*sidecar
	release func() // of its own lock

	outStore storage.Store
	outName  string

	job     Job
	flawed  bool // a document in it is refused
	info    storage.Info
	output  storage.Output
	stamp   storage.Stamp // of the output
	counted int64         // bytes given to Handler.Progress
	result  Result
	done    chan struct{}
}

// queued is how far the planner may run ahead of the oldest unfinished task, under Inspect,
// and of the workers otherwise.
const queued = 256

// Run works through the inputs. A bad one is reported to the handler and stops
// no other. ledger may be nil. The error is the context's, or wraps [ErrLocked].
func (p *Pool) Run(ctx context.Context, handler Handler, ledger Ledger) error {
	r := &run{
		Pool: p, ctx: ctx, handler: handler, ledger: ledger, packer: container.NewPacker(p.config.Jobs, p.config.Level),
		tasks: make(chan *task, queued), staged: make(chan *task, batchSize()), inOrder: make(chan *task, queued),
	}
	var workers, closers errgroup.Group
	workers.Go(func() error {
		defer close(r.tasks)
		defer close(r.inOrder)
		return (&planner{Pool: p, ctx: ctx, emit: r.admit}).plan()
	})
	for range p.config.Jobs {
		workers.Go(func() error {
			for t := range r.tasks {
				r.work(t)
			}
			return nil
		})
	}
	closers.Go(func() error { r.commitBatches(); return nil })
	closers.Go(func() error {
		for t := range r.inOrder {
			<-t.done
			r.report(t)
		}
		return nil
	})
	err := workers.Wait()
	close(r.staged)
	_ = closers.Wait()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

func (r *run) admit(t *task) {
	if r.config.Mode == Inspect {
		t.done = make(chan struct{})
		r.inOrder <- t
	}
	if t.result.Err != nil {
		r.finish(t)
	} else {
		r.tasks <- t
	}
}

func (r *run) work(t *task) {
	if t.fail(r.ctx.Err()) || r.isDone(t) || t.fail(r.process(t)) {
		r.finish(t)
		return
	}
	if _, isLocal := t.outStore.(storage.Local); isLocal && t.output != nil {
		r.staged <- t
	} else {
		r.commit([]*task{t})
	}
}

// fail records an error, if there is one, and reports whether the task has failed.
func (t *task) fail(err error) bool {
	if err != nil && t.result.Err == nil {
		t.result.Outcome, t.result.Err = Failed, err
	}
	return t.result.Err != nil
}

func (r *run) finish(t *task) {
	for _, output := range t.outputs() {
		output.Discard()
	}
	if t.release != nil {
		t.release()
	}
	if rest := t.info.Stamp.Size - t.counted; rest > 0 {
		r.handler.Progress(rest)
	}
	if t.done != nil {
		close(t.done)
	} else {
		r.report(t)
	}
}

func (r *run) report(t *task) {
	r.ending.Lock()
	defer r.ending.Unlock()
	t.result.Name = t.Name
	if t.job != nil {
		t.job.End(t.result)
	}
	if t.result.Outcome != Failed || r.ctx.Err() == nil { // an interruption is not the input's fault
		r.handler.Finished(t.result)
	}
}

// Measure adds up the sizes of the inputs in Config.Paths, beside the run. It
// returns false if they cannot be known.
func (p *Pool) Measure(ctx context.Context) (bytes int64, known bool) {
	known = p.config.Listed == nil
	if known {
		_ = (&planner{Pool: p, ctx: ctx, dry: true, emit: func(t *task) {
			if info, err := t.stat(ctx); t.result.Err == nil && err == nil {
				bytes, known = bytes+info.Stamp.Size, known && info.Kind == storage.File
			}
		}}).plan()
	}
	return bytes, known && ctx.Err() == nil
}

func (t *task) stat(ctx context.Context) (storage.Info, error) {
	switch {
	case t.Info != nil:
		return *t.Info, nil
	case t.store == nil:
		return storage.Info{Kind: storage.Special}, nil
	}
	return t.store.Stat(ctx, t.Name)
}
