package codec

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/redate/redate/internal/container/gzpatch"
)

const (
	zstdMagic        = "\x28\xb5\x2f\xfd"
	defaultZstdLevel = 3

	// maxZstdWindow is also the most that the zstd program takes unasked.
	maxZstdWindow = 128 << 20

	// pzstd puts a skippable frame before each frame: these bytes, and that frame's size in four more.
	pzstdMark = "\x50\x2a\x4d\x18\x04\x00\x00\x00"
)

func isZstd(head []byte) bool {
	isSkippable := len(head) >= 2 && head[0]&0xf0 == 0x50 && BeginsLike(head[1:], "\x2a\x4d\x18")
	return isSkippable || BeginsLike(head, zstdMagic)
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
	case err == io.EOF && string(r.src.tail[:len(pzstdMark)]) == pzstdMark:
		err = io.ErrUnexpectedEOF
	case errors.Is(err, zstd.ErrCRCMismatch):
		err = ErrChecksum
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = Error("window limit: the zstd data needs a window of more than 128 MiB")
	case errors.Is(err, zstd.ErrUnknownDictionary):
		err = Error("the zstd data needs a dictionary file, which is not supported")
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
	src  io.Reader
	tail [len(pzstdMark) + 4]byte // the last bytes that were read
}

func (s *zstdSource) Read(p []byte) (int, error) {
	n, err := io.ReadFull(s.src, p)
	kept := copy(s.tail[:], s.tail[min(n, len(s.tail)):])
	copy(s.tail[kept:], p[n-(len(s.tail)-kept):n])
	if err == io.ErrUnexpectedEOF {
		err = CutOff(string(Zstd))
	}
	return n, err
}

func newZstdEncoder(level int) *zstd.Encoder {
	speed := zstd.EncoderLevelFromZstd(cmp.Or(level, defaultZstdLevel))
	// A fixed concurrency keeps the bytes the same on every machine. The slower levels have larger sections, which take too much memory.
	e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(speed), zstd.WithEncoderConcurrency(2), zstd.WithConcurrentBlocks(speed <= zstd.SpeedDefault),
		zstd.WithWindowSize(2<<20), zstd.WithZeroFrames(true))
	return e
}

type zstdWriter struct {
	*zstd.Encoder
	packer *Packer
}

func newZstdWriter(p *Packer, dst io.Writer, _ gzpatch.Header) io.WriteCloser {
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
