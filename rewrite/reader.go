package rewrite

import (
	"bytes"
	"cmp"
	"io"
)

// NewReader returns a reader of the bytes that [Copy] would write. Pass it to
// [xml.NewDecoder] to unmarshal regular dates; fields with the tag ",innerxml"
// keep their markup. It starts no goroutine and need not be closed.
//
// Where Copy would return an error, Read does, and the rest of src is not passed on.
func NewReader(src io.Reader, options Options) io.Reader {
	r := new(byteReader)
	r.copier = newCopier(&r.ready, src, options)
	return r
}

type byteReader struct {
	copier *copier // nil once err is set; an abandoned one is left to the collector
	ready  bytes.Buffer
	err    error
}

func (r *byteReader) Read(p []byte) (int, error) {
	for r.ready.Len() == 0 && r.err == nil {
		switch err := r.copier.scanToPause(); err {
		case nil:
		case io.EOF:
			r.err = cmp.Or(r.copier.finish(err), r.copier.scanner.Finish(), io.EOF)
		default:
			r.err = r.copier.finish(err)
		}
		if r.err != nil { // now, because xml.Decoder stops at the last tag and never reads the EOF
			r.copier.release()
			r.copier = nil
		}
	}
	if r.ready.Len() == 0 {
		return 0, r.err
	}
	return r.ready.Read(p)
}
