package storage

import (
	"errors"
	"io"

	"github.com/redate/redate/internal/spool"
)

// Pipe is an input that can be read only once, unless it is recorded.
type Pipe struct {
	Src    io.Reader
	Record *spool.Buffer // may be set before the first read
	closer io.Closer
}

// Info implements [Object].
func (*Pipe) Info() Info { return Info{Kind: Special, Stamp: Stamp{Size: -1}} }

// ReadAt implements [Object], by failing.
func (*Pipe) ReadAt([]byte, int64) (int, error) { return 0, errors.ErrUnsupported }

// Stream implements [Object].
func (p *Pipe) Stream() io.Reader {
	if p.Record == nil {
		return p.Src
	}
	return io.MultiReader(io.NewSectionReader(p.Record, 0, p.Record.Len()), io.TeeReader(p.Src, p.Record))
}

// Close implements [Object].
func (p *Pipe) Close() {
	if p.Record != nil {
		p.Record.Close()
	}
	if p.closer != nil {
		p.closer.Close()
	}
}
