package worker

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// committer publishes items. Local files go in batches, since one sync of the disk serves many.
type committer struct {
	*Pool
	store storage.Store // nil unless the outputs are files

	waiting chan *item
	open    *semaphore.Weighted // the descriptors of the items that wait or are in a batch
	size    int                 // how many of those a batch may have
	start   func()              // the batches, at the first item that needs one
	running sync.WaitGroup
}

const (
	batchWait    = 50 * time.Millisecond
	maxBatchSize = 512
)

// startCommits returns a committer. Call stop after the last submit.
func (p *Pool) startCommits(ctx context.Context) *committer {
	c := &committer{Pool: p, store: p.traits.Store, size: min(local.Descriptors(8), maxBatchSize)}
	c.start = sync.OnceFunc(func() {
		c.waiting, c.open = make(chan *item, 2*c.size), semaphore.NewWeighted(int64(2*c.size))
		c.running.Go(func() {
			for first := range c.waiting {
				batch, weight := c.gather(first)
				c.commit(ctx, batch)
				c.open.Release(int64(weight))
			}
		})
	})
	return c
}

func (c *committer) stop() {
	if c.waiting != nil {
		close(c.waiting)
	}
	c.running.Wait()
}

func (c *committer) weightOf(it *item) int { return min(len(it.outputs()), c.size) }

func (c *committer) gather(first *item) (batch []*item, weight int) {
	batch, weight = []*item{first}, c.weightOf(first)
	for deadline := time.After(batchWait); weight < c.size; {
		select {
		case it, more := <-c.waiting:
			if !more {
				return batch, weight
			}
			batch, weight = append(batch, it), weight+c.weightOf(it)
		case <-deadline:
			return batch, weight
		}
	}
	return batch, weight
}

// submit takes an item, failed or not, and finishes it sooner or later.
func (c *committer) submit(ctx context.Context, it *item) {
	if it.output == nil || !it.isOK() || !c.needsSync() {
		c.commit(ctx, []*item{it})
		return
	}
	c.start()
	_ = c.open.Acquire(context.WithoutCancel(ctx), int64(c.weightOf(it))) // only a context could fail it
	c.waiting <- it
}

func (c *committer) needsSync() bool { return c.store != nil && c.store.Traits().NeedsSync }
