package table

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"path"
	"path/filepath"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/text/sheet"
)

const schemaName = "dates"

// How many columns the tables of each release have. Add a number here before you add a column, and raise rewrite.Revision.
var releasedDateColumns, releasedRecordColumns = []int{17, 22}, []int{16}

// hasColumns reports whether this release or an earlier one writes just these columns.
func (l Layout) hasColumns(names []string) bool {
	columns, released := l.columns(), releasedDateColumns
	if l.PerRecord {
		released = releasedRecordColumns
	}
	isKnown := len(names) == len(columns) || slices.Contains(released, len(names))
	return isKnown && slices.EqualFunc(names, columns[:len(names)], func(name string, c column) bool { return name == c.name })
}

// IsOwnTable reports whether a file with a name is redate's table of this kind, for one input.
func (l Layout) IsOwnTable(name string, file *io.SectionReader) bool {
	rows, isTable := l.read(file)
	if !isTable {
		return false
	}
	first := ""
	for input := range rows {
		if first == "" && container.Stem(path.Base(filepath.ToSlash(input)))+l.Extension() == path.Base(filepath.ToSlash(name)) {
			return true // the usual case needs no more rows
		} else if first == "" {
			first = input
		} else if input != first {
			return false
		}
	}
	return true
}

// HasRowsOf reports whether a file is a table of this kind with a row of one of some documents.
func (l Layout) HasRowsOf(file *io.SectionReader, documents container.Cut) bool {
	rows, isTable := l.read(file)
	if !isTable {
		return false
	}
	written := container.Cut{}
	for member := range documents {
		if l.Format == CSV || l.Format == TSV {
			written[sheet.Guard(sheet.Legible(member))] = true
		} else {
			written[asUTF8(member)] = true
		}
	}
	for _, member := range rows {
		if written.Covers(member) {
			return true
		}
	}
	return false
}

// origins gives the path and the member of each row, as far as a table can be read.
type origins = iter.Seq2[string, string]

func (l Layout) read(file *io.SectionReader) (_ origins, isTable bool) {
	switch l.Format {
	case Parquet:
		return l.readParquet(file)
	case JSON:
		return l.readJSON(file)
	}
	r := csv.NewReader(start(file))
	r.Comma = rune(l.separator())
	names, err := r.Read()
	return func(yield func(string, string) bool) {
		r := csv.NewReader(io.NewSectionReader(file, r.InputOffset(), file.Size()))
		r.Comma, r.ReuseRecord, r.FieldsPerRecord = rune(l.separator()), true, len(names)
		for row, err := r.Read(); err == nil && yield(row[0], row[1]); row, err = r.Read() {
		}
	}, err == nil && l.hasColumns(names)
}

// start is enough for any first line, and keeps a large file of another kind out of memory.
func start(file *io.SectionReader) io.Reader {
	return io.NewSectionReader(file, 0, min(file.Size(), 32<<20))
}

// readJSON takes the columns from the first row. An empty file is a table of either kind.
func (l Layout) readJSON(file *io.SectionReader) (_ origins, isTable bool) {
	var names []string
	first := json.NewDecoder(start(file))
	for token, err := first.Token(); token == json.Delim('{') && err == nil && first.More(); {
		key, _ := first.Token()
		name, _ := key.(string)
		names, err = append(names, name), first.Decode(new(json.RawMessage))
	}
	return func(yield func(string, string) bool) {
		for rows := json.NewDecoder(io.NewSectionReader(file, 0, file.Size())); ; {
			var row struct{ Path, Member string }
			if rows.Decode(&row) != nil || !yield(row.Path, row.Member) {
				return
			}
		}
	}, file.Size() == 0 || l.hasColumns(names)
}

func (l Layout) readParquet(file *io.SectionReader) (_ origins, isTable bool) {
	p, err := parquet.OpenFile(file, file.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, false
	}
	var names []string
	for _, field := range p.Schema().Fields() {
		names = append(names, field.Name())
	}
	type origin struct {
		Path   string `parquet:"path,optional"`
		Member string `parquet:"member,optional"`
	}
	return func(yield func(string, string) bool) {
		r := parquet.NewGenericReader[origin](p)
		defer r.Close()
		for rows := make([]origin, 64); ; clear(rows) {
			n, err := r.Read(rows)
			if slices.ContainsFunc(rows[:n], func(row origin) bool { return !yield(row.Path, row.Member) }) || err != nil {
				return
			}
		}
	}, p.Schema().Name() == schemaName && l.hasColumns(names)
}
