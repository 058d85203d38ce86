package gzpatch

import (
	"io"
	"sync/atomic"
)

// output runs the patcher, on the caller's goroutine or on one of its own.
type output struct {
	dst     io.Writer
	format  Format
	patcher *patcher // nil until the first segment

	// The channels are nil unless there is a goroutine.
	queue   chan *segment
	done    chan struct{}
	stopped atomic.Bool // the goroutine only releases what it gets
	err     error       // the goroutine's; it is set before stopped
}

// write patches a segment and releases it. With inBackground it starts the
// goroutine, which then does so for all later segments too.
func (o *output) write(seg *segment, inBackground bool) error {
	if o.patcher == nil {
		o.patcher = newPatcher(o.dst, o.format)
	}
	if inBackground && o.queue == nil {
		o.queue, o.done = make(chan *segment, segmentsAhead), make(chan struct{})
		go o.work()
	}
	if o.queue == nil {
		defer seg.release()
		return o.patcher.patch(seg)
	}
	o.queue <- seg
	if o.stopped.Load() {
		return o.err
	}
	return nil
}

func (o *output) work() {
	defer close(o.done)
	for seg := range o.queue {
		if !o.stopped.Load() {
			o.err = o.patcher.patch(seg)
			o.stopped.CompareAndSwap(false, o.err != nil)
		}
		seg.release()
	}
}

func (o *output) wait() {
	if o.queue != nil {
		close(o.queue)
		<-o.done
		o.queue = nil
	}
}

// finish completes the output after the last segment, and returns the sum of the new text.
func (o *output) finish() (Sum, error) {
	o.wait()
	if o.err != nil {
		return Sum{}, o.err
	}
	return o.patcher.members.finish()
}

func (o *output) release() {
	o.stopped.Store(true)
	o.wait()
	if o.patcher != nil {
		o.patcher.release()
	}
}
