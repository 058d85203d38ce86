package datetext

import (
	"slices"
	"strings"
)

// LongestProse is the most bytes of free text in which a date is looked for.
const LongestProse = LongestText

// Prose finds the one date in free text such as "cited 2006 Nov 15". Every
// number in the text must belong to it. The outcome is Sure, Ambiguous,
// OutOfRange for a day that the calendar lacks, or Unknown. month is
// [Context.Month], or a cache of it.
func Prose(text string, month func(word string) Reading) (Date, Outcome) {
	if len(text) > LongestProse {
		return Date{}, Unknown
	}
	words := oldSplit(text)
	var years, small []int
	for i, w := range words {
		switch {
		case w.isYear():
			years = append(years, i)
		case w.isSmall() && w.number > 0:
			small = append(small, i)
		case w.digits > 0:
			return Date{}, Unknown
		}
	}
	if len(years) > 1 {
		return Date{}, Ambiguous
	}
	if len(years) == 0 || len(small) > 2 {
		return Date{}, Unknown
	}
	p := prose{month, words, years[0]}
	if p.inOtherEra() || slices.ContainsFunc(small, p.countsOtherThings) {
		return Date{}, Unknown
	}
	var d Date
	var outcome Outcome
	switch len(small) {
	case 0:
		d, outcome = p.withoutDay()
	case 1:
		d, outcome = p.withOneNumber(small[0])
	case 2:
		d, outcome = p.inNumbers(small[0], small[1])
	}
	d.Year = words[p.year].number
	if outcome == Sure && !d.Possible() {
		outcome = OutOfRange
	}
	return d, outcome
}

// prose is free text with one year.
type prose struct {
	month func(string) Reading
	words []oldWord
	year  int // an index in words
}

// at returns the zero word beyond either end of the text.
func (p prose) at(i int) oldWord {
	if i < 0 || i >= len(p.words) {
		return oldWord{}
	}
	return p.words[i]
}

func (p prose) monthAt(i int) Reading {
	if w := p.at(i); w.text != "" && w.digits == 0 {
		if r := p.month(w.text); r.Outcome == Sure || r.Outcome == Ambiguous {
			return r
		}
	}
	return Reading{}
}

// old_eraMarks follow a year that is not counted as the Gregorian calendar's are.
const old_eraMarks = " ah bc bce sh ه هـ ش "

func (p prose) inOtherEra() bool {
	next := p.at(p.year + 1).key
	return listed(old_eraMarks, next) || listed(old_eraMarks, next+p.at(p.year+2).key) // as in "A.H."
}

// countsOtherThings reports a volume, an issue or a page: a number after a
// label, or after the mark that ends the date in "2020 May;12".
func (p prose) countsOtherThings(i int) bool {
	before := i - 1
	if slices.Index(romanMonths, p.at(before).text) > 0 {
		before-- // a Roman numeral takes the label, as in "part II"
	}
	return listed(old_labels, p.at(before).key) || i > p.year && strings.ContainsAny(p.words[i].gap, ";:")
}

// goesOn reports whether a range or a list leads from the word at edge to another month.
func (p prose) goesOn(edge, side int) bool {
	next := edge + side
	if p.monthAt(next).Named {
		return strings.ContainsFunc(p.words[max(edge, next)].gap, isRangeMark)
	}
	return listed(old_joiners, p.at(next).key) && p.monthAt(next+side).Named
}

func (p prose) withoutDay() (Date, Outcome) {
	if p.at(p.year+1).text == "s" {
		return Date{}, Unknown // a decade
	}
	var found []Reading
	for _, side := range []int{-1, 1} {
		for i := p.year + side; p.monthAt(i).Named; i += side {
			found = append(found, p.monthAt(i))
		}
	}
	if len(found) != 1 || p.goesOn(p.year-1, -1) || p.goesOn(p.year+1, 1) {
		return Date{}, Sure // a range of months gives the year alone
	}
	return Date{Month: found[0].Value}, found[0].Outcome
}

// withOneNumber reads "3 May 2020", "May 3, 2020", "2020 May 3", "2020 3 May",
// "2020-05" and "05/2020".
func (p prose) withOneNumber(at int) (Date, Outcome) {
	n, side := p.words[at].number, 1
	if at < p.year {
		side = -1
	}
	month := p.monthAt(p.year + side)
	if at == p.year+side {
		month = p.monthAt(at + side)
	} else if at != p.year+2*side {
		return Date{}, Unknown
	}
	switch {
	case month.Outcome == Unknown:
	case p.goesOn(p.year+2*side, side):
		return Date{}, Unknown
	case month.Outcome == Ambiguous && !month.Named:
		return Date{Month: 10, Day: n}, Sure // between a day and a year, X is no placeholder
	default:
		return Date{Month: month.Value, Day: n}, month.Outcome
	}
	gap := p.words[max(at, p.year)].gap
	switch {
	case at != p.year+side || n > 12 || !listed(" - / . 年 ", gap):
		return Date{}, Unknown
	case side > 0 && gap != "年" && n == (p.words[p.year].number+1)%100:
		return Date{}, Ambiguous // "2010-11" may be two years
	}
	return Date{Month: n}, Sure
}

// inNumbers reads "2021-03-20", "20/03/2021" and "03/20/2021".
func (p prose) inNumbers(first, second int) (Date, Outcome) {
	a, b := p.words[first].number, p.words[second].number
	from := min(first, p.year)
	if second != first+1 || max(second, p.year) != from+2 || p.monthAt(from-1).Named || p.monthAt(from+3).Named {
		return Date{}, Unknown // as in "May 3-5, 2020"
	}
	gap := p.words[from+1].gap
	switch {
	case gap != p.words[from+2].gap && gap != "年":
		return Date{}, Unknown
	case p.year < first, b > 12:
		return Date{Month: a, Day: b}, Sure
	case a > 12, a == b:
		return Date{Month: b, Day: a}, Sure
	}
	return Date{}, Ambiguous
}
