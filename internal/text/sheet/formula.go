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
// an apostrophe before a text that starts like one. It does so after a semicolon
// too, where the spreadsheets of many locales start a new cell.
// [Unguard] is its exact inverse.
func Guard(text string) string {
	return mapPieces(text, func(piece string) string {
		if startsLikeFormula(piece) {
			return "'" + piece
		}
		return piece
	})
}

// Unguard returns the text that [Guard] was given. It leaves any other cell as
// it is, such as one whose apostrophe a spreadsheet has already taken off.
func Unguard(cell string) string {
	return mapPieces(cell, func(piece string) string {
		if strings.HasPrefix(piece, "'") && startsLikeFormula(piece) {
			return piece[1:]
		}
		return piece
	})
}

// mapPieces applies change to each piece between semicolons.
func mapPieces(text string, change func(string) string) string {
	if !strings.Contains(text, ";") {
		return change(text)
	}
	pieces := strings.Split(text, ";")
	for i, piece := range pieces {
		pieces[i] = change(piece)
	}
	return strings.Join(pieces, ";")
}

// startsLikeFormula looks past what spreadsheets may drop (spaces, control
// characters and quotes), and past apostrophes, so that a guarded text is guarded once more.
func startsLikeFormula(text string) bool {
	text = strings.TrimLeftFunc(text, func(r rune) bool {
		return r == '\'' || r == '"' || unicode.IsSpace(r) || unicode.IsControl(r)
	})
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune(formulaSigns, first)
}
