// Package datetext reads the text of months, days, seasons, years and whole
// dates. It knows nothing of XML, and it never guesses.
package datetext

import (
	"strconv"
	"strings"
)

// Outcome says what a text has turned out to be.
type Outcome uint8

// The outcomes.
const (
	Unknown     Outcome = iota
	Sure                // one month, day or date
	Ambiguous           // it has several readings
	OutOfRange          // a number too large; for a whole date, no day of the calendar
	Placeholder         // zero, or nothing
	Range               // from one month or day to another
	Season              // the name of a season or a quarter
)

// Reading is what the text of a month or a day means.
type Reading struct {
	Outcome Outcome
	Value   int  // when Sure or OutOfRange, and the start of a Range; 0 for days with gaps, as in "3, 5"
	Last    int  // the end of a Range
	Named   bool // the month is given by name, not by numeral
}

// Abbreviation returns the three English letters of a month from 1 to 12.
func Abbreviation(month int) string { return "JanFebMarAprMayJunJulAugSepOctNovDec"[month*3-3:][:3] }

const tooLarge = 1_000_000

// leadingNumber cuts the ASCII digits off the front of text.
func leadingNumber(text string) (n int, rest string, found bool) {
	rest = strings.TrimLeft(text, "0123456789")
	if len(rest) == len(text) {
		return 0, text, false
	}
	n, err := strconv.Atoi(text[:len(text)-len(rest)])
	if err != nil {
		n = tooLarge
	}
	return min(n, tooLarge), rest, true
}

// leadingCount is leadingNumber for digits or for Han numerals up to 39.
func leadingCount(text string) (n int, rest string, found bool) {
	if n, rest, found = leadingNumber(text); found {
		return n, rest, true
	}
	const units = "一二三四五六七八九"
	for tens, word := range []string{"", "十", "二十", "三十"} {
		if after, ok := strings.CutPrefix(text, word); ok {
			if tens > 0 {
				n, rest, found = 10*tens, after, true
			}
			for i, unit := range strings.Split(units, "") {
				if last, ok := strings.CutPrefix(after, unit); ok {
					n, rest, found = 10*tens+i+1, last, true
				}
			}
		}
	}
	return n, rest, found
}

func counted(n, most int) Reading {
	switch {
	case n == 0:
		return Reading{Outcome: Placeholder}
	case n > most:
		return Reading{Outcome: OutOfRange, Value: n}
	}
	return Reading{Outcome: Sure, Value: n}
}

// listed reports whether word stands in a list that has a space around each item.
func listed(list, word string) bool {
	return word != "" && !strings.Contains(word, " ") && strings.Contains(list, " "+word+" ")
}
