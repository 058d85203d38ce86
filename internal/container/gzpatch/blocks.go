package gzpatch

import "encoding/binary"

// readBlock reads a block from its header on, as far as the segment has room.
func (d *decoder) readBlock() error {
	p := part{fromBit: d.bit, starts: true}
	d.final = d.take(1) == 1
	blockType := d.take(2)
	if d.isPastEnd() {
		return d.cutOff()
	}
	d.fixed = blockType == typeFixed
	switch blockType {
	case typeStored:
		return d.readStored(p)
	case typeFixed:
		return d.readTokens(p)
	case typeDynamic:
		if err := d.readCodes(); err != nil {
			return err
		}
		return d.readTokens(p)
	}
	return corruptError("invalid block type")
}

func (d *decoder) readStored(p part) error {
	b := d.rest()
	if len(b) < 4 {
		return d.cutOff()
	}
	size := binary.LittleEndian.Uint16(b)
	if binary.LittleEndian.Uint16(b[2:]) != ^size {
		return corruptError("invalid length of a stored block")
	}
	text := b[4:min(len(b), 4+int(size))]
	p.kind, p.from, p.ends = storedPart, d.seg.end, true
	d.seg.end += copy(d.seg.text[p.from:], text)
	if len(text) < int(size) {
		return d.cutOff()
	}
	d.bit = (d.bit+7)&^7 + 8*(4+len(text))
	d.addBlock(p)
	return nil
}

// readCodes reads the header of a dynamic block, and builds its tables.
func (d *decoder) readCodes() error {
	lits := d.take(5) + firstLength
	dists := d.take(5) + 1
	listed := d.take(4) + 4
	var headerLengths [headerSymbols]uint8
	for _, s := range headerOrder[:listed] {
		headerLengths[s] = uint8(d.take(3))
	}
	if lits > litSymbols || dists > distSymbols {
		return d.fault("too many length or distance symbols")
	}
	var table [1 << maxHeaderBits]entry
	isValid := buildTable(table[:], maxHeaderBits, headerLengths[:], meanings().header[:])
	if !isValid {
		return d.fault("invalid code for the code lengths")
	}
	var all [litSymbols + distSymbols]uint8
	if err := d.readLengths(all[:lits+dists], &table); err != nil {
		return err
	}
	d.lengths = codeLengths{}
	copy(d.lengths.lit[:], all[:lits])
	copy(d.lengths.dist[:], all[lits:lits+dists])
	isValid = d.tables.build(&d.lengths)
	switch {
	case d.isPastEnd():
		return d.cutOff()
	case d.lengths.lit[endOfBlock] == 0:
		return corruptError("a block has no code for its end")
	case !isValid:
		return corruptError("invalid code lengths")
	}
	return nil
}

func (d *decoder) readLengths(lengths []uint8, table *[1 << maxHeaderBits]entry) error {
	for i := 0; i < len(lengths); {
		e := table[d.lookAhead()%(1<<maxHeaderBits)]
		d.bit += e.bits()
		if e&isSpecial != 0 {
			return d.fault("invalid code lengths")
		}
		length, times := uint8(e.value()), 1
		switch length {
		case repeatLast:
			if i == 0 {
				return d.fault("invalid repeat of a code length")
			}
			length, times = lengths[i-1], 3+d.take(2)
		case repeatZero:
			length, times = 0, 3+d.take(3)
		case repeatZeroLong:
			length, times = 0, 11+d.take(7)
		}
		if i+times > len(lengths) {
			return d.fault("invalid repeat of a code length")
		}
		for range times {
			lengths[i] = length
			i++
		}
	}
	return nil
}

// readTokens completes p with the tokens up to the block's end or a hard limit.
func (d *decoder) readTokens(p part) error {
	seg := d.seg
	p.kind, p.from, p.tokensFrom = codedPart, seg.end, d.bit
	c := cursor{
		in: d.in, bit: d.bit,
		text: seg.text, pos: seg.end, floor: seg.end - int(min(d.member.Size, window)),
		matches: seg.matches,
	}
	if d.fixed {
		c.tables, p.code = fixedTables(), fixedCode
	} else {
		c.tables, p.code = &d.tables, len(seg.codes)
		seg.codes = append(seg.codes, d.lengths)
	}
	c.inflateFast()
	stop, endBits := c.inflate()
	p.matches = c.matches[len(seg.matches):]
	d.bit, seg.end, seg.matches = c.bit, c.pos, c.matches
	switch stop {
	case stopCutOff:
		return d.cutOff()
	case stopBadSymbol:
		return d.fault("invalid symbol")
	case stopTooFar:
		return corruptError("a distance reaches back before the start")
	}
	p.tokensTo, p.ends = d.bit-endBits, stop == stopEndOfBlock
	d.addBlock(p)
	return nil
}

// addBlock completes and records a part that the decoder has just passed.
func (d *decoder) addBlock(p part) {
	p.toBit, p.to, p.final = d.bit, d.seg.end, d.final
	d.seg.parts = append(d.seg.parts, p)
	d.member.add(d.seg.text[p.from:p.to])
	switch {
	case !p.ends:
		d.stage = inBlock
	case p.final:
		d.stage = atTrailer
	default:
		d.stage = atBlock
	}
}
