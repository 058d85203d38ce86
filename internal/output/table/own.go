package table

import (
	"io"
	"sync"

	"github.com/redate/redate/internal/event"
)

// idleWriters has a *sync.Pool of writers for each [Layout]. A new writer costs more than a small input's rows.
var idleWriters sync.Map

// OwnTable returns the part for an input that gets a table to itself. Its Commit
// writes that whole table to dst(), and has a [Writer] only for that long.
func (l Layout) OwnTable(path string, dst func() io.Writer) event.Part {
	return newPart(l, path, func(rows *io.SectionReader) error { return l.writeTable(dst(), rows) })
}

// writeTable does not reuse a writer that has failed.
func (l Layout) writeTable(dst io.Writer, rows *io.SectionReader) error {
	idle := l.idleWriters()
	w := idle.Get().(*Writer)
	w.out.reset(dst)
	if err := w.addRows(rows); err != nil {
		return err
	}
	if err := w.Close(true); err != nil {
		return err
	}
	w.out.reset(io.Discard) // so that the pool does not keep dst alive
	idle.Put(w)
	return nil
}

func (l Layout) idleWriters() *sync.Pool {
	pool, found := idleWriters.Load(l)
	if !found {
		pool, _ = idleWriters.LoadOrStore(l, &sync.Pool{New: func() any { return NewWriter(io.Discard, l) }})
	}
	return pool.(*sync.Pool)
}
