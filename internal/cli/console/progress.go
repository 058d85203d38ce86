package console

import (
	"context"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Progress counts bytes of input.
func (c *Console) Progress(bytes int64) { c.bytes.Add(bytes) }

// Bytes returns the count so far.
func (c *Console) Bytes() int64 { return c.bytes.Load() }

const (
	redraw = 100 * time.Millisecond

	// measureWait lets a small job start with its total known.
	measureWait = 20 * time.Millisecond
)

// ShowProgress draws a bar until stop is called. The share done and the time
// left appear once measure, which runs meanwhile, has found the total.
func (c *Console) ShowProgress(ctx context.Context, measure func(context.Context) (int64, bool)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	total, ended := make(chan int64, 1), make(chan struct{})
	go func() {
		if bytes, known := measure(ctx); known && bytes > 0 {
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
			c.draw()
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

func (c *Console) draw() {
	c.mu.Lock()
	defer c.mu.Unlock()
	done := c.Bytes()
	if total := c.bar.GetMax64(); total > 0 {
		done = min(done, total-1) // a full bar draws itself no more
	}
	_ = c.bar.Set64(done)
}
