package sheet

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// formulaSigns start a formula in a spreadsheet. The last four are the
// full-width forms, which count in East Asian locales.
const formulaSigns = "=+-@＝＋－＠"

// Guard returns text as a cell that no spreadsheet takes for a formula: it puts
// an apostrophe before a text that starts like one. [Unguard] is its exact inverse.
func Guard(text string) string {
	if startsLikeFormula(text) {
		return "'" + text
	}
	return text
}

// Unguard returns the text that [Guard] was given. It leaves any other cell as
// it is, such as one whose apostrophe a spreadsheet has already taken off.
func Unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && startsLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

// startsLikeFormula looks past spaces and control characters, which spreadsheets
// may drop, and past apostrophes, so that a guarded text is guarded once more.
func startsLikeFormula(text string) bool {
	text = strings.TrimLeftFunc(text, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) || unicode.IsControl(r) })
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune(formulaSigns, first)
}
