package pool

import (
	"context"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// committer publishes drafts. Local files go in batches, since one sync of the disk serves many.
type committer struct {
	traits  destination.Traits
	root    string // of a mirror, resolved
	handler Handler
	index   *fixity.Index
	done    func(*draft)

	waiting chan *draft
	open    *semaphore.Weighted // the descriptors of the drafts that wait or are in a batch
	size    int                 // how many of those a batch may have
}

const (
	batchWait    = 50 * time.Millisecond
	maxBatchSize = 512
)

// start runs the batches until stop is called, after the last submit.
func (c *committer) start(ctx context.Context) (stop func()) {
	c.size = min(storage.Descriptors(8), maxBatchSize)
	c.waiting, c.open = make(chan *draft, 2*c.size), semaphore.NewWeighted(int64(2*c.size))
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for first := range c.waiting {
			batch, weight := c.gather(first)
			c.commit(ctx, batch)
			c.open.Release(int64(weight))
		}
	}()
	return func() {
		close(c.waiting)
		<-stopped
	}
}

func (c *committer) weightOf(d *draft) int { return min(len(d.outputs()), c.size) }

func (c *committer) gather(first *draft) (batch []*draft, weight int) {
	batch, weight = []*draft{first}, c.weightOf(first)
	for deadline := time.After(batchWait); weight < c.size; {
		select {
		case d, more := <-c.waiting:
			if !more {
				return batch, weight
			}
			batch, weight = append(batch, d), weight+c.weightOf(d)
		case <-deadline:
			return batch, weight
		}
	}
	return batch, weight
}

// submit takes a draft, sound or not, and calls done for it sooner or later.
func (c *committer) submit(ctx context.Context, d *draft) {
	if d.output == nil || !d.isSound() || !c.isOnDisk() {
		c.commit(ctx, []*draft{d})
		return
	}
	_ = c.open.Acquire(context.WithoutCancel(ctx), int64(c.weightOf(d))) // only a context could fail it
	c.waiting <- d
}

func (c *committer) isOnDisk() bool {
	return c.traits.Store != nil && c.traits.Store.Traits().FileSystem != nil && !c.traits.DryRun
}
