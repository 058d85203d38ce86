package rewrite

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/datetext/fold"
	"github.com/redate/redate/internal/text/sheet"
)

// Spellings holds an archive's own names for months. They come before all
// others, and like those they are read without regard to case or accents.
type Spellings struct{ months map[string]int }

// ReadSpellings reads "spelling,month" rows as a spreadsheet saves them: in
// UTF-8, or UTF-16 with a byte order mark, separated by commas, semicolons or tabs, with or
// without a title and a header. Under a header that names them, the two columns
// may stand anywhere. The month is a number or a name. Blank rows and further
// columns are passed over. An error names the line of the first bad row.
func ReadSpellings(r io.Reader) (*Spellings, error) {
	file, err := sheet.Read(r)
	if err != nil {
		return nil, err
	}
	read := readMap(file)
	if read.err != nil {
		return nil, read.err
	}
	if len(read.months) == 0 {
		return nil, errors.New(`it has no "spelling,month" row`)
	}
	return &Spellings{read.months}, nil
}

// mapReading is one way to read a map file.
type mapReading struct {
	months map[string]int
	err    error // for the first bad row
}

func readMap(file sheet.File) mapReading {
	table, hasHeader := file.Table("spelling", "month")
	if !hasHeader {
		return readByPosition(file)
	}
	spelling, month := table.Column("spelling"), table.Column("month")
	named := mapReading{map[string]int{}, table.CheckUnique("spelling", "month")}
	for row, err := range table.Rows() {
		named.fail(err)
		named.add(row.Line, row.Cell(spelling), row.Cell(month))
	}
	// A file that is valid when read from the left keeps that reading if its header
	// is wrong, or if it also has rows above the header.
	if month == 0 && spelling == 1 && named.err != nil || month == 1 && spelling == 0 {
		if plain := readByPosition(file); plain.err == nil && len(plain.months) > 0 {
			return plain
		}
	}
	return named
}

// readByPosition takes the first two columns, with the separator that gives the most spellings.
func readByPosition(file sheet.File) (best mapReading) {
	for _, separator := range sheet.Separators {
		read := readFirstColumns(file, separator)
		if len(read.months) > len(best.months) || len(best.months) == 0 && best.err == nil {
			best = read
		}
	}
	return best
}

func readFirstColumns(file sheet.File, separator rune) mapReading {
	read := mapReading{months: map[string]int{}}
	var rows []sheet.Row
	margin := math.MaxInt // the columns that are empty on the left of all rows
	for row, err := range file.Rows(separator) {
		if err != nil {
			read.fail(err)
			break
		}
		rows = append(rows, row)
		margin = min(margin, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }))
	}
	start := headRows(rows, margin+1)
	if start == len(rows) {
		// With no other rows, those with a date for a month are no titles.
		if i := slices.IndexFunc(rows, func(row sheet.Row) bool { return isSheetDate(row.Cell(margin + 1)) }); i >= 0 {
			start = i
		}
	}
	for _, row := range rows[start:] {
		read.add(row.Line, row.Cell(margin), row.Cell(margin+1))
	}
	return read
}

// headRows counts the titles and the header: the rows before the first that gives
// a number or a month, up to the first with one or two words in the month's column.
func headRows(rows []sheet.Row, monthColumn int) int {
	for i, row := range rows {
		target := row.Cell(monthColumn)
		if _, err := strconv.Atoi(target); err == nil && len(target) < 4 || monthIn(target).Outcome == datetext.Sure {
			return i
		}
		if words := len(strings.Fields(target)); (words == 1 || words == 2) && !strings.ContainsAny(target, "0123456789") {
			return i + 1
		}
	}
	return len(rows)
}

func monthIn(cell string) datetext.Reading {
	if whole, fraction, _ := strings.Cut(strings.Replace(cell, ",", ".", 1), "."); strings.Trim(fraction, "0") == "" {
		cell = whole // a column of numbers may be saved as 8.0
	}
	return datetext.Context{}.Month(cell)
}

func (m *mapReading) fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

func (m *mapReading) add(line int, spelling, target string) {
	key, month := fold.Key(spelling), monthIn(target)
	known := m.months[key]
	if n, err := strconv.Atoi(key); err == nil && 1 <= n && n <= 12 {
		known = n // another meaning would change the month again on every run
	}
	var complaint string
	switch {
	case target == "":
		complaint = quote(spelling) + " has no month beside it"
	case month.Outcome != datetext.Sure && isSheetDate(target):
		complaint = quote(target) + " is not a month: a spreadsheet seems to have turned it into a date; " + sheet.DateAdvice
	case month.Outcome != datetext.Sure:
		complaint = quote(target) + " is not a month from 1 to 12"
	case key == "":
		complaint = "the spelling is empty"
	case known != 0 && known != month.Value:
		complaint = fmt.Sprintf("%s already means month %d", quote(spelling), known)
	default:
		m.months[key] = month.Value
		return
	}
	m.fail(fmt.Errorf("line %d: %s", line, complaint))
}

func isSheetDate(cell string) bool { return sheet.LooksLikeDate(cell) || sheet.IsISODate(cell) }

// Months returns each spelling, in lower case and without accents, with its month. s may be nil.
func (s *Spellings) Months() map[string]int {
	if s == nil {
		return nil
	}
	return maps.Clone(s.months)
}
