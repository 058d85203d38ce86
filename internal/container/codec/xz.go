package codec

import (
	"bufio"
	"io"
	"sync"

	"github.com/mikelolasagasti/xz"
)

const (
	xzMagic         = "\xfd7zXZ\x00"
	maxXZDictionary = 128 << 20
)

// xzDecoders keep their dictionaries, which are 8 MiB by default even for a small file.
var xzDecoders = sync.Pool{New: func() any {
	decoder, _ := xz.NewReader(nil, maxXZDictionary) // without a source it cannot fail
	return decoder
}}

// xzReader words the decoder's errors.
type xzReader struct{ decoder *xz.Reader }

func newXZReader(src *bufio.Reader) (io.ReadCloser, error) {
	r := &xzReader{xzDecoders.Get().(*xz.Reader)}
	if err := r.decoder.Reset(src); err != nil {
		_ = r.Close()
		return nil, explainXZ(err)
	}
	return r, nil
}

func (r *xzReader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	return n, explainXZ(err)
}

func (r *xzReader) Close() error {
	if r.decoder != nil {
		xzDecoders.Put(r.decoder)
		r.decoder = nil
	}
	return nil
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
