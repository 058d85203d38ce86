package gzpatch

// splice writes a part's tokens: the repairs in the block's own codes, and the input's bits between them.
func (m *mended) splice(w *bitWriter, codes *encoding, seg *segment, pt *part) {
	bit, written := pt.tokensFrom, 0
	for _, r := range m.repairs {
		w.copyBits(seg.in, bit, pt.endBitOfStep(r.first-1))
		codes.putTokens(w, m.tokens[written:r.tokens])
		bit, written = pt.endBitOfStep(r.last), r.tokens
	}
	w.copyBits(seg.in, bit, pt.tokensTo)
}

// appendAllTokens lists a part's tokens, those of the input and those of the repairs.
func (m *mended) appendAllTokens(tokens []token, seg *segment, pt *part) []token {
	step, listed := 0, 0
	for _, r := range m.repairs {
		tokens = appendSteps(tokens, seg, pt, step, r.first)
		tokens = append(tokens, m.tokens[listed:r.tokens]...)
		step, listed = r.last+1, r.tokens
	}
	return appendSteps(tokens, seg, pt, step, len(pt.matches)+1)
}

// appendSteps lists the tokens of the steps from to to-1.
func appendSteps(tokens []token, seg *segment, pt *part, from, to int) []token {
	for i := from; i < to; i++ {
		hasMatch, literalsEnd := i < len(pt.matches), pt.to
		if hasMatch {
			literalsEnd = int(pt.matches[i].start)
		}
		for _, c := range seg.text[pt.endOfStep(i-1):literalsEnd] {
			tokens = append(tokens, token{value: uint16(c)})
		}
		if hasMatch {
			tokens = append(tokens, token{pt.matches[i].dist, pt.matches[i].length})
		}
	}
	return tokens
}

// endOfStep returns where a step ends in the old text. Step -1 ends where the first begins.
func (p *part) endOfStep(i int) int {
	switch i {
	case -1:
		return p.from
	case len(p.matches):
		return p.to
	}
	return p.matches[i].end()
}

// endBitOfStep is like endOfStep, for the input.
func (p *part) endBitOfStep(i int) int {
	switch i {
	case -1:
		return p.tokensFrom
	case len(p.matches):
		return p.tokensTo
	}
	return int(p.matches[i].endBit)
}
