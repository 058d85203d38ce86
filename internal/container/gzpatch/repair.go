package gzpatch

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
)

// parser turns short stretches of the new text into tokens, greedily. It does
// not search the window. It tries the distances that the old tokens suggest,
// and the places where earlier repairs met the same bytes.
type parser struct {
	text    *newText
	lengths *codeLengths // the block's codes, to which it keeps if it can
	hints   []int        // the distances to try
	cuts    []int        // positions where a token must begin
	// seen holds, by a hash of four bytes, the offset at which a repair last met them.
	seen [1 << seenBits]uint32
}

const (
	seenBits  = 12
	maxHints  = 24
	maxCuts   = 4
	goodMatch = 16 // with a hint this good, seen is not asked
)

func (p *parser) reset(text *newText) {
	p.text = text
	clear(p.seen[:])
}

func (p *parser) addHint(dist int) {
	if dist >= 1 && dist <= window && len(p.hints) < maxHints && !slices.Contains(p.hints, dist) {
		p.hints = append(p.hints, dist)
	}
}

// parse appends the tokens for the new text between from and to.
func (p *parser) parse(out *mended, from, to int) {
	p.cuts = p.cuts[:0]
	before := len(out.tokens)
	for {
		uncoded := p.parseOnce(out, from, to)
		if uncoded < 0 || out.lacksCode {
			return
		}
		start, dist := p.findCover(uncoded, from, to)
		if dist == 0 || len(p.cuts) == maxCuts {
			out.lacksCode = true
			return
		}
		p.hints, p.cuts = append(p.hints, dist), append(p.cuts, start)
		out.tokens = out.tokens[:before]
	}
}

// parseOnce returns the position of the first literal that has no code, or -1.
func (p *parser) parseOnce(out *mended, pos, to int) (uncoded int) {
	text := p.text.buf[:]
	uncoded = -1
	for pos < to {
		limit := min(maxMatch, to-pos)
		for _, cut := range p.cuts {
			if cut > pos {
				limit = min(limit, cut-pos)
			}
		}
		length, dist := 0, 0
		if limit >= minMatch {
			length, dist = p.longestMatch(pos, limit, out.lacksCode)
		}
		if length >= minMatch {
			out.tokens = append(out.tokens, token{uint16(dist), uint16(length)})
			pos += length
			continue
		}
		if uncoded < 0 && p.lengths.lit[text[pos]] == 0 {
			uncoded = pos
		}
		out.tokens = append(out.tokens, token{value: uint16(text[pos])})
		pos++
	}
	return uncoded
}

// longestMatch keeps to the symbols that have a code, unless anySymbol is set.
func (p *parser) longestMatch(pos, limit int, anySymbol bool) (length, dist int) {
	text := p.text.buf[:]
	head := binary.LittleEndian.Uint32(text[pos:])
	try := func(d int) {
		if d > pos || (head^binary.LittleEndian.Uint32(text[pos-d:]))<<8 != 0 {
			return
		}
		if n := commonPrefix(text, pos-d, pos, limit); n > length && (anySymbol || p.hasDistCode(d)) {
			length, dist = n, d
		}
	}
	for _, d := range p.hints {
		try(d)
	}
	if length < goodMatch && limit > minMatch { // so all four bytes of head are text
		slot := &p.seen[head*0x9e3779b1>>(32-seenBits)]
		offset := p.text.base + uint32(pos)
		if d := offset - *slot; d >= 1 && d <= window {
			try(int(d))
		}
		*slot = offset
	}
	if !anySymbol && length >= minMatch && !p.hasLengthCode(length) {
		length -= minMatch // what is left over can then be a match too
		for length >= minMatch && !p.hasLengthCode(length) {
			length--
		}
	}
	return length, dist
}

func (p *parser) hasLengthCode(length int) bool {
	symbol, _ := lengthSymbol(length)
	return p.lengths.lit[symbol] != 0
}

func (p *parser) hasDistCode(dist int) bool {
	symbol, _ := distSymbol(dist)
	return p.lengths.dist[symbol] != 0
}

// commonPrefix returns how many bytes are the same at a and at b, up to limit.
func commonPrefix(text []byte, a, b, limit int) int {
	for n := 0; n < limit; n += 8 {
		diff := binary.LittleEndian.Uint64(text[a+n:]) ^ binary.LittleEndian.Uint64(text[b+n:])
		if diff != 0 {
			return min(limit, n+bits.TrailingZeros64(diff)/8)
		}
	}
	return limit
}

// findCover searches the window for a short match that covers the byte at
// pos, which has no code as a literal. That is common: in markup, many bytes
// occur only within matches. The distance is 0 if there is no such match.
func (p *parser) findCover(pos, from, to int) (start, dist int) {
	const longest = 8
	text, length := p.text.buf[:], minMatch
	for length < longest && !p.hasLengthCode(length) {
		length++
	}
	for start := min(pos, to-length); start >= max(from, pos-length+1); start-- {
		for source := max(0, start-window); source < start; source++ {
			i := bytes.Index(text[source:start+length-1], text[start:start+length])
			if i < 0 {
				break
			}
			source += i
			if p.hasDistCode(start - source) {
				return start, start - source
			}
		}
	}
	return 0, 0
}
