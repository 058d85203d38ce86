// Package sheet reads tables as spreadsheets and people save them, and writes
// cells that are safe to open in a spreadsheet.
package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/text"
)

// Separators are the characters that may part a file's cells.
const Separators = ",;\t|"

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 100

// File is a sheet's text. It does not say which separator it has: a header does, or its rows.
type File struct{ text []byte }

// MaxMebibytes is the size of the largest sheet.
const MaxMebibytes = 64

// Read reads a file in UTF-8, or in UTF-16 with a byte order mark, with any line ends.
func Read(r io.Reader) (File, error) {
	data, err := text.ReadAll(r, MaxMebibytes)
	switch {
	case err != nil:
		return File{}, err
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return File{}, errors.New("it is a workbook (.xlsx, .ods) or another zip file, not text; save it as CSV")
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return File{}, errors.New("it is a workbook (.xls), not text; save it as CSV")
	}
	data, err = text.Decode(data)
	lineEnds := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	return File{[]byte(lineEnds.Replace(string(data)))}, err
}

// Row is a row that is not blank.
type Row struct {
	Line  int      // where it starts, counted from 1
	Cells []string // after [Trim] and [Unguard]
}

// Cell returns the cell in a column, which is empty if the row has no such column.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Rows yields the rows as a separator splits them, or the error of a row that cannot be read.
func (f File) Rows(separator rune) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		reader := newReader(f.text, separator)
		for {
			from := reader.InputOffset()
			cells, err := reader.Read()
			if err == io.EOF {
				return
			}
			row := Row{Cells: cells}
			if fault, isFault := errors.AsType[*csv.ParseError](err); isFault {
				row, err = Row{Line: fault.StartLine}, fmt.Errorf("line %d: a quoted cell does not end where it should", fault.StartLine)
				if errors.Is(fault, csv.ErrBareQuote) { // it is only text, and swallows no other row
					lazy := newReader(f.text[from:reader.InputOffset()], separator)
					lazy.LazyQuotes = true
					row.Cells, err = lazy.Read()
				}
			} else {
				row.Line, _ = reader.FieldPos(0)
			}
			for i, cell := range row.Cells {
				row.Cells[i] = Trim(Unguard(Trim(cell)))
			}
			blank := err == nil && !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" })
			if !blank && !yield(row, err) {
				return
			}
		}
	}
}

func newReader(text []byte, separator rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

// Trim takes off a cell's outer spaces, and the invisible characters that exports and pasting leave there.
func Trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// Table is the part of a file from a header down.
type Table struct {
	Header    Row // with its names in lower case
	file      File
	separator rune
}

// Table finds the first row that has all the given lower-case names, in any
// order and letter case. What stands above it is taken for titles.
func (f File) Table(names ...string) (table Table, found bool) {
	for _, separator := range Separators {
		seen := 0
		for row := range f.Rows(separator) {
			header := asHeader(row)
			if !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(header.Cells, name) }) {
				return Table{header, f, separator}, true
			}
			seen++
			if seen > maxTitleRows {
				break
			}
		}
	}
	return Table{}, false
}

func asHeader(row Row) Row {
	header := Row{Line: row.Line}
	for _, cell := range row.Cells {
		header.Cells = append(header.Cells, strings.ToLower(strings.Trim(cell, "#*: ")))
	}
	return header
}

// Column returns the first column with a name, or -1.
func (t Table) Column(name string) int { return slices.Index(t.Header.Cells, name) }

// CheckUnique reports a name that heads more than one column.
func (t Table) CheckUnique(names ...string) error {
	for _, name := range names {
		if first := t.Column(name); first >= 0 && slices.Contains(t.Header.Cells[first+1:], name) {
			return fmt.Errorf("line %d: two columns are called %s", t.Header.Line, name)
		}
	}
	return nil
}

// Rows yields the rows under the header. The header may come again, as it does
// where files were joined; its columns must then be the same.
func (t Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for row, err := range t.file.Rows(t.separator) {
			if row.Line <= t.Header.Line {
				continue
			}
			if err == nil && t.namesAllColumns(row) {
				if slices.Equal(asHeader(row).Cells, t.Header.Cells) {
					continue
				}
				err = fmt.Errorf("line %d: this header has other columns than that in line %d", row.Line, t.Header.Line)
			}
			if !yield(row, err) {
				return
			}
		}
	}
}

func (t Table) namesAllColumns(row Row) bool {
	for _, name := range t.Header.Cells {
		isName := func(cell string) bool { return strings.EqualFold(cell, name) }
		if name != "" && !slices.ContainsFunc(row.Cells, isName) {
			return false
		}
	}
	return true
}
