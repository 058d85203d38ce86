package codec

import (
	"bufio"
	"bytes"
	"io"
	"sync"

	"github.com/redate/redate/internal/container/edit"
)

// HeadSize is how many bytes it takes to recognize a format or a content.
const HeadSize = 512

// A small buffer serves to look ahead; large reads go past it.
var (
	smallBuffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 4<<10) }}
	largeBuffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 128<<10) }}
	scratches    = sync.Pool{New: func() any { return new([128 << 10]byte) }}
)

func borrow(pool *sync.Pool, src io.Reader) *bufio.Reader {
	b := pool.Get().(*bufio.Reader)
	b.Reset(src)
	return b
}

func giveBack(pool *sync.Pool, b *bufio.Reader) {
	b.Reset(nil)
	pool.Put(b)
}

// Cursor is a reader that can look ahead, and knows its offset. It repeats its
// first error, so that one which a job has swallowed is met again.
type Cursor struct {
	src    *bufio.Reader
	Offset int64
	err    error
}

func NewCursor(src io.Reader) *Cursor { return &Cursor{src: borrow(&smallBuffers, src)} }

func (c *Cursor) Close() { giveBack(&smallBuffers, c.src) }

// Head returns the next HeadSize bytes, or as many as there are, without consuming them.
func (c *Cursor) Head() ([]byte, error) {
	if c.err != nil && c.err != io.EOF {
		head, _ := c.src.Peek(min(HeadSize, c.src.Buffered()))
		return head, c.err
	}
	head, err := c.src.Peek(HeadSize)
	if err == io.EOF {
		return head, nil
	}
	c.err = err
	return head, err
}

func (c *Cursor) Read(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.src.Read(p)
		c.Offset += int64(n)
	}
	return n, c.err
}

// SkipTo reads up to an offset, or gives io.EOF. What it has read is settled, unless edits is nil.
func (c *Cursor) SkipTo(offset int64, edits edit.Sink) error {
	scratch := scratches.Get().(*[128 << 10]byte)
	defer scratches.Put(scratch)
	for c.Offset < offset {
		_, err := c.Read(scratch[:min(offset-c.Offset, int64(len(scratch)))])
		if err != nil && (err != io.EOF || c.Offset < offset) {
			return err
		}
		if edits == nil {
			continue
		}
		if err := edits.Settle(c.Offset); err != nil {
			return err
		}
	}
	return nil
}

// Drain is SkipTo for the whole rest.
func (c *Cursor) Drain(edits edit.Sink) error {
	const farthest = 1<<63 - 1
	if err := c.SkipTo(farthest, edits); err != io.EOF {
		return err
	}
	return nil
}

func IsZero(b []byte) bool { return bytes.Count(b, []byte{0}) == len(b) }
