package codec

import (
	"errors"
	"io"

	"github.com/redate/redate/internal/container/gzpatch"
)

// patching says how a codec's deflate data is framed.
type patching struct{ hasMembers bool }

var (
	gzipPatching    = patching{hasMembers: true}
	deflatePatching = patching{}
)

// patcher inflates gzip or deflate data, and patches it if it has a writer.
type patcher struct {
	*gzpatch.Stream
	format string
}

func newPatcher(codec *format, src io.Reader, dst io.Writer, concurrent bool) *patcher {
	options := gzpatch.Options{Format: gzpatch.Deflate, Concurrent: concurrent}
	src = &Medium{Src: src}
	if codec.patch.hasMembers {
		options.Format, src = gzpatch.Gzip, &bgzfWatcher{src: src}
	}
	return &patcher{gzpatch.NewStream(src, dst, options), string(codec.name)}
}

func (p *patcher) Read(b []byte) (int, error) {
	n, err := p.Stream.Read(b)
	switch {
	case err == nil, err == io.EOF:
	case errors.Is(err, gzpatch.ErrTrailing):
		err = Error(err.Error())
	default:
		err = Explain(p.format, err)
	}
	return n, err
}
