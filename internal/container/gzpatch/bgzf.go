package gzpatch

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/redate/redate/internal/spool"
)

// BGZF is gzip in members of limited size, whose headers give that size. An
// empty member marks the end of the file.
const (
	maxBGZF       = 64 << 10 // for a member, and for its text
	maxBGZFHeader = 4 << 10  // a longer header is not taken for BGZF; bgzip's has 18 bytes
	storedCost    = 5        // what a stored block adds to its text
	emptyBlock    = "\x03\x00"
)

// sizeField returns where a header holds its member's size less one, or 0.
func sizeField(front []byte) int {
	for at, subfield := range subfields(front) {
		if string(subfield[:subfieldHead]) == "BC\x02\x00" {
			return at + subfieldHead
		}
	}
	return 0
}

func isBGZF(front []byte, headerSize int64) bool {
	return headerSize <= maxBGZFHeader && sizeField(front) != 0
}

// bgzfMember writes an edited member of a BGZF file, as several if it must.
type bgzfMember struct {
	header []byte
	sizeAt int
	text   []byte // the new text that is not written yet
	packed spool.Buffer
}

func (b *bgzfMember) begin(front []byte, header *spool.Buffer) error {
	size := int(header.Len())
	b.header, b.sizeAt = slices.Grow(b.header[:0], size)[:size], sizeField(front)
	b.text, b.packed.Limit = b.text[:0], spoolMemory
	_, err := header.ReadAt(b.header, 0)
	return err
}

// room returns the most bytes that a member's blocks may take.
func (b *bgzfMember) room() int { return maxBGZF - len(b.header) - trailerSize }

// addText holds text until it is more than one member can take.
func (b *bgzfMember) addText(dst *bufio.Writer, text []byte) error {
	b.text = append(b.text, text...)
	rest := b.text
	for len(rest) > maxBGZF {
		n := b.pieceSize(len(rest))
		if err := b.writeAnew(dst, rest[:n]); err != nil {
			return err
		}
		rest = rest[n:]
	}
	if len(rest) < len(b.text) {
		b.text = append(b.text[:0], rest...)
	}
	return nil
}

// pieceSize returns how much of a text goes into the next member: so much that
// it would fit even as a stored block.
func (b *bgzfMember) pieceSize(textSize int) int { return min(textSize, b.room()-storedCost) }

// canKeep reports whether the patched blocks make a valid member.
func (b *bgzfMember) canKeep(blocksSize int64) bool {
	return blocksSize <= int64(b.room())
}

// writeRest compresses the text that is still buffered. With thenEmpty an empty member follows.
func (b *bgzfMember) writeRest(dst *bufio.Writer, thenEmpty bool) error {
	for rest := b.text; len(rest) > 0; {
		n := b.pieceSize(len(rest))
		if err := b.writeAnew(dst, rest[:n]); err != nil {
			return err
		}
		rest = rest[n:]
	}
	if len(b.text) > 0 && !thenEmpty {
		return nil
	}
	b.packed.Close()
	if _, err := b.packed.Write([]byte(emptyBlock)); err != nil {
		return err
	}
	return b.writeMember(dst, &b.packed, Sum{})
}

func (b *bgzfMember) writeAnew(dst *bufio.Writer, text []byte) error {
	z := compressors.Get().(*flate.Writer)
	defer compressors.Put(z)
	b.packed.Close()
	z.ResetDict(&b.packed, nil)
	if _, err := z.Write(text); err != nil {
		return err
	}
	if err := z.Close(); err != nil {
		return err
	}
	if b.packed.Len() > int64(len(text)+storedCost) {
		var stored bitWriter
		stored.putStored(text, true)
		b.packed.Close()
		if _, err := b.packed.Write(stored.buf); err != nil {
			return err
		}
	}
	var sum Sum
	sum.add(text)
	return b.writeMember(dst, &b.packed, sum)
}

func (b *bgzfMember) writeMember(dst *bufio.Writer, blocks *spool.Buffer, sum Sum) error {
	size := len(b.header) + int(blocks.Len()) + trailerSize
	binary.LittleEndian.PutUint16(b.header[b.sizeAt:], uint16(size-1))
	if b.header[flagsAt]&flagHeaderCRC != 0 {
		crcAt := len(b.header) - 2
		binary.LittleEndian.PutUint16(b.header[crcAt:], uint16(crc32.ChecksumIEEE(b.header[:crcAt])))
	}
	if _, err := dst.Write(b.header); err != nil {
		return err
	}
	if _, err := blocks.WriteTo(dst); err != nil {
		return err
	}
	return writeTrailer(dst, sum)
}
