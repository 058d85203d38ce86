package worker

import (
	"io"
	"sync"

	"github.com/redate/redate/internal/edit"
)

// copyAsEdits is a Document's Src and Dst. What is written before Changing is the
// old text, and only settles it. Each later write replaces all that has been read since the one before.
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
		return len(p), c.replace(p)
	}
	c.passed = min(c.passed+int64(len(p)), c.read)
	return len(p), c.edits.Settle(c.passed)
}

func (c *copyAsEdits) replace(text []byte) error {
	e := edit.Edit{Offset: c.passed, Len: c.read - c.passed, New: text}
	c.passed = c.read
	return c.edits.Edit(e)
}

// end drops what has been read and not written. What has not been read stays.
func (c *copyAsEdits) end() error {
	if !c.changing {
		return nil
	}
	return c.replace(nil)
}
