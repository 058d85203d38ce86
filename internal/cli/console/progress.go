package console

import (
	"context"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Work is what a bar shows.
type Work interface {
	Measure(context.Context) (total int64, known bool)
	Bytes() int64 // that are done
}

const (
	redraw = 100 * time.Millisecond

	// measureWait lets a small job start with its total known.
	measureWait = 20 * time.Millisecond
)

// ShowProgress draws a bar until stop is called. The share done and the time
// left appear once Measure, which runs meanwhile, has found the total.
func (c *Console) ShowProgress(ctx context.Context, work Work) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	total, ended := make(chan int64, 1), make(chan struct{})
	go func() {
		if bytes, known := work.Measure(ctx); known && bytes > 0 {
			total <- bytes
		}
	}()
	select {
	case bytes := <-total:
		c.newBar(bytes)
	case <-time.After(measureWait):
		c.newBar(-1)
	}
	go func() {
		defer close(ended)
		ticks := time.NewTicker(redraw)
		defer ticks.Stop()
		for ctx.Err() == nil {
			select {
			case bytes := <-total:
				c.newBar(bytes)
			case <-ticks.C:
			case <-ctx.Done():
			}
			c.draw(work.Bytes())
		}
		c.Aside(func() { c.bar = nil })
	}()
	return func() { cancel(); <-ended }
}

func (c *Console) newBar(total int64) {
	c.Aside(func() {
		c.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(c.Out), progressbar.OptionShowBytes(true), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(true), progressbar.OptionSetWidth(20), progressbar.OptionSpinnerType(14),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetRenderBlankState(true))
	})
}

func (c *Console) draw(done int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if total := c.bar.GetMax64(); total > 0 {
		done = min(done, total-1) // a full bar draws itself no more
	}
	_ = c.bar.Set64(done)
}
