package codec

import (
	"bytes"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"

	"github.com/redate/redate/internal/container/gzpatch"
)

const (
	blockSize = 1 << 20
	history   = 8 << 10 // priming with all 32 KiB that deflate can reach costs 2% in time and saves 0.2% in size
)

// block is a piece of a deflate stream. The cuts are fixed, so the output does
// not depend on who compresses what.
type block struct {
	data    []byte // the end of the block before, then this one's own bytes
	primed  int    // the length of the former
	packed  bytes.Buffer
	pending chan struct{}
}

var blocks = sync.Pool{New: func() any { return &block{data: make([]byte, 0, history+blockSize)} }}

// deflateWriter writes one deflate stream, on every core that the packer can
// spare. pgzip does the like, but with a budget for each writer: its memory
// would grow with the square of the cores, or one last shard would run alone.
type deflateWriter struct {
	packer  *Packer
	dst     io.Writer
	filling *block
	queue   []*block // each holds one of the packer's spare places
	err     error
}

func newDeflateWriter(p *Packer, dst io.Writer, _ gzpatch.Header) io.WriteCloser {
	return &deflateWriter{packer: p, dst: dst}
}

func newBlock(before []byte) *block {
	b := blocks.Get().(*block)
	b.data, b.primed = append(b.data[:0], before...), len(before)
	return b
}

func (w *deflateWriter) Write(p []byte) (int, error) {
	if w.filling == nil {
		w.filling = newBlock(nil)
	}
	for rest := p; w.err == nil; {
		b := w.filling
		n := min(len(rest), b.primed+blockSize-len(b.data))
		b.data, rest = append(b.data, rest[:n]...), rest[n:]
		if len(rest) == 0 {
			return len(p), nil
		}
		w.filling = newBlock(b.data[len(b.data)-history:])
		w.submit(b)
	}
	return 0, w.err
}

func (w *deflateWriter) submit(b *block) {
	for len(w.queue) > 0 && isClosed(w.queue[0].pending) {
		w.writeOldest()
	}
	for !w.packer.spare.TryAcquire(1) {
		if len(w.queue) == 0 {
			w.packer.compress(b, false)
			w.write(b)
			return
		}
		w.writeOldest()
	}
	b.pending = make(chan struct{})
	w.queue = append(w.queue, b)
	go func() {
		w.packer.compress(b, false)
		close(b.pending)
	}()
}

func isClosed(c chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func (w *deflateWriter) writeOldest() {
	<-w.queue[0].pending
	w.write(w.queue[0])
	w.queue = w.queue[1:]
	w.packer.spare.Release(1)
}

func (w *deflateWriter) write(b *block) {
	if w.err == nil {
		_, w.err = w.dst.Write(b.packed.Bytes())
	}
	blocks.Put(b)
}

func (w *deflateWriter) Close() error {
	if w.filling == nil {
		w.filling = newBlock(nil)
	}
	w.packer.compress(w.filling, true)
	for len(w.queue) > 0 {
		w.writeOldest()
	}
	w.write(w.filling)
	return w.err
}

// compress cannot fail: it writes to memory.
func (p *Packer) compress(b *block, last bool) {
	z := p.deflaters.Get().(*flate.Writer)
	defer p.deflaters.Put(z)
	b.packed.Reset()
	z.ResetDict(&b.packed, b.data[:b.primed])
	_, _ = z.Write(b.data[b.primed:])
	if last {
		_ = z.Close()
	} else {
		_ = z.Flush() // ends on a byte boundary, where the next block can begin
	}
}
