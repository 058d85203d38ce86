package verify

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	windowSize = 128 << 10
	// largestWindow has room for the longest tag or value that redate rewrites.
	largestWindow = 32 << 20
)

// window is the part of a document that is being compared.
//
//	buf: | passed | rest |
//	              ^at
type window struct {
	src io.Reader
	buf []byte
	at  int
	err error // io.EOF at the end

	counted int   // how much of buf comes before place
	place   place // moved on by [window.here]
}

// place counts from 1, and its columns are bytes.
type place struct{ line, column int }

func (p place) after(raw []byte) place {
	if lines := bytes.Count(raw, []byte("\n")); lines > 0 {
		return place{p.line + lines, len(raw) - bytes.LastIndexByte(raw, '\n')}
	}
	return place{p.line, p.column + len(raw)}
}

func (w *window) reset(src io.Reader) {
	if cap(w.buf) != windowSize {
		w.buf = make([]byte, 0, windowSize)
	}
	*w = window{src: src, buf: w.buf[:0], place: place{1, 1}}
}

func (w *window) rest() []byte { return w.buf[w.at:] }

// here returns the place of the rest.
func (w *window) here() place {
	w.place, w.counted = w.place.after(w.buf[w.counted:w.at]), w.at
	return w.place
}

// fill lengthens the rest. It reports false at the end of the document, and for a rest of the largest size.
func (w *window) fill() bool {
	if w.err != nil || len(w.rest()) >= largestWindow {
		return false
	}
	w.here()
	w.buf, w.at, w.counted = append(w.buf[:0], w.rest()...), 0, 0
	had := len(w.buf)
	w.buf = slices.Grow(w.buf, had)
	for w.err == nil && len(w.buf) < cap(w.buf) {
		var n int
		n, w.err = w.src.Read(w.buf[len(w.buf):cap(w.buf)])
		w.buf = w.buf[:len(w.buf)+n]
	}
	return len(w.buf) > had
}

func (w *window) failure() error {
	if w.err == io.EOF {
		return nil
	}
	return w.err
}

// commonLength returns how many bytes two slices share at their start.
func commonLength(a, b []byte) (n int) {
	limit := min(len(a), len(b))
	for _, step := range [...]int{512, 32, 1} {
		for n+step <= limit && bytes.Equal(a[n:n+step], b[n:n+step]) {
			n += step
		}
	}
	return n
}

// narrowed reads UTF-16 as UTF-8, and any other text as it is. order is nil for that other text.
func narrowed(src *bufio.Reader) (_ io.Reader, order binary.ByteOrder) {
	switch head, _ := src.Peek(2); { // a later read meets the same error
	case len(head) < 2:
	case string(head) == "\xff\xfe", head[0] != 0 && head[1] == 0:
		order = binary.LittleEndian
	case string(head) == "\xfe\xff", head[0] == 0 && head[1] != 0:
		order = binary.BigEndian
	}
	if order == nil {
		return src, nil
	}
	return &utf16Reader{src: src, order: order}, order
}

// utf16Reader hides no difference, as the usual decoders do. A lone surrogate
// or an odd last byte comes as 0xff, which UTF-8 never has, and then its own bytes.
type utf16Reader struct {
	src   *bufio.Reader
	order binary.ByteOrder
	ready bytes.Buffer
}

func (r *utf16Reader) Read(p []byte) (int, error) {
	if r.ready.Len() > 0 {
		return r.ready.Read(p)
	}
	raw, err := r.src.Peek(r.src.Size())
	text, at := r.ready.AvailableBuffer(), 0
	for ; at+4 <= len(raw) || err != nil && at+2 <= len(raw); at += 2 {
		unit := rune(r.order.Uint16(raw[at:]))
		if !utf16.IsSurrogate(unit) {
			text = utf8.AppendRune(text, unit)
		} else if at+4 <= len(raw) && utf16.DecodeRune(unit, rune(r.order.Uint16(raw[at+2:]))) != utf8.RuneError {
			at += 2
			text = utf8.AppendRune(text, utf16.DecodeRune(unit, rune(r.order.Uint16(raw[at:]))))
		} else {
			text = append(text, 0xff, 0x80|byte(unit>>6&0x3f), 0x80|byte(unit&0x3f))
		}
	}
	if err != nil && at < len(raw) {
		text, at = append(text, 0xff, 0xff, raw[at]), at+1
	}
	_, _ = r.src.Discard(at) // it has been peeked
	if r.ready.Write(text); err != nil && err != io.EOF || len(text) == 0 {
		return 0, err
	}
	return r.ready.Read(p)
}
