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
	spans := m.shifts.spans
	k := m.shifts.first + edits.first // the first edit that no repair has passed
	stop := k + edits.count
	m.origin = int32(start-min(pt.from, int(spans[k].from))) - spans[k].shift

	budget := max((pt.to-pt.from)*7/8, smallText)
	for i := 0; i <= len(pt.matches) && m.repaired <= budget; {
		first := len(pt.matches) + 1
		if k < stop {
			first = m.stepReaching(i, int(spans[k].from))
		}
		if k > 0 { // the steps before first hold no edit, but may reach back over one
			end := min(first, len(pt.matches))
			if reach := int(spans[k-1].to) + window + maxMatch; reach < pt.endOfStep(end-1) {
				end = m.stepReaching(i, reach)
			}
			m.shiftMatches(i, end, spans[k].shift)
		}
		if k == stop {
			break
		}
		last := first
		for {
			for k < stop && int(spans[k].to) <= pt.endOfStep(last) {
				k++
			}
			if k == stop || last == len(pt.matches) || last-first+1 == maxJoined || int(spans[k].from) > pt.endOfStep(last+1) {
				break
			}
			last++
		}
		m.repair(first, last)
		i = last + 1
	}
	return m.repaired <= budget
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
