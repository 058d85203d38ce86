package destination

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// Record is a file that a run writes besides its outputs: a report, a table, the
// log or the state. [Guard.Record] gives one.
type Record struct {
	Name string // as the user knows it
	Path string // resolved
	// Device is set if the record is written to and never replaced, as /dev/stdout is.
	Device *local.Device
	Local  storage.Store
}

// CheckWritable finds out before a long run whether the record can be replaced
// after it. It also clears what a dead run has left beside it.
func (r Record) CheckWritable(ctx context.Context) error {
	if r.Device != nil {
		return nil
	}
	r.Local.Sweep(filepath.Dir(r.Path))
	w, err := r.Create(ctx)
	if err == nil {
		w.Discard()
	}
	return err
}

// Previous returns what the record holds now, up to 1 MiB of it, or nil.
func (r Record) Previous() []byte {
	if r.Device != nil {
		return nil
	}
	return readHead(r.Path, 1<<20)
}

func readHead(name string, n int64) []byte {
	f, err := os.Open(name)
	if err != nil {
		return nil
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, n))
	return head
}

// Write replaces the record at one stroke, also after an interruption.
func (r Record) Write(data []byte) error {
	w, err := r.Create(context.Background())
	if err != nil {
		return err
	}
	defer w.Discard()
	if _, err := w.Write(data); err != nil {
		return err
	}
	return w.Publish()
}

// RecordWriter is a record in the making.
type RecordWriter struct {
	record   Record
	output   storage.Output
	original storage.Object // nil for a new file
}

// Create starts the record's new content. Call Discard when done, also after Publish.
func (r Record) Create(ctx context.Context) (_ *RecordWriter, err error) {
	w := &RecordWriter{record: r}
	if r.Device != nil {
		w.output, err = openDevice(ctx, *r.Device)
	} else {
		w.original, _ = r.Local.Open(ctx, r.Path) // its mode and owner stay
		w.output, err = r.Local.Create(ctx, r.Path, storage.Model{Original: w.original})
	}
	if err != nil {
		w.Discard()
		return nil, r.named(err)
	}
	return w, nil
}

func (w *RecordWriter) Write(p []byte) (int, error) {
	n, err := w.output.Write(p)
	return n, w.record.named(err)
}

// Earlier returns the content that Publish would replace, or nil.
func (w *RecordWriter) Earlier() *io.SectionReader {
	if w.original == nil {
		return nil
	}
	return io.NewSectionReader(w.original, 0, w.original.Info().Stamp.Size)
}

// KeepPrivate leaves a new record to its owner alone. An existing one keeps its mode.
func (w *RecordWriter) KeepPrivate() {
	if w.original == nil {
		local.KeepPrivate(w.output)
	}
}

// Publish gives the new content the record's name, durably.
func (w *RecordWriter) Publish() error {
	if err := w.output.EndWriting(); err != nil || w.record.Device != nil {
		return w.record.named(err)
	}
	return w.record.named(storage.PublishAlone(w.record.Local, w.output, w.record.Path))
}

// Discard drops the new content, unless it is published.
func (w *RecordWriter) Discard() {
	if w.output != nil {
		w.output.Discard()
	}
	if w.original != nil {
		w.original.Close()
		w.original = nil
	}
}

// named words a failed write with the name that the user knows.
func (r Record) named(err error) error {
	if cause := errors.Unwrap(err); cause != nil && strings.HasPrefix(err.Error(), "cannot write ") {
		return fmt.Errorf("cannot write %s: %w", r.Name, cause)
	}
	return err
}
