package tokens

import "bytes"

// Place is a position in the source. Both numbers count from 1, and columns
// count bytes of the source's own encoding.
type Place struct{ Line, Column int64 }

// lineCounter is a known place in the window. It moves to each place that is
// asked for, so it is quickest when those come in order.
type lineCounter struct {
	offset  int64
	line    int64 // line ends before offset
	column  int64 // source bytes between the last line end and offset
	newline byte  // what the first line end ends with: CR alone, or LF

	baseColumn int64 // what column is at the window's first byte
}

func (w *window) placeAt(i int) Place {
	if i < w.index(w.lines.offset) {
		w.uncountLines(i)
	}
	w.countLines(i)
	return Place{w.lines.line + 1, w.lines.column + 1}
}

// placeHere first settles the places of the open elements, so that the counter need not go back for them.
func (s *Scanner) placeHere() Place {
	_ = s.open.save(&s.window) // the next refill meets the same limit
	return s.placeAt(s.pos)
}

func (w *window) countLines(to int) {
	c := &w.lines
	from := w.index(c.offset)
	if to <= from {
		return
	}
	b := w.buf[from:to]
	c.offset += int64(len(b))
	if c.newline == 0 {
		c.newline = firstNewline(w.buf[from:], len(b))
	}
	if c.newline != 0 {
		if n := bytes.Count(b, []byte{c.newline}); n > 0 {
			c.line += int64(n)
			c.column = 0
			b = b[lastIndex(b, c.newline)+1:]
		}
	}
	c.column += w.sourceLen(b)
}

// uncountLines moves the counter back.
func (w *window) uncountLines(to int) {
	c := &w.lines
	b := w.buf[to:w.index(c.offset)]
	c.offset -= int64(len(b))
	n := 0
	if c.newline != 0 {
		n = bytes.Count(b, []byte{c.newline})
	}
	if n == 0 {
		c.column -= w.sourceLen(b)
		return
	}
	c.line -= int64(n)
	start := lastIndex(w.buf[:to], c.newline) + 1
	c.column = w.sourceLen(w.buf[start:to])
	if start == 0 {
		c.column += c.baseColumn
	}
}

// lastIndex is bytes.LastIndexByte, which alone would crawl through long lines byte by byte.
func lastIndex(b []byte, c byte) int {
	for _, step := range [...]int{1024, 64} {
		for len(b) > step && bytes.IndexByte(b[len(b)-step:], c) < 0 {
			b = b[:len(b)-step]
		}
	}
	return bytes.LastIndexByte(b, c)
}

// firstNewline returns the last byte of the first line end that starts in b[:n], or 0.
func firstNewline(b []byte, n int) byte {
	lf := bytes.IndexByte(b[:n], '\n')
	if lf >= 0 {
		n = lf
	}
	cr := bytes.IndexByte(b[:n], '\r')
	switch {
	case cr >= 0 && cr+1 < len(b) && b[cr+1] != '\n':
		return '\r'
	case cr >= 0 || lf >= 0:
		return '\n'
	}
	return 0
}

func (w *window) sourceLen(b []byte) int64 {
	if w.utf16 != nil {
		return utf16Len(b)
	}
	return int64(len(b))
}
