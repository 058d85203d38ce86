package codec

import (
	"encoding/binary"
	"io"
)

const gzipMagic = "\x1f\x8b"

// The flags of a gzip header.
const (
	gzipHasCRC = 1 << (iota + 1)
	gzipHasExtra
	gzipHasName
	gzipHasComment
)

// gzipHeader is what survives of a header when the data is compressed anew. The
// extra field does not: there BGZF and dictzip index bytes that are gone.
type gzipHeader struct {
	name, comment string // their bytes, as they stood
	time          uint32
	system        byte
}

func (h gzipHeader) bytes() []byte {
	const deflated, flagsAt, unknownSystem = 8, 3, 255
	if h.time == 0 && h.system == 0 {
		h.system = unknownSystem
	}
	b := binary.LittleEndian.AppendUint32(append([]byte(gzipMagic), deflated, 0), h.time)
	b = append(b, 0, h.system)
	if h.name != "" {
		b[flagsAt] |= gzipHasName
		b = append(append(b, h.name...), 0)
	}
	if h.comment != "" {
		b[flagsAt] |= gzipHasComment
		b = append(append(b, h.comment...), 0)
	}
	return b
}

type gzipWriter struct {
	deflateWriter
	sum Sum
}

func newGzipWriter(p *Packer, dst io.Writer, header gzipHeader) io.WriteCloser {
	w := &gzipWriter{deflateWriter: deflateWriter{packer: p, dst: dst}}
	_, w.err = dst.Write(header.bytes())
	return w
}

func (w *gzipWriter) Write(p []byte) (int, error) {
	_, _ = w.sum.Write(p)
	return w.deflateWriter.Write(p)
}

func (w *gzipWriter) Close() error {
	if err := w.deflateWriter.Close(); err != nil {
		return err
	}
	_, err := w.dst.Write(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, w.sum.CRC), uint32(w.sum.Size)))
	return err
}
