package fixes

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/text/sheet"
	"github.com/redate/redate/rewrite"
)

// Load reads a sheet that `check --format csv` wrote and a person filled in.
// The error names every row that cannot be used, up to a limit.
func Load(name string, rules rewrite.Options) (*Set, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("the fixes file: %w", err)
	}
	defer f.Close()
	set, err := read(f, filepath.Dir(name), rules)
	if err != nil {
		return nil, fmt.Errorf("the fixes file %s: %w", name, err)
	}
	return set, nil
}

func read(r io.Reader, sheetDir string, rules rewrite.Options) (*Set, error) {
	file, err := sheet.Read(r)
	if err != nil {
		return nil, err
	}
	table, found := file.Table("element", "old", "fix")
	if !found {
		return nil, errors.New("it has no header with the columns element, old and fix; start from the sheet that `redate check --format csv` writes")
	}
	if err := checkHeader(table); err != nil {
		return nil, err
	}
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	set := &Set{byKey: map[key]*row{}, files: map[string]*scope{}, bases: map[string]bool{}, dir: dir}
	l := loader{
		set: set, rules: rules, filer: filer{set, absolute(dir, sheetDir), map[string]string{}}, width: len(table.Header.Cells),
		path: table.Column("path"), member: table.Column("member"), element: table.Column("element"),
		old: table.Column("old"), message: table.Column("message"), fix: table.Column("fix"),
	}
	var faults []string
	for cells, err := range table.Rows() {
		if err == nil {
			err = l.add(cells)
		}
		if err != nil {
			faults = append(faults, err.Error())
		}
	}
	if len(faults) > 0 {
		return nil, errors.New(strings.Join(shorten(faults, 5, "cannot be used"), ". Also, "))
	}
	return set, nil
}

// checkHeader keeps a renamed path column from making every row match everywhere.
func checkHeader(table sheet.Table) error {
	known := []string{"", "member", "line", "column", "kind", "element", "old", "message", "fix"}
	other := slices.IndexFunc(table.Header.Cells, func(name string) bool { return !slices.Contains(known, name) })
	if table.Column("path") < 0 && other >= 0 {
		return fmt.Errorf("line %d: no column is called path; rename %q if it holds the paths, or add an empty path column to match everywhere",
			table.Header.Line, table.Header.Cells[other])
	}
	return table.CheckUnique("path", "member", "element", "old", "fix")
}

// loader adds a table's rows to a Set.
type loader struct {
	rules rewrite.Options // which may name parts
	set   *Set
	filer filer
	width int // of the header

	path, member, element, old, message, fix int // the columns; -1 for one that is absent
}

func (l *loader) add(cells sheet.Row) error {
	if len(cells.Cells) > l.width && strings.Join(cells.Cells[l.width:], "") != "" {
		return fmt.Errorf("line %d: it has more cells than the header; a cell that holds the separator needs quotes", cells.Line)
	}
	if cells.Cell(l.fix) == "" {
		return nil
	}
	r := &row{line: cells.Line, path: cells.Cell(l.path)}
	r.key = key{l.filer.scopeOf(r.path), memberKey(cells.Cell(l.member)), elementKey(cells.Cell(l.element)), textKey(l.oldValue(cells))}
	var err error
	r.fix, err = l.validFix(cells.Cell(l.element), cells.Cell(l.fix))
	if err != nil {
		return fmt.Errorf("line %d: %w", r.line, err)
	}
	if strings.HasPrefix(cells.Cell(l.message), "iso-8601-date=") {
		r.fix = asISO(r.fix)
	}
	if earlier := l.set.byKey[r.key]; earlier != nil {
		if sheet.AsNumber(earlier.fix) != sheet.AsNumber(r.fix) {
			return fmt.Errorf("line %d: its fix %q contradicts %q in line %d, for the same %s %q; rows match by value, not by place",
				r.line, r.fix, earlier.fix, earlier.line, r.element, r.old)
		}
		return nil
	}
	hash := xxh3.HashString128(strings.Join([]string{strconv.FormatBool(r.path == ""), r.member, r.element, r.old, r.fix}, "\x00"))
	r.scope.digest.Hi += hash.Hi
	r.scope.digest.Lo += hash.Lo
	l.set.byKey[r.key] = r
	l.set.rows = append(l.set.rows, r)
	return nil
}

// oldValue returns a row's old value. Where a spreadsheet has spelled it anew,
// the row's message still quotes it as it was.
func (l *loader) oldValue(cells sheet.Row) string {
	cell, quoted := cells.Cell(l.old), quotedIn(cells.Cell(l.message))
	switch {
	case cell == quoted:
		return cell
	case sheet.BecameDate(quoted, cell):
		l.set.warnings = append(l.set.warnings, fmt.Sprintf(
			"line %d: a spreadsheet has turned the old value into the date %q; %q is taken from the row's message instead", cells.Line, cell, quoted))
		return quoted
	case sheet.BecameNumber(quoted, cell):
		return quoted
	case strings.ContainsAny(cell, ".,") && !strings.HasSuffix(cell, "."):
		return sheet.AsNumber(cell) // a column of numbers may be saved as 8.0
	}
	return cell
}

// quotedIn returns the first quoted text of a finding's message, or "".
func quotedIn(message string) string {
	start := strings.IndexByte(message, '"')
	if start < 0 {
		return ""
	}
	quoted, _ := strconv.QuotedPrefix(message[start:])
	text, _ := strconv.Unquote(quoted)
	return sheet.Trim(text)
}

// validFix returns the text that a fix cell stands for. An apostrophe before it
// says that it is meant as it is written, as it does in a spreadsheet.
func (l *loader) validFix(element, cell string) (string, error) {
	text, literal := strings.CutPrefix(cell, "'")
	if strings.EqualFold(text, rewrite.FixKeep) {
		return rewrite.FixKeep, nil
	}
	if strings.EqualFold(text, rewrite.FixRemove) {
		text = rewrite.FixRemove
	}
	if strings.ContainsAny(text, ".,") {
		text = sheet.AsNumber(text)
	}
	invalid := l.rules.CheckFix(element, text)
	switch {
	case !literal && (sheet.LooksLikeDate(text) || invalid != nil && sheet.IsISODate(text)):
		return "", fmt.Errorf("a spreadsheet seems to have turned the fix into the date %q; %s", cell, sheet.DateAdvice)
	case element == "":
		return "", errors.New("it has a fix but names no element")
	case invalid != nil:
		return "", fmt.Errorf("the fix for %s is not valid: %w; give a valid value, or %s", element, invalid, rewrite.FixKeep)
	}
	return text, nil
}

// asISO returns a date in words, such as 2 May 2004, as the attribute needs it.
// Any other text comes back as it is.
func asISO(text string) string {
	if text == rewrite.FixKeep || strings.Contains(text, "-") {
		return text
	}
	if date := rewrite.ParseDate(text, rewrite.Options{}); date.Problem == "" && date.Start != "" && date.Start == date.End {
		return date.Start
	}
	return text
}
