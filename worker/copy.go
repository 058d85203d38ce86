package worker

import (
	"bufio"
	"io"
	"sync"

	"github.com/redate/redate/internal/edit"
)

// A Document's Src is a bufio.Reader of this size, as in the first release. bufio.NewReader and
// xml.NewDecoder then add no buffer, in which a job that stops early would lose the text that follows.
const bufferSize = 4 << 10

var buffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, bufferSize) }}

// copyAsEdits is a Document's Dst, and feeds the buffer that is its Src. What is written before Changing
// is the old text, and only settles it. Each later write replaces what the job has surely taken since the one before.
type copyAsEdits struct {
	mu       sync.Mutex // a job may read on one goroutine and write on another
	src      io.Reader
	edits    edit.Sink
	read     int64 // bytes of the old text
	passed   int64 // those of them that are settled or replaced
	changing bool
}

func (c *copyAsEdits) change() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.changing = true
}

func (c *copyAsEdits) Read(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	n, err := c.src.Read(p)
	c.read += int64(n)
	return n, err
}

func (c *copyAsEdits) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.changing {
		return len(p), c.replace(c.read-bufferSize, p)
	}
	c.passed = min(c.passed+int64(len(p)), c.read)
	return len(p), c.edits.Settle(c.passed)
}

// replace puts text in the place of the old bytes up to an offset.
func (c *copyAsEdits) replace(to int64, text []byte) error {
	e := edit.Edit{Offset: c.passed, Len: max(to-c.passed, 0), New: text}
	c.passed = e.End()
	return c.edits.Edit(e)
}

// end drops what the job has taken and not written. The bytes still in the buffer stay, and so do those after them.
func (c *copyAsEdits) end(buffered int) error {
	if !c.changing {
		return nil
	}
	return c.replace(c.read-int64(buffered), nil)
}
