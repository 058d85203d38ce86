// Package table writes the rows of "redate dates" as CSV, TSV, JSON Lines or Parquet.
//
// Each worker encodes the rows of its input into a [Batch]. The [Writer] takes
// the batches one at a time, in the order of the inputs.
package table

import (
	"bufio"
	"io"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/rewrite"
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

const (
	bufferSize  = 64 << 10
	batchMemory = 256 << 10 // a batch keeps the rest in a temporary file
)

// output is the half of a format that runs in the order of the inputs.
type output interface {
	copyRows(src *bufio.Reader) error
	flush() error
	finish() error
}

// Writer writes one table. Only NewBatch is safe for concurrent use.
type Writer struct {
	appendRow func(dst []byte, r *row) []byte
	out       output
	src       *bufio.Reader
	err       error // the first failure; the table lacks rows from then on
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

// Write adds a batch's rows to the table. After a failure, every call returns that failure.
func (w *Writer) Write(b *Batch) error {
	if w.err == nil {
		w.err = b.err
	}
	if w.err == nil && b.rows.Len() > 0 {
		w.src.Reset(b.rows.Reader())
		w.err = w.out.copyRows(w.src)
	}
	return w.err
}

// Flush hands the buffered rows of CSV or JSON to dst. Parquet waits for a full row group.
func (w *Writer) Flush() error {
	if w.err == nil {
		w.err = w.out.flush()
	}
	return w.err
}

// Close ends the table, which is valid even without rows. It does not close dst.
func (w *Writer) Close() error {
	if w.err == nil {
		w.err = w.out.finish()
	}
	return w.err
}

// Batch holds the encoded rows of one input.
type Batch struct {
	appendRow func(dst []byte, r *row) []byte
	rows      spool.Buffer
	err       error

	path, member  cell
	documentStart int64 // in rows

	row     row // reused, as is encoded
	encoded []byte
}

// NewBatch returns an empty batch, which the caller must close.
func (w *Writer) NewBatch() *Batch {
	return &Batch{appendRow: w.appendRow, rows: spool.Buffer{Limit: batchMemory}}
}

// Begin starts a document.
func (b *Batch) Begin(path, member string) {
	b.path, b.member, b.documentStart = textCell(path), textCell(member), b.rows.Len()
}

// Add encodes a date of the current document.
func (b *Batch) Add(d rewrite.Date) {
	if b.err != nil {
		return
	}
	b.row = rowOf(b.path, b.member, &d)
	b.encoded = b.appendRow(b.encoded[:0], &b.row)
	_, b.err = b.rows.Write(b.encoded)
}

// Drop forgets the rows of the current document.
func (b *Batch) Drop() { b.rows.Truncate(b.documentStart) }

// Err returns the failure of the batch's temporary file, if there was one.
func (b *Batch) Err() error { return b.err }

// Close removes the batch's temporary file.
func (b *Batch) Close() { b.rows.Close() }
