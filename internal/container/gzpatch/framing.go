package gzpatch

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
)

// The layout of a gzip member.
const (
	magic         = "\x1f\x8b"
	methodDeflate = 8
	flagsAt       = 3
	fixedHeader   = 10              // the bytes that every header has
	extraAt       = fixedHeader + 2 // the extra field, after its length
	trailerSize   = 8

	flagHeaderCRC = 1 << 1
	flagExtra     = 1 << 2
	flagName      = 1 << 3
	flagComment   = 1 << 4
	flagsReserved = 0xe0
)

// Header holds fields of a gzip header.
type Header struct {
	// Name and Comment are their bytes as they stand, cut off at about 64 KiB.
	// A patched stream keeps them whole.
	Name, Comment string
	ModTime       uint32 // in seconds since 1970; zero if the header has none
	OS            byte
}

const maxHeaderString = 64 << 10

func beginsLikeMember(b []byte) bool {
	n := min(len(b), len(magic))
	return string(b[:n]) == magic[:n]
}

// readHeader reads a header up to the end of its extra field.
func (d *decoder) readHeader() error {
	b := d.rest()
	switch {
	case !beginsLikeMember(b):
		return corruptError("invalid header")
	case len(b) < fixedHeader:
		return d.cutOff()
	case b[2] != methodDeflate:
		return corruptError("unknown compression method")
	case b[flagsAt]&flagsReserved != 0:
		return corruptError("unknown header flags")
	}
	size := fixedHeader
	if b[flagsAt]&flagExtra != 0 {
		if len(b) < extraAt {
			return d.cutOff()
		}
		size = extraAt + int(binary.LittleEndian.Uint16(b[fixedHeader:]))
	}
	if len(b) < size {
		return d.cutOff()
	}
	if d.members == 0 {
		d.header.OS = b[9]
		d.header.ModTime = binary.LittleEndian.Uint32(b[4:])
	}
	d.flags, d.headerCRC, d.stage = b[flagsAt], 0, inName
	d.addToHeader(b[:size])
	return nil
}

func (d *decoder) addToHeader(b []byte) {
	d.headerCRC = crc32.Update(d.headerCRC, crc32.IEEETable, b)
	d.addBytes(headerPart, len(b))
}

// readString reads a piece of the name or the comment, if the header has that flag.
func (d *decoder) readString(flag byte, field *string, next stage) error {
	if d.flags&flag == 0 {
		d.stage = next
		return nil
	}
	b := d.piece()
	if len(b) == 0 {
		return d.cutOff()
	}
	text, _, isLast := bytes.Cut(b, []byte{0})
	if isLast {
		b, d.stage = b[:len(text)+1], next
	}
	if d.members == 0 && len(*field) < maxHeaderString {
		*field += string(text[:min(len(text), maxHeaderString-len(*field))])
	}
	d.addToHeader(b)
	return nil
}

func (d *decoder) readHeaderCRC() error {
	d.stage = atBlock
	b := d.rest()
	switch {
	case d.flags&flagHeaderCRC == 0:
		return nil
	case len(b) < 2:
		return d.cutOff()
	case binary.LittleEndian.Uint16(b) != uint16(d.headerCRC):
		return corruptError("the header's checksum does not match")
	}
	d.addBytes(headerPart, 2)
	return nil
}

func (d *decoder) readTrailer() error {
	if d.format == Deflate {
		d.addBytes(trailerPart, 0)
		d.stage = inPadding
	} else {
		b := d.rest()
		if len(b) < trailerSize {
			return d.cutOff()
		}
		if binary.LittleEndian.Uint64(b) != d.member.trailer() {
			return ErrChecksum
		}
		d.addBytes(trailerPart, trailerSize)
		d.stage = afterMember
	}
	d.earlier, d.member = d.earlier.join(d.member), Sum{}
	d.members++
	return nil
}

func (d *decoder) findMember() error {
	b := d.rest()
	switch {
	case len(b) == 0:
		return d.runOut
	case beginsLikeMember(b):
		d.stage = atHeader
	default:
		d.stage = inPadding
	}
	return nil
}

// readPadding reads a piece of what follows the last member. After gzip that
// may be zeros, with which tapes and block devices pad. After raw deflate it
// may be anything, as zip readers ignore it.
func (d *decoder) readPadding() error {
	b := d.piece()
	switch {
	case len(b) == 0:
		return d.runOut
	case d.format == Gzip && bytes.Count(b, []byte{0}) != len(b):
		return ErrTrailing
	}
	d.addBytes(paddingPart, len(b))
	return nil
}
