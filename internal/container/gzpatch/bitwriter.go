package gzpatch

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// bitWriter collects bits, lowest first.
type bitWriter struct {
	buf     []byte
	pending uint64 // the bits that do not fill a byte yet
	count   uint   // how many those are
}

// put adds the n bits of v. n is at most 56.
func (w *bitWriter) put(v uint64, n uint) {
	v = w.pending | v<<(w.count&7)
	n += w.count
	whole := len(w.buf) + int(n/8)
	w.buf = binary.LittleEndian.AppendUint64(w.buf, v)[:whole]
	w.pending, w.count = v>>(n&56), n%8
}

// align fills the last byte with zeros.
func (w *bitWriter) align() { w.put(0, -w.count%8) }

// copyBits adds the bits of in between from and to.
func (w *bitWriter) copyBits(in []byte, from, to int) {
	if to-from > 128 {
		toBoundary := int(-w.count % 8)
		w.copyFew(in, from, toBoundary)
		from += toBoundary
		size := (to - from) / 64 * 8
		start := len(w.buf)
		w.buf = slices.Grow(w.buf, size)[:start+size]
		copyShifted(w.buf[start:], in[from/8:from/8+size+8], uint(from%8))
		from += 8 * size
	}
	for ; from < to; from += 56 {
		w.copyFew(in, from, min(to-from, 56))
	}
}

func (w *bitWriter) copyFew(in []byte, from, n int) {
	w.put(peek(in, from)&(1<<(n&63)-1), uint(n))
}

// copyShifted fills dst, a whole number of words, with src less its first skip
// bits. src is one word longer.
func copyShifted(dst, src []byte, skip uint) {
	if skip == 0 {
		copy(dst, src)
		return
	}
	// One multiplication shifts a word both ways, faster than two shifts by a variable.
	factor := uint64(1) << (64 - skip)
	rest := binary.LittleEndian.Uint64(src) >> skip
	src = src[8:]
	for i := 0; i < len(dst); i += 8 {
		high, low := bits.Mul64(binary.LittleEndian.Uint64(src[i:i+8:len(src)]), factor)
		binary.LittleEndian.PutUint64(dst[i:i+8:len(dst)], rest|low)
		rest = high
	}
}

// putBlockStart adds the three bits with which every block begins.
func (w *bitWriter) putBlockStart(blockType uint64, final bool) {
	v := blockType << 1
	if final {
		v |= 1
	}
	w.put(v, 3)
}

// putStored adds text as stored blocks, at least one.
func (w *bitWriter) putStored(text []byte, final bool) {
	for isLast := false; !isLast; {
		n := min(len(text), maxStored)
		isLast = n == len(text)
		w.putBlockStart(typeStored, final && isLast)
		w.align()
		w.put(uint64(n)|uint64(^uint16(n))<<16, 32)
		w.buf, text = append(w.buf, text[:n]...), text[n:]
	}
}
