package table

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/internal/text/sheet"
)

// The rows of CSV and JSON are appended by hand: encoding/csv and encoding/json
// would take longer than finding the dates does.

// textOutput takes rows that are in their final form already.
type textOutput struct {
	*bufio.Writer
	header string
}

func newTextOutput(dst io.Writer, header string) textOutput {
	out := textOutput{bufio.NewWriterSize(nil, bufferSize), header}
	out.reset(dst)
	return out
}

func (out textOutput) reset(dst io.Writer) {
	out.Reset(dst)
	_, _ = out.WriteString(out.header) // it stays in the buffer
}

// copyRows hides ReadFrom, which would write each small batch on its own.
func (out textOutput) copyRows(src *bufio.Reader) error {
	_, err := src.WriteTo(struct{ io.Writer }{out})
	return err
}

func (out textOutput) flush() error  { return out.Flush() }
func (out textOutput) finish() error { return out.Flush() }

// separator is the comma of CSV or the tab of TSV. Both quote their cells alike.
type separator byte

func (s separator) header(columns []column) string {
	var names []string
	for _, column := range columns {
		names = append(names, column.name)
	}
	return strings.Join(names, string(s)) + "\n"
}

func (s separator) appendRow(dst []byte, columns []column, r row) []byte {
	for i := range r {
		switch c, kind := &r[i], columns[i].kind; {
		case !c.filled:
		case kind == freeText, kind == title:
			dst = appendQuotedCell(dst, c)
		case c.plain:
			dst = append(dst, c.text...)
		case kind.isText():
			dst = sheet.AppendCell(dst, c.text)
		default:
			dst = appendScalar(dst, kind, c.number)
		}
		dst = append(dst, byte(s))
	}
	dst[len(dst)-1] = '\n'
	return dst
}

// appendQuotedCell quotes also what needs no quotes. DuckDB looks for them in the
// first rows only, and otherwise fails on a "May 2, 2003" that comes later.
func appendQuotedCell(dst []byte, c *cell) []byte {
	text := c.text
	if !c.plain {
		text = strings.ReplaceAll(sheet.Guard(sheet.Legible(text)), `"`, `""`)
	}
	return append(append(append(dst, '"'), text...), '"')
}

func appendJSON(dst []byte, columns []column, r row) []byte {
	opener := byte('{')
	for i := range r {
		dst = append(dst, opener, '"')
		dst = append(dst, columns[i].name...)
		dst = append(dst, '"', ':')
		opener = ','
		switch c, kind := &r[i], columns[i].kind; {
		case !c.filled:
			dst = append(dst, "null"...)
		case c.plain:
			dst = append(append(append(dst, '"'), c.text...), '"')
		case kind.isText():
			dst = append(appendJSONText(append(dst, '"'), c.text), '"')
		case kind == day:
			dst = append(appendScalar(append(dst, '"'), kind, c.number), '"')
		default:
			dst = appendScalar(dst, kind, c.number)
		}
	}
	return append(dst, '}', '\n')
}

func appendJSONText(dst []byte, text string) []byte {
	for _, r := range asUTF8(text) {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case escape.IsControl(r):
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

func appendScalar(dst []byte, kind kind, number int64) []byte {
	switch kind {
	case truth:
		return strconv.AppendBool(dst, number != 0)
	case day:
		y, m, d := time.Unix(number*secondsPerDay, 0).UTC().Date()
		dst = strconv.AppendInt(dst, int64(y), 10) // a valid year has four digits
		return append(dst, '-', '0'+byte(m/10), '0'+byte(m%10), '-', '0'+byte(d/10), '0'+byte(d%10))
	}
	return strconv.AppendInt(dst, number, 10)
}

// isPlain is a quick test for the usual text, which neither format has to guard,
// quote or escape: printable ASCII that starts like a word or a path. text is not empty.
func isPlain(text string) bool {
	for i := range len(text) {
		if !plainBytes[text[i]] {
			return false
		}
	}
	first := rune(text[0])
	startsPlain := unicode.IsLetter(first) || unicode.IsDigit(first) || strings.ContainsRune("/.<(", first)
	return startsPlain && text[len(text)-1] != ' '
}

var plainBytes = func() (plain [256]bool) {
	for c := ' '; c <= '~'; c++ {
		plain[c] = !strings.ContainsRune(`"\,;`, c)
	}
	return plain
}()

// asUTF8 writes each byte that is not UTF-8 as \xNN. Readers of all three formats
// refuse such bytes, and a replacement character would give two files one name.
func asUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return escape.Func(text, func(rune) bool { return false })
}
