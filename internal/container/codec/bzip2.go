package codec

import (
	"bufio"
	"compress/bzip2"
	"io"
)

// isBzip2 looks past "BZh" and the block size, as a text may begin with those too.
func isBzip2(head []byte) bool {
	const firstMarkAt, blockMark, endMark = 4, "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	if !BeginsLike(head, "BZh") {
		return false
	}
	return len(head) <= firstMarkAt || BeginsLike(head[firstMarkAt:], blockMark) || BeginsLike(head[firstMarkAt:], endMark)
}

// bzip2Reader accepts zeros after the last stream, which package bzip2 calls corrupt.
type bzip2Reader struct {
	decoder io.Reader
	src     bzip2Source
}

func newBzip2Reader(src *bufio.Reader) (io.ReadCloser, error) {
	r := &bzip2Reader{src: bzip2Source{Reader: src}}
	r.decoder = bzip2.NewReader(&r.src)
	return io.NopCloser(r), nil
}

func (r *bzip2Reader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	if err != nil && err != io.EOF && r.src.isInPadding() {
		err = readPadding(r.src.Reader, Bzip2)
	}
	return n, err
}

// bzip2Source keeps the last 128 bits that the decoder has read.
type bzip2Source struct {
	*bufio.Reader
	older, newer uint64
}

func (s *bzip2Source) ReadByte() (byte, error) {
	c, err := s.Reader.ReadByte()
	if err == nil {
		s.older, s.newer = s.older<<8|s.newer>>56, s.newer<<8|uint64(c)
	}
	return c, err
}

// isInPadding reports whether the last bytes are the end of a stream and then one
// or two zeros, which is as far as the decoder looks for another stream. A stream
// ends in a mark, a checksum, and up to 7 bits that fill its last byte.
func (s *bzip2Source) isInPadding() bool {
	const endMark, markMask, checksumBits = 0x177245385090, 1<<48 - 1, 32
	for after := 8; after < 24; after++ { // the bits after the checksum
		shift, wholeBytes := checksumBits+after, after&^7
		mark := (s.older<<(64-shift) | s.newer>>shift) & markMask
		if mark == endMark && s.newer&(1<<wholeBytes-1) == 0 {
			return true
		}
	}
	return false
}
