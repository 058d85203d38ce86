package gzpatch

import "math"

// span is an edit, in the positions of the current segment's text. The
// assembly knows this layout.
type span struct {
	from, to int32
	// shift is how far the earlier edits have moved the text just before this one.
	// Only the difference of two shifts has a meaning, so they may wrap.
	shift int32
}

const (
	cellBits = 6
	// An insertion counts as at most this long, so that differences of shifts
	// within a window cannot wrap. No match reaches over it either way, and no
	// block that is patched holds a longer one.
	maxCounted = textSize / 4
)

// shiftMap tells where the old text of a segment, and of its window, lies in the new text.
type shiftMap struct {
	spans []span // in order; the last is no edit, and lies beyond all text
	first int    // the index of the segment's own first edit
	size  int    // of the segment's own text
	// cells holds, for every 1<<cellBits bytes, the first span that ends after their start.
	cells [textSize>>cellBits + 1]int32
}

const beyond = math.MaxInt32 / 2

func (m *shiftMap) reset() {
	m.spans, m.size = append(m.spans[:0], span{from: beyond, to: beyond}), 0
}

// load goes on to the next segment.
func (m *shiftMap) load(seg *segment) {
	last := len(m.spans) - 1
	shift, kept := m.spans[last].shift, m.spans[:0]
	for _, s := range m.spans[:last] {
		s.from, s.to = s.from-int32(m.size), s.to-int32(m.size)
		if s.to > 0 {
			kept = append(kept, s)
		}
	}
	m.first, m.size = len(kept), seg.end-window
	for _, c := range seg.edits {
		kept = append(kept, span{int32(c.from), int32(c.to), shift})
		shift += int32(min(c.size, maxCounted)) - int32(c.to-c.from)
	}
	m.spans = append(kept, span{beyond, beyond, shift})

	cell := 0
	for i, s := range m.spans {
		end := (min(int(s.to), seg.end+1) + 1<<cellBits - 1) >> cellBits
		for ; cell < end; cell++ {
			m.cells[cell] = int32(i)
		}
	}
}

// after returns the first span that ends after pos. Its shift is that of the
// byte at pos, unless the span holds that byte.
func (m *shiftMap) after(pos int) span {
	i := m.cells[pos>>cellBits]
	for int(m.spans[i].to) <= pos {
		i++
	}
	return m.spans[i]
}
