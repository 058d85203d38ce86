package container

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

const (
	xzMagic, xzFooterMagic = "\xfd7zXZ\x00", "YZ"
	xzEdgeLen              = 12 // of a stream's header, and of its footer
)

// xzReader reads the streams of an xz file: each is a header, blocks, an index
// and a footer. ulikunitz/xz decodes only the blocks' LZMA2 data. Its own reader
// takes a cut between blocks for the end, and allocates any dictionary that a
// block asks for.
type xzReader struct {
	src    *bufio.Reader
	flags  string   // of the current stream; empty between streams
	block  *xzBlock // nil between blocks
	blocks xzIndex  // what the stream's index must say
}

// xzIndex sums up the sizes of blocks, so that memory does not grow with their number.
type xzIndex struct {
	count uint64
	sizes sum
}

func (x *xzIndex) add(packed, plain uint64) {
	x.count++
	_, _ = x.sizes.Write(le.AppendUint64(le.AppendUint64(nil, packed), plain))
}

var (
	errXZHeader = errors.New("invalid header")
	errXZIndex  = errors.New("its index does not match its blocks")
)

func newXZReader(src *bufio.Reader) (io.ReadCloser, error) {
	r := &xzReader{src: src}
	return io.NopCloser(r), r.readHeader()
}

func (r *xzReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		switch {
		case r.flags == "":
			err = r.nextStream()
		case r.block == nil:
			err = noEOF(r.nextBlock())
		default:
			n, err = r.block.Read(p)
			if err == io.EOF {
				r.blocks.add(r.block.sizes())
				r.block, err = nil, nil
			}
		}
	}
	return n, err
}

// nextStream passes over the padding after a stream. It gives io.EOF after the last.
func (r *xzReader) nextStream() error {
	for {
		next, err := r.src.Peek(4)
		switch {
		case len(next) == 0, err != nil && err != io.EOF:
			return err
		case beginsLike(next, xzMagic):
			return r.readHeader()
		case !isZero(next):
			return formatError("other bytes follow the end of the xz stream")
		case len(next) < 4:
			return io.ErrUnexpectedEOF
		}
		_, _ = r.src.Discard(4)
	}
}

func (r *xzReader) readHeader() error {
	var header [xzEdgeLen]byte
	if _, err := io.ReadFull(r.src, header[:]); err != nil {
		return noEOF(err)
	}
	flags, isSound := cutCRC(header[len(xzMagic):])
	if !isSound || !bytes.HasPrefix(header[:], []byte(xzMagic)) {
		return errXZHeader
	}
	r.flags, r.blocks = string(flags), xzIndex{}
	return nil
}

// cutCRC returns what stands before the CRC-32 that ends b, and whether it matches.
func cutCRC(b []byte) (body []byte, isSound bool) {
	body = b[:len(b)-4]
	return body, crc32.ChecksumIEEE(body) == le.Uint32(b[len(body):])
}

// nextBlock begins a block, or reads the end of the stream.
func (r *xzReader) nextBlock() error {
	first, err := r.src.Peek(1)
	if err != nil {
		return err
	}
	if first[0] != 0 {
		r.block, err = openXZBlock(r.src, r.flags)
		return err
	}
	indexLen, err := r.readIndex()
	if err != nil {
		return err
	}
	var footer [xzEdgeLen]byte
	if _, err := io.ReadFull(r.src, footer[:]); err != nil {
		return err
	}
	fields := append(le.AppendUint32(nil, uint32(indexLen/4-1)), r.flags...)
	if le.Uint32(footer[:]) != crc32.ChecksumIEEE(fields) || string(footer[4:]) != string(fields)+xzFooterMagic {
		return errors.New("invalid footer")
	}
	r.flags = ""
	return nil
}

// readIndex returns the length of the index.
func (r *xzReader) readIndex() (int64, error) {
	src := &summingByteReader{src: r.src}
	_, _ = src.ReadByte() // the zero that marks the index
	count, err := binary.ReadUvarint(src)
	if err == nil && count != r.blocks.count {
		err = errXZIndex
	}
	var index xzIndex
	for err == nil && index.count < count {
		var packed, plain uint64
		packed, err = binary.ReadUvarint(src)
		if err == nil {
			plain, err = binary.ReadUvarint(src)
		}
		index.add(packed, plain)
	}
	if err != nil {
		return 0, err
	}
	zeros := make([]byte, -src.sum.size&3)
	_, _ = src.sum.Write(zeros)
	want := le.AppendUint32(zeros, src.sum.crc)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(r.src, got); err != nil {
		return 0, err
	}
	if !bytes.Equal(got, want) || index != r.blocks {
		return 0, errXZIndex
	}
	return src.sum.size + 4, nil
}

type summingByteReader struct {
	src io.ByteReader
	sum sum
}

func (r *summingByteReader) ReadByte() (byte, error) {
	c, err := r.src.ReadByte()
	_, _ = r.sum.Write([]byte{c})
	return c, err
}
