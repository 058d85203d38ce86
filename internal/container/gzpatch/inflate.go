package gzpatch

// cursor is the state of the loop that decodes tokens. The assembly knows its fields.
type cursor struct {
	tables  *tables
	in      []byte
	bit     int
	text    *[textSize]byte
	pos     int
	floor   int // no match may reach back before this position
	matches []match
}

// stop is why the loop has ended.
type stop uint8

const (
	stopFull stop = iota // the segment has reached a hard limit
	stopEndOfBlock
	stopCutOff
	stopBadSymbol
	stopTooFar
)

// inflate decodes tokens. At the end of the block it also returns the bits
// that the end-of-block symbol took. It alone decides where a segment ends and
// what is an error: inflateFast only does the easy part ahead of it.
func (c *cursor) inflate() (why stop, endBits int) {
	t, in, text := c.tables, c.in, c.text
	bit, pos := c.bit, c.pos
	for pos < window+hardText && bit < 8*hardInput {
		b := peek(in, bit)
		e := t.lit[b%(1<<litRoot)]
		if e&isLink != 0 {
			e = t.lit[e.link(b>>litRoot)%litTableSize]
		}
		bit += e.bits()
		if bit > 8*len(in) {
			why = stopCutOff
			break
		}
		if e&isLiteral != 0 {
			text[pos] = byte(e >> 16)
			pos++
			continue
		}
		if e&isSpecial != 0 {
			why, endBits = stopEndOfBlock, e.bits()
			if e.value() != endEntry.value() {
				why = stopBadSymbol
			}
			break
		}
		length := e.withExtra(b)
		b >>= e & 63
		e = t.dist[b%(1<<distRoot)]
		if e&isLink != 0 {
			e = t.dist[e.link(b>>distRoot)%distTableSize]
		}
		bit += e.bits()
		dist := e.withExtra(b)
		from := pos - dist
		if bit > 8*len(in) || e&isSpecial != 0 || from < c.floor {
			why = badMatch(bit > 8*len(in), e)
			break
		}
		n := len(c.matches)
		c.matches = c.matches[:n+1]
		c.matches[n] = match{int32(pos), int32(bit), uint16(dist), uint16(length)}
		end := pos + length
		if dist >= length || dist >= 16 {
			for ; pos < end; pos, from = pos+16, from+16 {
				*(*[16]byte)(text[pos : pos+16]) = *(*[16]byte)(text[from : from+16])
			}
		} else {
			for ; pos < end; pos, from = pos+1, from+1 {
				text[pos] = text[from]
			}
		}
		pos = end
		if n+1 == maxMatches {
			break
		}
	}
	c.bit, c.pos = bit, pos
	return why, endBits
}

func badMatch(isCutOff bool, dist entry) stop {
	switch {
	case isCutOff:
		return stopCutOff
	case dist&isSpecial != 0:
		return stopBadSymbol
	}
	return stopTooFar
}
