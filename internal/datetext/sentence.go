package datetext

import (
	"slices"
	"strings"
	"time"
)

// sentence is the fields of a text, in which all[from:to] is the phrase: the
// unbroken run of a date's fields around the first year. all[to] always exists.
type sentence struct {
	text     string
	all      []field
	from, to int
}

func sentenceAround(text string, all []field, year int) sentence {
	from, to := year, year
	for from > 0 && all[from-1].inDate() {
		from--
	}
	for all[to].inDate() {
		to++
	}
	// The abbreviation of Tuesday in the Romance languages is also March.
	if first := all[from]; to-from == 4 && strings.EqualFold(text[first.from:first.to], "mar") &&
		all[from+1].gap&(spanMarks|joinMarks) == 0 && all[from+2].kind == monthField && all[from+2].gap&spanMarks == 0 {
		from++
	}
	return sentence{text, all, from, to}
}

func (s sentence) phrase() []field { return s.all[s.from:s.to] }

// standsAlone reports whether nothing outside the phrase can belong to the date.
func (s sentence) standsAlone() bool {
	for i, f := range s.all {
		switch {
		case s.from <= i && i < s.to, f.kind == noField:
		case !f.isNamed():
			return false
		case i < s.from && hasLink(s.all[i+1:s.from+1]), i >= s.to && hasLink(s.all[s.to:i+1]):
			return false // as in "April to the end of May 2020"
		case i == s.from-2 && s.all[s.from].isNamed(), i == s.to+1 && s.all[s.to-1].isNamed():
			return false // the one word between two months may be a joining word that is not listed
		}
	}
	// In "2020 Jul-Agu", the unknown word is likely to be a month.
	isTied := func(gap marks) bool { return gap&spanMarks != 0 && gap&space == 0 }
	tiedBefore := s.from > 0 && s.all[s.from].kind == monthField && isTied(s.all[s.from].gap)
	tiedAfter := s.to < len(s.all)-1 && s.all[s.to-1].kind == monthField && isTied(s.all[s.to].gap)
	return !tiedBefore && !tiedAfter
}

func hasLink(fields []field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return f.gap&(spanMarks|joinMarks) != 0 })
}

// isOpen reports a date with one end only: "before 2005", "<2005", "-2005", "2005-" or "2005 to present".
func (s sentence) isOpen() bool {
	next := s.all[s.to]
	switch {
	case s.from > 0 && s.all[s.from-1].sense&bound != 0, s.from == 0 && s.startsWithBound():
		return true
	case next.gap&(hyphen|dash|toMark) == 0:
		return false
	}
	return next.sense&openEnd != 0 || next.from == next.to && s.to-s.from == 1 && next.gap&toMark == 0
}

// startsWithBound reports a sign of comparison that opens no bracket, or a dash that is joined to a year alone.
func (s sentence) startsWithBound() bool {
	first := s.all[0]
	before := s.text[:first.from]
	if strings.ContainsAny(before, "<>≤≥") {
		return !strings.Contains(s.text[first.from:], ">") && !strings.ContainsFunc(before, isLetter)
	}
	return s.to == 1 && before != "" && first.gap&^(hyphen|dash) == 0
}

// isBare reports whether the text is the phrase alone, without brackets or a question mark.
func (s sentence) isBare() bool {
	return s.from == 0 && s.to == len(s.all)-1 && s.all[0].gap&^space == 0 && s.all[s.to].gap&^(space|dot|comma) == 0 &&
		!slices.ContainsFunc(s.all, func(f field) bool { return f.gap&(otherMark|orMark) != 0 })
}

// hidesMonth reports whether an unknown word beside a phrase of years alone is
// likely to be a month: one slip from an English name, or in a MedlineDate any word.
func (s sentence) hidesMonth(medline bool) bool {
	for _, i := range [...]int{s.from - 1, s.to} {
		if i < 0 || i == len(s.all)-1 {
			continue
		}
		f := s.all[i]
		if medline && f.sense&label == 0 || isMisspeltMonth(s.text[f.from:f.to]) {
			return true
		}
	}
	return false
}

// isMisspeltMonth allows for one letter that is wrong, missing or added, or for two that are swapped.
func isMisspeltMonth(text string) bool {
	if len(text) < len("June") {
		return false
	}
	for month := time.January; month <= time.December; month++ {
		a, b := text, month.String()
		if a[0]|0x20 != b[0]|0x20 || month == time.May {
			continue
		}
		for a != "" && b != "" && a[0]|0x20 == b[0]|0x20 {
			a, b = a[1:], b[1:]
		}
		for a != "" && b != "" && a[len(a)-1]|0x20 == b[len(b)-1]|0x20 {
			a, b = a[:len(a)-1], b[:len(b)-1]
		}
		if len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0] {
			return true
		}
	}
	return false
}
