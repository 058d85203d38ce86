package codec

import (
	"encoding/binary"
	"io"

	"github.com/redate/redate/internal/container/gzpatch"
)

const gzipMagic = "\x1f\x8b"

// The flags of a gzip header.
const (
	gzipHasCRC = 1 << (iota + 1)
	gzipHasExtra
	gzipHasName
	gzipHasComment
)

// headerBytes returns what survives of a header when the data is compressed anew. The
// extra field does not: there BGZF and dictzip index bytes that are gone.
func headerBytes(h gzpatch.Header) []byte {
	const deflated, flagsAt, unknownSystem = 8, 3, 255
	if h.ModTime == 0 && h.OS == 0 {
		h.OS = unknownSystem
	}
	b := binary.LittleEndian.AppendUint32(append([]byte(gzipMagic), deflated, 0), h.ModTime)
	b = append(b, 0, h.OS)
	if h.Name != "" {
		b[flagsAt] |= gzipHasName
		b = append(append(b, h.Name...), 0)
	}
	if h.Comment != "" {
		b[flagsAt] |= gzipHasComment
		b = append(append(b, h.Comment...), 0)
	}
	return b
}

type gzipWriter struct {
	deflateWriter
	sum Sum
}

func newGzipWriter(p *Packer, dst io.Writer, header gzpatch.Header) io.WriteCloser {
	w := &gzipWriter{deflateWriter: deflateWriter{packer: p, dst: dst}}
	_, w.err = dst.Write(headerBytes(header))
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
