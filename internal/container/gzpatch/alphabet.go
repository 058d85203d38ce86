package gzpatch

import (
	"encoding/binary"
	"math/bits"
)

// The constants of deflate.
const (
	window    = 32 << 10 // the longest distance
	minMatch  = 3
	maxMatch  = 258
	maxStored = 1<<16 - 1 // the most bytes in a stored block

	endOfBlock  = 256 // literals are the symbols below it, lengths those above
	firstLength = 257
	litSymbols  = 286
	distSymbols = 30
	maxCodeBits = 15

	// A dynamic block's header gives its code lengths in a third code, whose
	// symbols are the lengths 0 to 15 and three kinds of repeat.
	repeatLast     = 16 // 3 to 6 times
	repeatZero     = 17 // 3 to 10 times
	repeatZeroLong = 18 // 11 to 138 times
	headerSymbols  = 19
	maxHeaderBits  = 7
)

// The values of a block's type field.
const (
	typeStored = iota
	typeFixed
	typeDynamic
)

// headerOrder is the order in which a header lists the lengths of its own code.
var headerOrder = [headerSymbols]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// codeLengths defines a block's two Huffman codes by the bits that each symbol
// takes. A symbol with 0 has no code. Only the fixed codes use the last two of each.
type codeLengths struct {
	lit  [litSymbols + 2]uint8
	dist [distSymbols + 2]uint8
}

func fixedLengths() (c codeLengths) {
	for s := range c.lit {
		switch {
		case s >= 144 && s < 256:
			c.lit[s] = 9
		case s >= 256 && s < 280:
			c.lit[s] = 7
		default:
			c.lit[s] = 8
		}
	}
	for s := range c.dist {
		c.dist[s] = 5
	}
	return c
}

// lengthSymbol returns the symbol of a match length and its number of extra
// bits. Those are the low bits of length-minMatch.
func lengthSymbol(length int) (symbol int, extra uint) {
	if length == maxMatch {
		return litSymbols - 1, 0
	}
	v := uint(length - minMatch)
	extra = uint(bits.Len(v|4) - 3)
	return firstLength + int(4*extra+v>>(extra&63)), extra
}

// distSymbol returns the symbol of a distance and its number of extra bits.
// Those are the low bits of dist-1.
func distSymbol(dist int) (symbol int, extra uint) {
	v := uint(dist - 1)
	extra = uint(bits.Len(v|2) - 2)
	return int(2*extra + v>>(extra&63)), extra
}

// padding is how many bytes past its end a buffer of bits or of text must have,
// so that whole words can be loaded anywhere in it.
const padding = 32

// peek returns at least 57 bits of in, from the given bit on.
func peek(in []byte, bit int) uint64 {
	i := bit >> 3
	return binary.LittleEndian.Uint64(in[i:i+8]) >> (bit & 7)
}
