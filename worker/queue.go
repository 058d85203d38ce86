package worker

import (
	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// queued is how far a [Queue] may run ahead: of the workers, and of the oldest item that is still to be reported.
const queued = 256

// Queue is an errgroup of workers for items that come one after another.
type Queue[T any] struct {
	do      func(T)
	group   errgroup.Group
	workers int
	waiting chan T
	inOrder chan T // nil without a report
}

// NewQueue returns a queue whose workers call do. report, which may be nil, is
// called for one item after another, in their order; it must wait until the item is done.
func NewQueue[T any](do, report func(T)) *Queue[T] {
	q := &Queue[T]{do: do, waiting: make(chan T, queued)}
	if report != nil {
		q.inOrder = make(chan T, queued)
		q.drain(q.inOrder, report)
	}
	return q
}

func (q *Queue[T]) drain(items chan T, take func(T)) {
	q.group.Go(func() error {
		for it := range items {
			take(it)
		}
		return nil
	})
}

// Add takes an item of a run on so many cores. Remote items get more workers, since those mostly wait.
func (q *Queue[T]) Add(it T, jobs int, isRemote bool) {
	if isRemote {
		jobs = max(jobs, storage.InFlight)
	}
	if q.workers < min(jobs, local.Descriptors(16)) {
		q.workers++
		q.drain(q.waiting, q.do)
	}
	if q.inOrder != nil {
		q.inOrder <- it
	}
	q.waiting <- it
}

// Wait comes after the last item.
func (q *Queue[T]) Wait() {
	if close(q.waiting); q.inOrder != nil {
		close(q.inOrder)
	}
	_ = q.group.Wait() // an item keeps its own error, and stops no other
}
