package codec

import (
	"bufio"
	"io"

	"github.com/mikelolasagasti/xz"
)

const (
	xzMagic         = "\xfd7zXZ\x00"
	maxXZDictionary = 128 << 20
)

// xzReader words the decoder's errors.
type xzReader struct{ decoder *xz.Reader }

func newXZReader(src *bufio.Reader) (io.ReadCloser, error) {
	decoder, err := xz.NewReader(src, maxXZDictionary)
	return io.NopCloser(xzReader{decoder}), explainXZ(err)
}

func (r xzReader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	return n, explainXZ(err)
}

func explainXZ(err error) error {
	switch err {
	case xz.ErrMemlimit:
		return Error("dictionary limit: the xz data needs a dictionary of more than 128 MiB")
	case xz.ErrBuf, xz.ErrFormat:
		return Error("the xz data is cut off, or other bytes follow the end of the xz stream")
	case xz.ErrOptions, xz.ErrUnsupportedCheck:
		return Error("the xz data uses a filter or a checksum that is not supported")
	}
	return err
}
