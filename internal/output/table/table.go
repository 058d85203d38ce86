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
	reset(dst io.Writer) // starts another table, after finish
}

// Layout is the kind of a table.
type Layout struct {
	Format    Format
	PerRecord bool
}

// Extension ends the name of such a table.
func (l Layout) Extension() string {
	if l.Format == JSON {
		return ".jsonl"
	}
	return "." + string(l.Format)
}

func (l Layout) columns() []column {
	if l.PerRecord {
		return recordColumns
	}
	return dateColumns
}

// Writer is the [event.Output] that writes one table.
type Writer struct {
	layout  Layout
	out     output
	src     *bufio.Reader
	hasRows bool
}

// NewWriter returns a writer that has not written to dst yet.
func NewWriter(dst io.Writer, l Layout) *Writer {
	w := &Writer{layout: l, src: bufio.NewReaderSize(nil, bufferSize)}
	switch l.Format {
	case Parquet:
		w.out = newParquetOutput(dst, l.columns())
	case JSON:
		w.out = newTextOutput(dst, "")
	default:
		w.out = newTextOutput(dst, l.separator().header(l.columns()))
	}
	return w
}

func (l Layout) separator() separator {
	if l.Format == TSV {
		return '\t'
	}
	return ','
}

// Close ends the table, which is valid even without rows. It does not close dst. A table that is
// not complete gets only its whole rows, and no Parquet footer by which it could pass for a whole one.
func (w *Writer) Close(complete bool) error {
	if complete {
		return w.out.finish()
	}
	return w.out.flush()
}

// HasRows reports whether any input has given one.
func (w *Writer) HasRows() bool { return w.hasRows }

// Begin implements [event.Output].
func (w *Writer) Begin(path string) event.Part {
	return newPart(w.layout, path, w.addRows)
}

func (w *Writer) addRows(rows *io.SectionReader) error {
	w.src.Reset(rows)
	defer w.src.Reset(nil)
	w.hasRows = w.hasRows || rows.Size() > 0
	return w.out.copyRows(w.src)
}

// part encodes the rows of one input.
type part struct {
	layout  Layout
	commit  func(rows *io.SectionReader) error
	columns []column
	row     row // it begins with the path and the member, and is reused, as is encoded
	encoded []byte
}

func newPart(l Layout, path string, commit func(rows *io.SectionReader) error) *part {
	return &part{layout: l, commit: commit, columns: l.columns(), row: row{textCell(path), {}}}
}

func (p *part) Takes() event.Kind {
	if p.layout.PerRecord {
		return event.Record
	}
	return event.Date
}

// Close drops the scratch space, as the part's task may still wait for a commit.
func (p *part) Close() { p.row, p.encoded = nil, nil }

func (p *part) Encode(dst io.Writer, e *event.Event) error {
	switch e.Kind {
	case event.Opened:
		p.row[1] = textCell(e.Member)
		return nil
	case event.Date:
		p.row = dateRow(p.row[:2], &e.Date)
	case event.Record:
		p.row = recordRow(p.row[:2], &e.Record)
	default:
		return nil
	}
	switch p.layout.Format {
	case Parquet:
		p.encoded = appendPacked(p.encoded[:0], p.columns, p.row)
	case JSON:
		p.encoded = appendJSON(p.encoded[:0], p.columns, p.row)
	default:
		p.encoded = p.layout.separator().appendRow(p.encoded[:0], p.columns, p.row)
	}
	_, err := dst.Write(p.encoded)
	return err
}

func (p *part) Commit(rows *io.SectionReader, _ event.Sink) error {
	return p.commit(rows)
}
