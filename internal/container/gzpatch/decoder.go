package gzpatch

import (
	"io"
	"slices"
)

// stage is what the decoder expects next.
type stage uint8

const (
	atHeader stage = iota
	inName
	inComment
	atHeaderCRC
	atBlock
	inBlock
	atTrailer
	afterMember
	inPadding
)

// progress is what the decoder carries from one segment to the next, besides the window.
type progress struct {
	format  Format
	stage   stage
	usedBit int // the bits of the next input byte that are used up

	flags     byte   // of the current gzip header
	headerCRC uint32 // of the header so far

	final, fixed bool        // of the current block
	lengths      codeLengths // of the current block, unless it is fixed

	member  Sum // the current member's text so far
	earlier Sum // the text of the members before it
	members int64
}

// decoder turns input into segments. It reads nothing itself, so the same
// state and input always give the same segment.
type decoder struct {
	progress
	history [window]byte
	tables  tables // for progress.lengths
	header  Header // of the first member

	// These hold during one call of decode.
	seg    *segment
	in     []byte // padding zeros follow it, within its capacity
	bit    int    // the next bit of in
	runOut error  // why there is no input after in
}

func (d *decoder) reset(format Format) {
	d.progress, d.header = progress{format: format}, Header{}
	if format == Deflate {
		d.stage = atBlock
	}
}

// resume makes the decoder ready to decode seg again, and then what follows it.
func (d *decoder) resume(seg *segment) {
	d.progress = seg.before
	copy(d.history[:], seg.text[:window])
	if d.stage == inBlock && !d.fixed {
		d.tables.build(&d.lengths) // they were found valid before
	}
}

// decode returns the next segment and the number of input bytes that it has
// used up. Unless in holds the whole segment, runOut says why it does not.
// With keepInput the segment gets a copy of its input.
func (d *decoder) decode(in []byte, runOut error, keepInput bool) (*segment, int) {
	seg := newSegment()
	seg.before, seg.offset, seg.end = d.progress, d.earlier.Size+d.member.Size, window
	if d.member.Size > 0 {
		copy(seg.text[:], d.history[:])
	}
	d.seg, d.in, d.bit, d.runOut = seg, in, d.usedBit, runOut
	for seg.err == nil && !d.isFull() {
		seg.err = d.step()
	}
	if seg.err == nil {
		copy(d.history[:], seg.text[seg.end-window:])
	}
	d.bit = min(d.bit, 8*len(in)) // a cut-off token ends beyond the input
	if keepInput {
		size := (d.bit + 7) / 8
		seg.in = append(slices.Grow(seg.in[:0], size+padding), in[:size]...)
	}
	d.seg, d.in, d.usedBit = nil, nil, d.bit%8
	return seg, d.bit / 8
}

func (d *decoder) isFull() bool {
	s := d.seg
	return s.end-window >= softText || d.bit >= 8*softInput ||
		len(s.matches) == maxMatches || len(s.parts) == maxParts || len(s.codes) == maxCodes
}

// step decodes at most one part.
func (d *decoder) step() error {
	switch d.stage {
	case atHeader:
		return d.readHeader()
	case inName:
		return d.readString(flagName, &d.header.Name, inComment)
	case inComment:
		return d.readString(flagComment, &d.header.Comment, atHeaderCRC)
	case atHeaderCRC:
		return d.readHeaderCRC()
	case atBlock:
		return d.readBlock()
	case inBlock:
		return d.readTokens(part{fromBit: d.bit})
	case atTrailer:
		return d.readTrailer()
	case afterMember:
		return d.findMember()
	default:
		return d.readPadding()
	}
}

// cutOff returns the error for input that ends too early.
func (d *decoder) cutOff() error {
	if d.runOut == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return d.runOut
}

// isPastEnd reports whether the decoder has taken bits that the input does not have.
func (d *decoder) isPastEnd() bool { return d.bit > 8*len(d.in) }

// fault returns the error for invalid bits, unless those lay beyond the input.
func (d *decoder) fault(cause string) error {
	if d.isPastEnd() {
		return d.cutOff()
	}
	return corruptError(cause)
}

// take returns the next n bits. Beyond the input they are zeros.
func (d *decoder) take(n int) int {
	v := d.lookAhead() & (1<<n - 1)
	d.bit += n
	return int(v)
}

func (d *decoder) lookAhead() uint64 {
	if d.isPastEnd() {
		return 0
	}
	return peek(d.in, d.bit)
}

// rest returns the input from the next byte boundary on.
func (d *decoder) rest() []byte { return d.in[(d.bit+7)/8:] }

// piece returns as much of rest as a part of unlimited length may take.
func (d *decoder) piece() []byte { return d.in[d.bit/8 : min(len(d.in), softInput)] }

// addBytes makes a part of the bits up to the next byte boundary and n bytes more.
func (d *decoder) addBytes(kind partKind, n int) {
	end := (d.bit+7)&^7 + 8*n
	d.seg.parts = append(d.seg.parts, part{kind: kind, fromBit: d.bit, toBit: end})
	d.bit = end
}
