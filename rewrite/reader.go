package rewrite

import (
	"bytes"
	"cmp"
	"io"
	"sync"
)

// NewReader returns a reader of the bytes that [Copy] would write. Pass it to
// [xml.NewDecoder] to unmarshal regular dates; fields with the tag ",innerxml"
// keep their markup. It starts no goroutine and need not be closed.
//
// Where Copy would return an error, Read does, and the rest of src is not passed on.
func NewReader(src io.Reader, options Options) io.Reader {
	ready := readyBuffers.Get().(*bytes.Buffer)
	return &byteReader{copier: newCopier(ready, src, options), ready: ready}
}

var readyBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// maxPooledReady keeps a buffer that a large document has grown out of the pool.
const maxPooledReady = 1 << 20

// byteReader returns each part to its pool as early as it can, because xml.Decoder stops
// at the last tag and never reads the EOF. What an abandoned one holds is left to the collector.
type byteReader struct {
	copier *copier       // nil once err is set
	ready  *bytes.Buffer // nil once err is set and all is read
	err    error
}

func (r *byteReader) Read(p []byte) (int, error) {
	if r.ready == nil {
		return 0, r.err
	}
	for r.ready.Len() == 0 && r.err == nil {
		switch err := r.copier.scanToPause(); err {
		case nil:
		case io.EOF:
			r.err = cmp.Or(r.copier.finish(err), r.copier.scanner.Finish(), io.EOF)
		default:
			r.err = r.copier.finish(err)
		}
		if r.err != nil {
			r.copier.release()
			r.copier = nil
		}
	}
	n, _ := r.ready.Read(p)
	if r.err == nil || r.ready.Len() > 0 {
		return n, nil
	}
	if r.ready.Reset(); r.ready.Cap() <= maxPooledReady {
		readyBuffers.Put(r.ready)
	}
	if r.ready = nil; n > 0 {
		return n, nil
	}
	return 0, r.err
}
