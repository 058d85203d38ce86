package datetext

import (
	"cmp"
	"strings"

	"github.com/redate/redate/internal/datetext/fold"
)

// ordinalSuffixes are written as fold.Key gives them, so "º" is "o".
const ordinalSuffixes = " st nd rd th" + // English
	" er re ere e eme ieme" + // French
	" o ° ro ero do to mo vo no" + // Spanish, Portuguese, Italian
	" te ter ten ste sten de" + // German, Dutch
	" го е и ое η" + // Russian, Greek
	" 日 号 號 \u110b\u1175\u11af " // Chinese, Japanese, Korean

// Day reads the text of a day.
func Day(text string) Reading {
	switch text = strings.TrimSpace(text); {
	case text == "":
		return Reading{Outcome: Placeholder}
	case len(text) > longestValue:
		return Reading{}
	}
	// A plain "a" is no suffix: it may number a supplement.
	key := fold.Key(strings.ReplaceAll(text, "ª", "º"))
	if n, found := ordinal(key); found {
		return counted(n, 31)
	}
	pieces, isList := splitRange(key)
	if len(pieces) < 2 {
		return Reading{}
	}
	r, unbroken := Reading{Outcome: Range}, true
	for i, piece := range pieces {
		n, found := ordinal(fold.Clean(piece))
		if !found || n < 1 || n > 31 {
			return Reading{}
		}
		unbroken = unbroken && (i == 0 || n == r.Last+1)
		r.Value, r.Last = cmp.Or(r.Value, n), n
	}
	if !unbroken && (isList || len(pieces) > 2) {
		return Reading{Outcome: Range}
	}
	return r
}

// ordinal reads a number, with or without the suffix of an ordinal.
func ordinal(key string) (n int, found bool) {
	n, rest, found := leadingCount(key)
	return n, found && (rest == "" || listed(ordinalSuffixes, strings.TrimLeft(rest, " .-:")))
}
