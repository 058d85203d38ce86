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
type xzReader struct {
	decoder *xz.Reader
	isWhole bool // the decoder has reached the end of its data
}

func newXZReader(src *bufio.Reader) (io.ReadCloser, error) {
	decoder := xzDecoders.Get().(*xz.Reader)
	return &xzReader{decoder: decoder}, explainXZ(decoder.Reset(src))
}

func (r *xzReader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	r.isWhole = err == io.EOF
	return n, explainXZ(err)
}

// Close keeps only a decoder that has ended well, so that nothing rests on how Reset clears a half-read block.
func (r *xzReader) Close() error {
	if r.isWhole {
		xzDecoders.Put(r.decoder)
	}
	*r = xzReader{}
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
