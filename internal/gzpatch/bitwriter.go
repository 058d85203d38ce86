package gzpatch

import (
	"encoding/binary"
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
		from += w.copyFew(in, from, int(-w.count%8))
		size := (to - from) / 64 * 8
		start := len(w.buf)
		w.buf = slices.Grow(w.buf, size)[:start+size]
		copyShifted(w.buf[start:], in[from/8:from/8+size+8], uint(from%8))
		from += 8 * size
	}
	for from < to {
		from += w.copyFew(in, from, min(to-from, 56))
	}
}

func (w *bitWriter) copyFew(in []byte, from, n int) int {
	w.put(peek(in, from)&(1<<(n&63)-1), uint(n))
	return n
}

// copyShifted fills dst, a whole number of words, with src less its first skip
// bits. src is one word longer.
func copyShifted(dst, src []byte, skip uint) {
	if skip == 0 {
		copy(dst, src)
		return
	}
	for i := 0; i < len(dst); i += 8 {
		words := src[i : i+16]
		low, high := binary.LittleEndian.Uint64(words), binary.LittleEndian.Uint64(words[8:])
		binary.LittleEndian.PutUint64(dst[i:i+8], low>>(skip&63)|high<<(-skip&63))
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
