package container

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

const (
	zstdMagic        = "\x28\xb5\x2f\xfd"
	defaultZstdLevel = 3

	// maxZstdWindow is also the most that the zstd program takes unasked.
	maxZstdWindow = 128 << 20

	// pzstd puts a skippable frame before each frame: these bytes, and that frame's size in four more.
	pzstdMark = "\x50\x2a\x4d\x18\x04\x00\x00\x00"
	pzstdLen  = len(pzstdMark) + 4
)

func isZstd(head []byte) bool {
	isSkippable := len(head) >= 2 && head[0]&0xf0 == 0x50 && beginsLike(head[1:], "\x2a\x4d\x18")
	return isSkippable || beginsLike(head, zstdMagic)
}

var zstdDecoders = sync.Pool{New: func() any {
	d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	return d
}}

type zstdReader struct {
	decoder *zstd.Decoder
	src     zstdSource
}

func newZstdReader(src *bufio.Reader) (io.ReadCloser, error) {
	r := &zstdReader{decoder: zstdDecoders.Get().(*zstd.Decoder), src: zstdSource{src: src}}
	return r, r.decoder.Reset(&r.src)
}

func (r *zstdReader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	switch {
	case err == nil:
	case err == io.EOF && r.src.promisesFrame(0):
		err = io.ErrUnexpectedEOF
	case errors.Is(err, zstd.ErrMagicMismatch) && isZero(r.src.last(len(zstdMagic))):
		if r.src.promisesFrame(len(zstdMagic)) {
			return n, io.ErrUnexpectedEOF
		}
		err = readPadding(r.src.src, Zstd)
	case errors.Is(err, zstd.ErrCRCMismatch):
		err = errChecksum
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = formatError("window limit: the zstd data needs a window of more than 128 MiB")
	case errors.Is(err, zstd.ErrUnknownDictionary):
		err = formatError("the zstd data needs a dictionary file, which is not supported")
	}
	return n, err
}

func (r *zstdReader) Close() error {
	_ = r.decoder.Reset(nil)
	zstdDecoders.Put(r.decoder)
	return nil
}

// zstdSource notices the cuts that the decoder takes for a proper end, such as
// one within a frame's magic number. The decoder asks for exactly the bytes that
// it needs next, so a read that is only partly filled is a cut.
type zstdSource struct {
	src       *bufio.Reader
	tail      [pzstdLen + len(zstdMagic)]byte // the last bytes that were read
	afterZero bool                            // the last read was of one byte, a zero
}

func (s *zstdSource) last(n int) []byte { return s.tail[len(s.tail)-n:] }

// promisesFrame reports whether pzstd's skippable frame stands before the last n bytes.
func (s *zstdSource) promisesFrame(n int) bool {
	return string(s.last(pzstdLen + n)[:len(pzstdMark)]) == pzstdMark
}

func (s *zstdSource) Read(p []byte) (int, error) {
	n, err := io.ReadFull(s.src, p)
	// The decoder reads a magic number as one byte and then three. Padding that is
	// shorter is filled up, so that it ends in the same error as longer padding. Any
	// other three zeros after one byte are a block's header, and more must follow.
	if noEOF(err) == io.ErrUnexpectedEOF && s.afterZero && len(p) == len(zstdMagic)-1 && isZero(p[:n]) {
		clear(p)
		n, err = len(p), nil
	}
	s.afterZero = n == 1 && len(p) == 1 && p[0] == 0
	kept := copy(s.tail[:], s.tail[min(n, len(s.tail)):])
	copy(s.tail[kept:], p[n-(len(s.tail)-kept):n])
	if err == io.ErrUnexpectedEOF {
		err = cutOff(string(Zstd))
	}
	return n, err
}

func newZstdEncoder(level int) *zstd.Encoder {
	// A fixed concurrency keeps the bytes the same on every machine.
	e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.EncoderLevelFromZstd(cmp.Or(level, defaultZstdLevel))),
		zstd.WithEncoderConcurrency(2), zstd.WithWindowSize(2<<20), zstd.WithZeroFrames(true))
	return e
}

type zstdWriter struct {
	*zstd.Encoder
	packer *Packer
}

func newZstdWriter(p *Packer, dst io.Writer, _ gzipHeader) io.WriteCloser {
	w := zstdWriter{p.zstds.Get().(*zstd.Encoder), p}
	w.Reset(dst)
	return w
}

func (w zstdWriter) Close() error {
	err := w.Encoder.Close()
	w.Reset(nil)
	w.packer.zstds.Put(w.Encoder)
	return err
}
