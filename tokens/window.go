package tokens

import (
	"io"
	"math"
)

const (
	readSize = 128 << 10 // small enough to stay in the processor's cache

	reusableSize = 3 << 20 // the largest buffer that is kept for the next document

	// MaxContext is the most that [Scanner.Around] returns on either side.
	MaxContext = 64
)

// window is the part of the stream that is in memory:
//
//	buf[:copied]      already sent on, kept as context
//	buf[copied:pos]   scanned, and still open to edits
//	buf[pos:]         not scanned yet
//
// Nothing at or after pin is sent on, except by an edit.
type window struct {
	src     io.Reader
	buf     []byte
	base    int64 // the stream offset of buf[0]
	pos     int
	pin     int64
	started bool
	eof     bool
	readErr error // held back until the bytes before it are scanned

	utf16      *utf16Stream // nil in any other encoding
	spareUTF16 *utf16Stream // kept for its buffers; may be nil

	splicer
	lines lineCounter
}

func (w *window) reset(dst io.Writer, src io.Reader) {
	if w.utf16 != nil {
		w.utf16.reset()
	}
	*w = window{
		src: src, buf: reusable(w.buf), pin: math.MaxInt64, spareUTF16: w.spareUTF16,
		splicer: splicer{dst: dst, out: w.out[:0]},
	}
}

// reusable empties a buffer, and drops one that an unusual document has grown.
func reusable(b []byte) []byte {
	if cap(b) > reusableSize {
		return nil
	}
	return b[:0]
}

func (w *window) index(offset int64) int   { return int(offset - w.base) }
func (w *window) spanOf(from, to int) Span { return Span{w.base + int64(from), w.base + int64(to)} }

// Pin keeps the stream from offset on in memory and open to edits, in place of
// any earlier pin. The offset must be in the current token or under the current pin.
func (w *window) Pin(offset int64) { w.pin = offset }

// Raw returns the bytes of a span that is pinned or current. They are valid until
// the next call of Next or Around.
func (w *window) Raw(span Span) []byte { return w.buf[w.index(span.Start):w.index(span.End)] }

// discardable returns how many leading bytes are no longer needed, and whether
// dropping them is worth the move of the others.
func (w *window) discardable() (int, bool) {
	n := w.index(min(w.pin, w.base+int64(w.pos))) - MaxLookBack
	return n, n > 0 && n >= len(w.buf)-n
}

// discard sends on the first n bytes and drops them.
func (w *window) discard(n int) {
	w.copyTo(n)
	w.lines.baseColumn = w.placeAt(n).Column - 1
	w.buf = w.buf[:copy(w.buf, w.buf[n:])]
	w.base += int64(n)
	w.pos -= n
	w.copied -= n
}

// grow moves the buffer to a larger one, of at least size bytes. The second
// buffer is the largest reusable one, which saves the copies of a stepwise growth.
func (w *window) grow(size int) {
	next := 2 * readSize
	if cap(w.buf) > 0 {
		next = max(reusableSize, cap(w.buf)+cap(w.buf)/2)
	}
	w.buf = append(make([]byte, 0, max(size, next)), w.buf...)
}

// read appends at least n bytes to the buffer, unless the input ends first.
func (w *window) read(n int) error {
	if w.writeErr != nil {
		return w.writeErr
	}
	start, idle := len(w.buf), 0
	for len(w.buf) < start+n && w.readErr == nil {
		if cap(w.buf)-len(w.buf) < readSize {
			w.grow(start + n + readSize)
		}
		var got int
		got, w.readErr = w.src.Read(w.buf[len(w.buf) : len(w.buf)+readSize])
		w.buf = w.buf[:len(w.buf)+got]
		idle++
		if got > 0 {
			idle = 0
		} else if idle == 100 {
			w.readErr = io.ErrNoProgress
		}
	}
	if w.readErr == io.EOF {
		w.eof = true
	} else if len(w.buf) == start {
		return w.readErr
	}
	return nil
}

// Around returns up to n bytes before and after a pinned span, at most [MaxContext].
func (w *window) Around(span Span, n int) (before, after []byte) {
	n = min(n, MaxContext)
	from, to := w.index(span.Start), w.index(span.End)
	if missing := to + n - len(w.buf); missing > 0 {
		_ = w.read(missing) // the error stays, and the scan meets it
	}
	return w.buf[max(0, from-n):from], w.buf[to:min(len(w.buf), to+n)]
}
