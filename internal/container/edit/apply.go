package edit

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math"
	"sync"
)

// ErrOrder is the error for an edit that breaks the rules of [Sink].
var ErrOrder = errors.New("an edit is out of order, or lies outside its document")

// Applier is a [Sink] that copies an old stream to a writer, with the edits
// applied. It has the old stream to itself and reads it as far as each edit
// needs, so it holds nothing.
type Applier struct {
	old    pieces
	dst    io.Writer
	out    *bufio.Writer // gathers the short pieces between edits; nil until the first is written
	offset int64         // of the next old byte
	err    error
}

// pieces gives a stream's bytes without copying them.
type pieces interface {
	// next returns from 1 to limit bytes, which are valid until the next call, or an error.
	next(limit int64) ([]byte, error)
	release()
}

const (
	bufferSize = 128 << 10
	longPiece  = 32 << 10 // from here on, a write of its own costs less than a copy
)

var (
	writers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, bufferSize) }}
	readers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, bufferSize) }}
)

// NewApplier returns an Applier, which must be closed.
func NewApplier(dst io.Writer, old io.Reader) *Applier {
	return &Applier{old: newReaderPieces(old), dst: dst}
}

// Edit implements [Sink].
func (a *Applier) Edit(e Edit) error {
	if e.Offset < a.offset || e.Len < 0 {
		a.err = cmp.Or(a.err, ErrOrder)
	}
	a.advance(e.Offset, true)
	a.write(e.New)
	a.advance(e.End(), false)
	return a.err
}

// Settle implements [Sink].
func (a *Applier) Settle(offset int64) error {
	a.advance(offset, true)
	return a.err
}

// Finish writes the rest of the old stream.
func (a *Applier) Finish() error {
	for a.err == nil {
		piece, err := a.old.next(math.MaxInt64)
		if err == io.EOF {
			break
		}
		a.err = err
		a.write(piece)
	}
	if a.err == nil && a.out != nil {
		a.err = a.out.Flush()
	}
	return a.err
}

// Close gives the buffers back. It writes nothing, and may be called again.
func (a *Applier) Close() {
	a.old.release()
	if a.out != nil {
		a.out.Reset(nil)
		writers.Put(a.out)
		a.out = nil
	}
}

// advance copies or drops the old bytes before an offset.
func (a *Applier) advance(offset int64, keep bool) {
	for a.err == nil && a.offset < offset {
		var piece []byte
		piece, a.err = a.old.next(offset - a.offset)
		a.offset += int64(len(piece))
		if keep {
			a.write(piece)
		}
	}
	if a.err == io.EOF {
		a.err = ErrOrder
	}
}

func (a *Applier) write(p []byte) {
	if a.err != nil || len(p) == 0 {
		return
	}
	if a.out == nil {
		a.out = writers.Get().(*bufio.Writer)
		a.out.Reset(a.dst)
	}
	if len(p) < longPiece {
		_, a.err = a.out.Write(p)
		return
	}
	a.err = a.out.Flush()
	if a.err == nil {
		_, a.err = a.dst.Write(p)
	}
}

// readerPieces hands out the bytes of a reader through a pooled buffer.
type readerPieces struct{ *bufio.Reader }

func newReaderPieces(src io.Reader) *readerPieces {
	r := &readerPieces{readers.Get().(*bufio.Reader)}
	r.Reset(src)
	return r
}

func (r *readerPieces) next(limit int64) ([]byte, error) {
	if _, err := r.Peek(1); err != nil {
		return nil, err
	}
	piece, _ := r.Peek(int(min(limit, int64(r.Buffered()))))
	_, _ = r.Discard(len(piece))
	return piece, nil
}

func (r *readerPieces) release() {
	if r.Reader != nil {
		r.Reset(nil)
		readers.Put(r.Reader)
		r.Reader = nil
	}
}
