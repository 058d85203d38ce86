package gzpatch

import "sync"

// encoding is a block's two Huffman codes, ready to write.
type encoding struct {
	codeLengths
	litCodes  [litSymbols + 2]uint16
	distCodes [distSymbols + 2]uint16
	fixed     bool
}

var fixedEncoding = sync.OnceValue(func() *encoding {
	e, lengths := &encoding{fixed: true}, fixedLengths()
	e.set(&lengths)
	return e
})

func (e *encoding) set(lengths *codeLengths) {
	if e.codeLengths == *lengths {
		return
	}
	e.codeLengths = *lengths
	assignCodes(e.litCodes[:], e.lit[:])
	assignCodes(e.distCodes[:], e.dist[:])
}

// fit chooses the best codes for a block of these tokens.
func (e *encoding) fit(tokens []token) {
	var lits [litSymbols]int
	var dists [distSymbols]int
	lits[endOfBlock] = 1
	for _, t := range tokens {
		if t.dist == 0 {
			lits[t.value]++
			continue
		}
		length, _ := lengthSymbol(int(t.value))
		dist, _ := distSymbol(int(t.dist))
		lits[length]++
		dists[dist]++
	}
	var lengths codeLengths
	chooseLengths(lengths.lit[:], lits[:], maxCodeBits)
	chooseLengths(lengths.dist[:], dists[:], maxCodeBits)
	e.set(&lengths)
}

func (e *encoding) putTokens(w *bitWriter, tokens []token) {
	for _, t := range tokens {
		if t.dist == 0 {
			w.put(uint64(e.litCodes[t.value]), uint(e.lit[t.value]))
			continue
		}
		s, extra := lengthSymbol(int(t.value))
		length, lengthBits := withExtraBits(e.litCodes[s], e.lit[s], t.value-minMatch, extra)
		s, extra = distSymbol(int(t.dist))
		dist, distBits := withExtraBits(e.distCodes[s], e.dist[s], t.dist-1, extra)
		w.put(length|dist<<(lengthBits&63), lengthBits+distBits)
	}
}

// withExtraBits returns a code followed by the low extra bits of v, and the size of both.
func withExtraBits(code uint16, codeBits uint8, v uint16, extra uint) (uint64, uint) {
	return uint64(code) | uint64(v)&(1<<(extra&63)-1)<<(codeBits&63), uint(codeBits) + extra
}

func (e *encoding) putEnd(w *bitWriter) {
	w.put(uint64(e.litCodes[endOfBlock]), uint(e.lit[endOfBlock]))
}

// putHeader begins a block with these codes.
func (e *encoding) putHeader(w *bitWriter, final bool) {
	if e.fixed {
		w.putBlockStart(typeFixed, final)
		return
	}
	lit, dist := trimZeros(e.lit[:], firstLength), trimZeros(e.dist[:], 1)
	var all [litSymbols + distSymbols]uint8
	var room [len(all)]headerToken
	tokens := appendHeaderTokens(room[:0], append(append(all[:0], lit...), dist...))

	var counts [headerSymbols]int
	for _, t := range tokens {
		counts[t.symbol]++
	}
	var lengths, listed [headerSymbols]uint8
	var codes [headerSymbols]uint16
	chooseLengths(lengths[:], counts[:], maxHeaderBits)
	assignCodes(codes[:], lengths[:])
	for i, s := range headerOrder {
		listed[i] = lengths[s]
	}
	list := trimZeros(listed[:], 4)

	w.putBlockStart(typeDynamic, final)
	w.put(uint64(len(lit)-firstLength), 5)
	w.put(uint64(len(dist)-1), 5)
	w.put(uint64(len(list)-4), 4)
	for _, n := range list {
		w.put(uint64(n), 3)
	}
	for _, t := range tokens {
		w.put(withExtraBits(codes[t.symbol], lengths[t.symbol], uint16(t.extra), uint(t.extraBits)))
	}
}

func trimZeros(lengths []uint8, least int) []uint8 {
	for len(lengths) > least && lengths[len(lengths)-1] == 0 {
		lengths = lengths[:len(lengths)-1]
	}
	return lengths
}

// headerToken is a code length or a repeat, in the header of a dynamic block.
type headerToken struct{ symbol, extra, extraBits uint8 }

func appendHeaderTokens(tokens []headerToken, lengths []uint8) []headerToken {
	for i := 0; i < len(lengths); {
		length, same := lengths[i], 1
		for i+same < len(lengths) && lengths[i+same] == length && same < 138 {
			same++
		}
		var t headerToken
		switch {
		case length == 0 && same >= 11:
			t = headerToken{repeatZeroLong, uint8(same - 11), 7}
		case length == 0 && same >= 3:
			t = headerToken{repeatZero, uint8(same - 3), 3}
		case same >= 3 && i > 0 && lengths[i-1] == length:
			same = min(same, 6)
			t = headerToken{repeatLast, uint8(same - 3), 2}
		default:
			t, same = headerToken{symbol: length}, 1
		}
		tokens = append(tokens, t)
		i += same
	}
	return tokens
}
