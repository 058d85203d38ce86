package container

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"
)

// maxXZDictionary is twice what xz -9 asks for.
const maxXZDictionary = 128 << 20

// xzBlock reads one block of an xz stream, and gives io.EOF once its check has matched.
type xzBlock struct {
	header xzBlockHeader
	packed xzData
	text   io.Reader
	plain  int64     // how much text has been read
	check  hash.Hash // nil if the stream has none
}

type xzBlockHeader struct {
	length        int
	packed, plain int64 // -1 if the header does not say
	dictionary    int64
}

// xzData counts the LZMA2 data of a block, which the file must not end in.
type xzData struct {
	src *bufio.Reader
	n   int64
	err error
}

func (d *xzData) Read(p []byte) (int, error) {
	n, err := d.src.Read(p)
	d.n += int64(n)
	if err != nil {
		d.err = noEOF(err)
	}
	return n, d.err
}

func openXZBlock(src *bufio.Reader, streamFlags string) (*xzBlock, error) {
	header, err := readXZBlockHeader(src)
	if err != nil {
		return nil, err
	}
	b := &xzBlock{header: header, packed: xzData{src: src}}
	switch streamFlags {
	case "\x00\x00":
	case "\x00\x01":
		b.check = crc32.NewIEEE()
	case "\x00\x04":
		b.check = crc64.New(crc64.MakeTable(crc64.ECMA))
	case "\x00\x0a":
		b.check = sha256.New()
	default:
		return nil, formatError("the xz data has a kind of checksum that is not supported")
	}
	dictionary := header.dictionary
	if header.plain >= 0 { // no match reaches back further than the block is long
		dictionary = min(dictionary, max(header.plain, lzma.MinDictCap))
	}
	if dictionary > maxXZDictionary {
		return nil, formatError("dictionary limit: the xz data needs a dictionary of more than 128 MiB")
	}
	b.text, err = lzma.Reader2Config{DictCap: int(dictionary)}.NewReader2(&b.packed)
	return b, err
}

func readXZBlockHeader(src *bufio.Reader) (xzBlockHeader, error) {
	const moreFilters, reserved, hasPacked, hasPlain, lzma2Filter = 0x03, 0x3c, 0x40, 0x80, "\x21\x01"
	first, _ := src.Peek(1)
	h := xzBlockHeader{length: 4 * (int(first[0]) + 1), packed: -1, plain: -1}
	raw := make([]byte, h.length)
	if _, err := io.ReadFull(src, raw); err != nil {
		return h, err
	}
	body, isSound := cutCRC(raw)
	if !isSound {
		return h, errXZHeader
	}
	flags, rest := body[1], body[2:]
	for i, size := range []*int64{&h.packed, &h.plain} {
		if flags&[]byte{hasPacked, hasPlain}[i] == 0 {
			continue
		}
		value, n := binary.Uvarint(rest)
		if n <= 0 || int64(value) < 0 {
			return h, errXZHeader
		}
		*size, rest = int64(value), rest[n:]
	}
	rest, isLZMA2 := bytes.CutPrefix(rest, []byte(lzma2Filter))
	if !isLZMA2 || flags&(moreFilters|reserved) != 0 {
		return h, formatError("the xz data has a filter other than LZMA2, which is not supported; decompress it with xz first")
	}
	if len(rest) == 0 || !isZero(rest[1:]) {
		return h, errXZHeader
	}
	var err error
	h.dictionary, err = lzma.DecodeDictCap(rest[0])
	return h, err
}

func (b *xzBlock) Read(p []byte) (int, error) {
	n, err := b.text.Read(p)
	b.plain += int64(n)
	if b.check != nil {
		b.check.Write(p[:n])
	}
	switch {
	case b.packed.err != nil:
		return n, b.packed.err
	case err == io.EOF:
		return n, b.readEnd()
	}
	return n, err
}

// readEnd reads the padding and the check.
func (b *xzBlock) readEnd() error {
	if b.header.packed >= 0 && b.header.packed != b.packed.n || b.header.plain >= 0 && b.header.plain != b.plain {
		return errors.New("a block's size is not what its header says")
	}
	want := append(make([]byte, -b.packed.n&3), b.checkBytes()...)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(b.packed.src, got); err != nil {
		return noEOF(err)
	}
	if !bytes.Equal(got, want) {
		return errChecksum
	}
	return io.EOF
}

func (b *xzBlock) checkBytes() []byte {
	if b.check == nil {
		return nil
	}
	check := b.check.Sum(nil)
	if len(check) < sha256.Size { // a CRC is stored with its low byte first
		slices.Reverse(check)
	}
	return check
}

// sizes returns what the index must say of the block.
func (b *xzBlock) sizes() (packed, plain uint64) {
	return uint64(b.header.length+len(b.checkBytes())) + uint64(b.packed.n), uint64(b.plain)
}
