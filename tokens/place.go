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

// longLine is the length from which a line is counted as it is scanned.
const longLine = 32 << 10

// countLongLine returns a length for which the text at pos has no tag and no line end.
// If that is long, it moves the counter past it, so that those bytes are searched only once.
func (w *window) countLongLine() int {
	n := searchFrom(w.buf[w.pos:], '<', '\n', '\r')
	if n >= longLine {
		w.placeAt(w.pos)
		w.lines.offset += int64(n)
		w.lines.column += w.sourceLen(w.buf[w.pos : w.pos+n])
	}
	return n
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

// firstNewline returns the last byte of the first line end that starts in b[:n], or 0.
func firstNewline(b []byte, n int) byte {
	from := searchFrom(b[:n], '\n', '\r', '\r')
	b, n = b[from:], n-from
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
