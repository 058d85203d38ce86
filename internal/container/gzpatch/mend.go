package gzpatch

// token is a literal or a match, for the output.
type token struct {
	dist  uint16 // 0 for a literal
	value uint16 // the literal, or the match's length
}

// repair replaces the steps first to last of a block. Step i is match i with the
// literals before it. One more step holds the literals after the last match.
type repair struct {
	first, last int
	tokens      int // where its tokens end in mended.tokens; they follow those of the repair before
}

// mended is what a block needs for its edits, besides the distances that were changed in place.
type mended struct {
	repairs   []repair
	tokens    []token
	lacksCode bool // a token has no code in the block
}

// mender fits the tokens of one coded block to the new text.
type mender struct {
	mended
	text   *newText
	shifts *shiftMap
	parser parser

	seg      *segment
	part     *part
	start    int   // where the block begins in the new text
	origin   int32 // plus a shift, it turns an old position into a position of the new text
	repaired int   // how much new text the repairs cover

	next, stop int // the block's edits that no repair has passed are shifts.spans[next:stop]
}

// maxJoined is the most steps that one repair takes on, since it tries the distances of them all.
const maxJoined = 8

func (m *mender) reset(text *newText, shifts *shiftMap) {
	m.text, m.shifts = text, shifts
	m.parser.reset(text)
}

// mend finds what a block needs whose new text lies from start to the end of
// m.text. It reports false if that is too much to pay.
func (m *mender) mend(seg *segment, pt *part, edits share, start int) bool {
	m.mended = mended{repairs: m.repairs[:0], tokens: m.tokens[:0]}
	m.seg, m.part, m.start, m.repaired = seg, pt, start, 0
	m.parser.lengths = &fixedEncoding().codeLengths
	if pt.code != fixedCode {
		m.parser.lengths = &seg.codes[pt.code]
	}
	m.next = m.shifts.first + edits.first
	m.stop = m.next + edits.count
	ahead := m.shifts.spans[m.next] // it may be a deletion that began in an earlier block
	m.origin = int32(start-min(pt.from, int(ahead.from))) - ahead.shift

	budget := max((pt.to-pt.from)*7/8, smallText)
	step := 0 // the first that is not mended yet
	for m.next < m.stop && step <= len(pt.matches) && m.repaired <= budget {
		first := m.stepReaching(step, int(m.shifts.spans[m.next].from))
		m.shiftSteps(step, first)
		last := m.passEdits(first)
		m.repair(first, last)
		step = last + 1
	}
	if m.repaired <= budget {
		m.shiftSteps(step, len(pt.matches))
	}
	return m.repaired <= budget
}

// shiftSteps mends the steps from to to-1, which lie between the edit before
// m.next and that one. Only those within a window of the former can reach over it.
func (m *mender) shiftSteps(from, to int) {
	if m.next == 0 || from >= to {
		return
	}
	spans := m.shifts.spans
	if reach := int(spans[m.next-1].to) + window + maxMatch; reach < m.part.endOfStep(to-1) {
		to = m.stepReaching(from, reach)
	}
	m.shiftMatches(from, to, spans[m.next].shift)
}

// passEdits returns the last step of a repair that begins with the step first,
// and moves m.next past the edits that end within it. A repair takes on the
// next step as long as an edit touches that one too.
func (m *mender) passEdits(first int) (last int) {
	spans, pt := m.shifts.spans, m.part
	for last = first; ; last++ {
		for m.next < m.stop && int(spans[m.next].to) <= pt.endOfStep(last) {
			m.next++
		}
		isLongest := last == len(pt.matches) || last-first+1 == maxJoined
		if isLongest || m.next == m.stop || int(spans[m.next].from) > pt.endOfStep(last+1) {
			return last
		}
	}
}

// stepReaching returns the first step from i on that ends at or after pos, or else the last step.
func (m *mender) stepReaching(i, pos int) int {
	matches := m.part.matches
	n := 1 // the step is usually near, so the range to search grows from i
	for i+n < len(matches) && matches[i+n-1].end() < pos {
		i, n = i+n, 2*n
	}
	for n = min(n, len(matches)-i); n > 0; {
		half := n / 2
		if matches[i+half].end() < pos {
			i += n - half
		}
		n = half
	}
	return i
}

// newEndOfStep returns where a step ends in the new text. Step -1 ends where the block begins.
func (m *mender) newEndOfStep(i int) int {
	if i < 0 {
		return m.start
	}
	pos := m.part.endOfStep(i)
	s := m.shifts.after(pos)
	return int(min(int32(pos), s.from) + s.shift + m.origin)
}

// repair parses the new text of the steps first to last again.
func (m *mender) repair(first, last int) {
	p := &m.parser
	p.hints = p.hints[:0]
	for _, old := range m.part.matches[first:min(last+1, len(m.part.matches))] {
		// Edits cut a match and its source into pieces, each with a distance of its own.
		dist := int(old.dist)
		for pos := int(old.start); pos < old.end(); {
			target, source := m.shifts.after(pos), m.shifts.after(pos-dist)
			p.addHint(dist + int(target.shift-source.shift))
			pos = min(int(target.to), int(source.to)+dist)
		}
	}
	from, to := m.newEndOfStep(first-1), m.newEndOfStep(last)
	p.parse(&m.mended, from, to)
	m.repairs = append(m.repairs, repair{first, last, len(m.tokens)})
	m.repaired += to - from
}
