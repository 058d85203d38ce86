package storage

import (
	"errors"
	"io"

	"github.com/redate/redate/internal/spool"
)

// pipe is an input that can be read only once, unless it is recorded.
type pipe struct {
	src    io.Reader
	record *spool.Buffer // may be nil
	closer io.Closer     // may be nil
}

// Pipe returns a stream as an object of the kind [Special]. closer may be nil.
func Pipe(src io.Reader, closer io.Closer) Object { return &pipe{src: src, closer: closer} }

const recordMemory = 4 << 20

// Record lets an object be read more than once, if it is a pipe. What has been
// read waits in dir, or in the system's temporary directory if that is empty.
func Record(object Object, dir string) {
	if p, isPipe := object.(*pipe); isPipe {
		p.record = &spool.Buffer{Limit: recordMemory, Dir: dir}
	}
}

func (*pipe) Info() Info                        { return Info{Kind: Special, Stamp: Stamp{Size: -1}} }
func (*pipe) ReadAt([]byte, int64) (int, error) { return 0, errors.ErrUnsupported }

func (p *pipe) Stream() io.Reader {
	if p.record == nil {
		return p.src
	}
	return io.MultiReader(io.NewSectionReader(p.record, 0, p.record.Len()), io.TeeReader(p.src, p.record))
}

func (p *pipe) Close() {
	if p.record != nil {
		p.record.Close()
	}
	if p.closer != nil {
		p.closer.Close()
	}
}
