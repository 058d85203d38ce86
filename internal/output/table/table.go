// Package table writes the rows of "redate dates" as CSV, TSV, JSON Lines or Parquet.
//
// Each worker encodes the rows of its input into a spool. The [Writer] takes the
// spools one at a time, in the order of the inputs.
package table

import (
	"bufio"
	"io"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/event"
)

// Format is the form of a table, under the name that --format gives it.
type Format string

// The formats.
const (
	CSV     Format = "csv"
	TSV     Format = "tsv"
	JSON    Format = "json"
	Parquet Format = "parquet"
)

// FormatOf returns the format that a file's extension stands for.
func FormatOf(name string) (Format, bool) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".csv":
		return CSV, true
	case ".tsv", ".tab":
		return TSV, true
	case ".json", ".jsonl", ".ndjson":
		return JSON, true
	case ".parquet":
		return Parquet, true
	}
	return "", false
}

const bufferSize = 64 << 10

// output is the half of a format that runs in the order of the inputs.
type output interface {
	copyRows(src *bufio.Reader) error
	flush() error
	finish() error
}

// Writer is the [event.Output] that writes one table.
type Writer struct {
	appendRow func(dst []byte, r *row) []byte
	out       output
	src       *bufio.Reader
}

// NewWriter returns a writer that has not written to dst yet.
func NewWriter(dst io.Writer, format Format) *Writer {
	w := &Writer{src: bufio.NewReaderSize(nil, bufferSize)}
	switch format {
	case Parquet:
		w.appendRow, w.out = appendPacked, newParquetOutput(dst)
	case JSON:
		w.appendRow, w.out = appendJSON, newTextOutput(dst, "")
	case TSV:
		w.appendRow, w.out = separator('\t').appendRow, newTextOutput(dst, separator('\t').header())
	default:
		w.appendRow, w.out = separator(',').appendRow, newTextOutput(dst, separator(',').header())
	}
	return w
}

// Close ends the table, which is valid even without rows. It does not close dst. A table that is
// not complete gets only its whole rows, and no Parquet footer by which it could pass for a whole one.
func (w *Writer) Close(complete bool) error {
	if complete {
		return w.out.finish()
	}
	return w.out.flush()
}

// Begin implements [event.Output].
func (w *Writer) Begin(path string) event.Part { return &part{Writer: w, path: textCell(path)} }

// part encodes the rows of one input.
type part struct {
	*Writer
	path, member cell
	row          row // reused, as is encoded
	encoded      []byte
}

func (*part) TakesDates() bool { return true }
func (*part) Close()           {}

func (p *part) Encode(dst io.Writer, e *event.Event) (err error) {
	switch e.Kind {
	case event.Opened:
		p.member = textCell(e.Member)
	case event.Date:
		p.row = rowOf(p.path, p.member, &e.Date)
		p.encoded = p.appendRow(p.encoded[:0], &p.row)
		_, err = dst.Write(p.encoded)
	}
	return err
}

func (p *part) Commit(rows *io.SectionReader, _ event.Sink) error {
	p.src.Reset(rows)
	return p.out.copyRows(p.src)
}
