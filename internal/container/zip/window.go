package zip

import (
	"io"
	"slices"
)

// window reads a file by offsets. It keeps one stretch in memory, so that small
// neighbours, such as a zip member's header, data and descriptor, cost one read.
type window struct {
	file io.ReaderAt
	at   int64
	data []byte
}

const minWindow, maxWindow = 4 << 10, 128 << 10

// move makes the window hold the n bytes at an offset, as far as it can. No ReadAt may be under way.
func (w *window) move(offset, n int64) error {
	n = min(n, maxWindow)
	if w.holds(offset, n) {
		return nil
	}
	size := int(max(n, minWindow))
	w.at, w.data = offset, slices.Grow(w.data[:0], size)[:size]
	got, err := w.file.ReadAt(w.data, offset)
	w.data = w.data[:got]
	if err == io.EOF {
		return nil
	}
	return err
}

func (w *window) holds(offset, n int64) bool {
	return w.at <= offset && offset+n <= w.at+int64(len(w.data))
}

func (w *window) ReadAt(p []byte, offset int64) (int, error) {
	if w.holds(offset, int64(len(p))) {
		return copy(p, w.data[offset-w.at:]), nil
	}
	return w.file.ReadAt(p, offset)
}
