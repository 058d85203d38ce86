package gzpatch

import (
	"math/bits"
	"sync"
)

// entry is what a decoding table says about the next bits of the input. The
// assembly knows this layout.
//
//	bits  0-7   how many bits the symbol takes, with its extra bits
//	bits  8-11  how many of those are its code
//	bits 14-15  isLink, isSpecial
//	bits 16-30  the literal, or the length or distance before its extra bits
//	bit  31     isLiteral
type entry uint32

const (
	isLink    = 1 << 14 // the code is longer: value is the index of a subtable, codeBits its width
	isSpecial = 1 << 15 // the end of the block, or invalid
	isLiteral = 1 << 31

	endEntry     entry = isSpecial
	invalidEntry entry = isSpecial | 1<<16
)

func (e entry) bits() int      { return int(uint8(e)) }
func (e entry) codeBits() uint { return uint(e>>8) & 15 }
func (e entry) value() int     { return int(e >> 16) }

// withExtra returns the length or distance that begins at the low end of b.
func (e entry) withExtra(b uint64) int { return e.value() + int(b&(1<<(e&63)-1)>>e.codeBits()) }

// link returns the index that a link leads to, given the bits after those that led to it.
func (e entry) link(b uint64) uint { return uint(e.value()) + uint(b&(1<<e.codeBits()-1)) }

// The first lookup takes this many bits. The sizes leave room for the subtables of any code.
const (
	litRoot, litTableSize   = 11, 4096
	distRoot, distTableSize = 9, 1024
)

// tables decodes the two codes of a block.
type tables struct {
	lit  [litTableSize]entry
	dist [distTableSize]entry
}

// build reports whether both codes are valid.
func (t *tables) build(c *codeLengths) bool {
	m := meanings()
	isLitValid := buildTable(t.lit[:], litRoot, c.lit[:], m.lit[:])
	isDistValid := buildTable(t.dist[:], distRoot, c.dist[:], m.dist[:])
	return isLitValid && isDistValid
}

var fixedTables = sync.OnceValue(func() *tables {
	t, lengths := new(tables), fixedLengths()
	t.build(&lengths)
	return t
})

// symbolEntries holds the entry of each symbol, as if its code took no bits.
type symbolEntries struct {
	lit    [litSymbols + 2]entry
	dist   [distSymbols + 2]entry
	header [headerSymbols]entry
}

var meanings = sync.OnceValue(func() *symbolEntries {
	m := new(symbolEntries)
	for s := range endOfBlock {
		m.lit[s] = isLiteral | entry(s)<<16
	}
	m.lit[endOfBlock] = endEntry
	for length := minMatch; length <= maxMatch; {
		s, extra := lengthSymbol(length)
		m.lit[s] = entry(length)<<16 | entry(extra)
		length = min(length+1<<extra, max(length+1, maxMatch)) // maxMatch has a symbol of its own
	}
	for dist := 1; dist <= window; {
		s, extra := distSymbol(dist)
		m.dist[s] = entry(dist)<<16 | entry(extra)
		dist += 1 << extra
	}
	for unused := range 2 {
		m.lit[litSymbols+unused], m.dist[distSymbols+unused] = invalidEntry, invalidEntry
	}
	for s := range m.header {
		m.header[s] = entry(s) << 16
	}
	return m
})

// buildTable fills a table that is indexed by the next root bits of the input.
// It reports whether the lengths make a valid code. As in zlib, a code must use
// up all bit patterns, unless it is empty or has one symbol of one bit.
func buildTable(table []entry, root int, lengths []uint8, meaning []entry) bool {
	var count [maxCodeBits + 1]int
	for _, n := range lengths {
		count[n&maxCodeBits]++
	}
	var next [maxCodeBits + 1]int // where the symbols of each length go in sorted
	used, patterns := 0, 0
	for n := 1; n <= maxCodeBits; n++ {
		next[n] = used
		used += count[n]
		patterns += count[n] << (maxCodeBits - n)
	}
	if patterns != 1<<maxCodeBits && (used > 1 || used != count[1]) {
		return false
	}
	var sorted [litSymbols + 2]uint16 // by length, then by symbol: the order of their codes
	for s, n := range lengths {
		if n != 0 {
			sorted[next[n&maxCodeBits]] = uint16(s)
			next[n&maxCodeBits]++
		}
	}

	// A short code fills every entry whose low bits are that code. So the table
	// is doubled for each further bit, and each code is written only once.
	table[0] = invalidEntry
	symbols, code := sorted[:used], 0
	for n := 1; n <= root; n++ {
		copy(table[1<<(n-1):1<<n], table)
		code <<= 1
		for _, s := range symbols[:count[n]] {
			table[reversed(code, n)] = meaning[s].withCode(n)
			code++
		}
		symbols = symbols[count[n]:]
	}
	addSubtables(table, root, symbols, lengths, meaning)
	return true
}

// addSubtables enters the symbols whose codes are longer than root. It goes
// backwards from the last code, which is all ones, so that the first code it
// meets for a subtable is the longest, and gives that subtable's width.
func addSubtables(table []entry, root int, symbols []uint16, lengths []uint8, meaning []entry) {
	var sub []entry
	free, prefix, pattern := 1<<root, -1, 1<<maxCodeBits
	for i := len(symbols) - 1; i >= 0; i-- {
		s := symbols[i]
		n := int(lengths[s])
		pattern -= 1 << (maxCodeBits - n)
		code := reversed(pattern, maxCodeBits)
		if code&(1<<root-1) != prefix {
			prefix = code & (1<<root - 1)
			table[prefix] = isLink | entry(free)<<16 | entry(n-root)<<8
			sub = table[free : free+1<<(n-root)]
			free += len(sub)
		}
		for j := code >> root; j < len(sub); j += 1 << (n - root) {
			sub[j] = meaning[s].withCode(n)
		}
	}
}

func (e entry) withCode(bits int) entry { return e + entry(bits)<<8 + entry(bits) }

// reversed returns a code of n bits in the order in which the stream holds it.
func reversed(code, n int) int { return int(bits.Reverse16(uint16(code)) >> ((16 - n) & 15)) }
