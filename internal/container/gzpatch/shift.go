package gzpatch

import "encoding/binary"

// shiftMatches corrects the distances of the block's matches from to to-1.
// These hold no edit, and have moved by shift.
func (m *mender) shiftMatches(from, to int, shift int32) {
	matches := m.part.matches
	for i := from; i < to; i++ {
		i += shiftFast(matches[i:to], m.seg.in, m.shifts, shift)
		if i == to {
			return
		}
		isShifted := shiftMatch(&matches[i], m.seg.in, m.shifts, shift)
		if !isShifted {
			m.repair(i, i)
		}
	}
}

// shiftMatch corrects a distance, in its record and in the input's bits. It
// reports false if the match's source is edited, or if the distance would need
// another symbol.
func shiftMatch(m *match, in []byte, shifts *shiftMap, shift int32) bool {
	source := int(m.start) - int(m.dist)
	next := shifts.after(source)
	if source+int(m.length) > int(next.from) {
		return false
	}
	if next.shift == shift {
		return true
	}
	// The extra bits are the low bits of the distance less one; the others give the symbol.
	_, extra := distSymbol(int(m.dist))
	was := uint32(m.dist) - 1
	now := was + uint32(shift-next.shift)
	if (was^now)>>extra != 0 {
		return false
	}
	m.dist = uint16(now + 1)
	bit := uint(m.endBit) - extra
	word := in[bit/8 : bit/8+4]
	binary.LittleEndian.PutUint32(word, binary.LittleEndian.Uint32(word)^(was^now)<<(bit%8))
	return true
}
