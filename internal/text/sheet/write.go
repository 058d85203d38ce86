package sheet

import (
	"strings"
	"unicode"

	"github.com/redate/redate/internal/text/escape"
)

// AppendCell appends text to dst as one cell of a CSV file: [Legible], guarded
// against becoming a formula, and quoted if any common separator stands in it.
func AppendCell(dst []byte, text string) []byte {
	text = Guard(Legible(text))
	if !strings.ContainsAny(text, "\",;\t\r\n") && strings.TrimSpace(text) == text {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(text, `"`, `""`)...)
	return append(dst, '"')
}

// Legible writes as Go escapes what a spreadsheet would lose or a terminal would
// obey: bytes that are not UTF-8, and control characters other than tabs and line ends.
func Legible(text string) string { return escape.Func(text, isIllegible) }

func isIllegible(r rune) bool {
	if r > unicode.MaxLatin1 {
		return unicode.Is(unicode.Bidi_Control, r)
	}
	return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r'
}
