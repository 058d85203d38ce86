// Package spool buffers bytes in memory up to a limit, and beyond it in a
// temporary file that has no name.
package spool

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
)

// Buffer is a growing sequence of bytes. Close empties it for another use.
type Buffer struct {
	Limit int    // the most bytes to keep in memory
	Dir   string // where the file goes; empty for the system's temporary directory

	file   *os.File
	onDisk int64
	tail   []byte // what follows the bytes on disk
}

// Len returns the number of bytes written.
func (b *Buffer) Len() int64 { return b.onDisk + int64(len(b.tail)) }

func (b *Buffer) Write(p []byte) (int, error) {
	if len(b.tail)+len(p) > b.Limit {
		if err := b.spill(b.tail); err != nil {
			return 0, err
		}
		b.tail = b.tail[:0]
		if len(p) > b.Limit {
			return len(p), b.spill(p)
		}
	}
	if need := len(b.tail) + len(p); need > cap(b.tail) {
		b.tail = append(make([]byte, 0, min(2*need, b.Limit)), b.tail...)
	}
	b.tail = append(b.tail, p...)
	return len(p), nil
}

// Grow makes room in memory for n more bytes.
func (b *Buffer) Grow(n int) { b.tail = slices.Grow(b.tail, n) }

func (b *Buffer) spill(p []byte) (err error) {
	if b.file == nil {
		b.file, err = TempFile(b.Dir)
		if err != nil {
			return &Error{err}
		}
	}
	if _, err := b.file.WriteAt(p, b.onDisk); err != nil {
		return &Error{err}
	}
	b.onDisk += int64(len(p))
	return nil
}

// TempFile returns a file without a name, in dir or else in the system's temporary directory.
func TempFile(dir string) (*os.File, error) {
	f, err := os.CreateTemp(dir, ".redate-tmp-spool-")
	if err == nil {
		_ = os.Remove(f.Name()) // Windows does not remove an open file, so [Remove] tries again
	}
	return f, err
}

// Remove ends a file from [TempFile].
func Remove(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

// Error is a failure of the temporary file.
type Error struct{ Err error }

func (e *Error) Error() string {
	return fmt.Sprintf("no room in a temporary file (see TMPDIR): %v", e.Err)
}
func (e *Error) Unwrap() error { return e.Err }

// Truncate forgets all but the first n bytes.
func (b *Buffer) Truncate(n int64) {
	b.onDisk = min(b.onDisk, n)
	b.tail = b.tail[:n-b.onDisk]
}

// ReadAt implements [io.ReaderAt].
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < b.onDisk {
		n, err = b.file.ReadAt(p[:min(int64(len(p)), b.onDisk-offset)], offset)
		if err != nil {
			return n, &Error{err}
		}
	}
	if from := offset + int64(n) - b.onDisk; from >= 0 && from <= int64(len(b.tail)) {
		n += copy(p[n:], b.tail[from:])
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// Reader returns the bytes written so far.
func (b *Buffer) Reader() io.ReadSeeker {
	if b.onDisk == 0 {
		return bytes.NewReader(b.tail)
	}
	return io.NewSectionReader(b, 0, b.Len())
}

// WriteTo copies the bytes to w, and keeps them.
func (b *Buffer) WriteTo(w io.Writer) (int64, error) { return io.Copy(w, b.Reader()) }

// Close removes the file and keeps the memory.
func (b *Buffer) Close() {
	if b.file != nil {
		Remove(b.file)
	}
	b.file, b.onDisk, b.tail = nil, 0, b.tail[:0]
}
