package datetext

import (
	"slices"
	"strings"
)

// LongestText is the most bytes of free text in which a date is looked for.
const LongestText = 1000

// Text reads the one date or span in free text such as "cited 2006 Nov 15".
// Other words may stand before and after it, but every number must belong to it.
func (r Reader) Text(text string) Whole {
	if len(text) > LongestText {
		return Whole{Problem: ProblemUnknown}
	}
	text = strings.TrimSpace(text)
	if text == "" {
		return Whole{Problem: ProblemPlaceholder}
	}
	if w := numberAt(text, 0, 0); w.digits == 4 && w.to == len(text) {
		return yearAlone(w.number)
	}
	l := lexer{Reader: r, text: text}
	var room [12]field
	all := l.fields(room[:0])
	demoteLoneRomans(all)
	year := slices.IndexFunc(all, func(f field) bool { return f.kind == yearField })
	if year < 0 {
		return Whole{Problem: withoutYear(text, all)}
	}
	s := sentenceAround(text, all, year)
	w, isRead := Whole{}, false
	if s.standsAlone() {
		w, isRead = r.phrase(text, s.phrase())
	}
	switch {
	case s.isOpen():
		w = Whole{Problem: ProblemUnknown}
	case !isRead:
		w = unread(all)
	}
	w.Year, w.Lettered = all[year].number, l.lettered
	w.Splits = w.Splits && w.Problem == NoProblem && !l.extras && !l.lettered && s.isBare()
	return w
}

func yearAlone(year int) Whole {
	if year < firstYear || year > lastYear {
		return Whole{Problem: ProblemOutOfRange}
	}
	return Whole{Year: year, Start: Date{Year: year}, End: Date{Year: year}, Splits: true}
}

// demoteLoneRomans makes a plain word of each Roman numeral with no day beside it.
func demoteLoneRomans(all []field) {
	isDay := func(i int) bool { return i >= 0 && (all[i].kind == numberField || all[i].kind == dayField) }
	for i := range all {
		if all[i].kind == romanField && !isDay(i-1) && !isDay(i+1) {
			all[i].kind = noField
		}
	}
}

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

// isOpen reports a date with one end only: "before 2005", "2005-" or "2005 to present".
func (s sentence) isOpen() bool {
	next := s.all[s.to]
	switch {
	case s.from > 0 && s.all[s.from-1].sense&bound != 0:
		return true
	case next.gap&(hyphen|dash|toMark) == 0:
		return false
	}
	return next.sense&openEnd != 0 || next.from == next.to && s.to-s.from == 1 && next.gap&toMark == 0
}

// isBare reports whether the text is the phrase alone, without brackets or a question mark.
func (s sentence) isBare() bool {
	return s.from == 0 && s.to == len(s.all)-1 && s.all[0].gap&^space == 0 && s.all[s.to].gap&^(space|dot|comma) == 0 &&
		!slices.ContainsFunc(s.all, func(f field) bool { return f.gap&(otherMark|orMark) != 0 })
}

// unread returns what still holds of a text that has a year and does not fit the grammar.
func unread(all []field) Whole {
	w := Whole{Problem: ProblemUnknown}
	mayLeaveYear := false
	for i, f := range all {
		switch {
		case f.kind == monthField && (f.number == 1 || f.number == 12):
			mayLeaveYear = mayLeaveYear || hasLink(all)
		case f.kind != yearField:
		case w.Start.Year == 0:
			w.Start.Year = f.number
			next := all[i+1]
			mayLeaveYear = mayLeaveYear || next.digits > 0 && next.gap&spanMarks != 0
		case w.Start.Year == f.number:
			w.Problem = ProblemAmbiguous
		default:
			return Whole{Problem: ProblemAmbiguous}
		}
	}
	if mayLeaveYear {
		return Whole{Problem: w.Problem}
	}
	w.End = w.Start
	return w
}

// withoutYear names the problem of a text that has no sound year.
func withoutYear(text string, all []field) Problem {
	var count [seasonField + 1]int
	for _, f := range all {
		if f.kind == strayField && f.marked {
			return ProblemOutOfRange
		}
		count[f.kind]++
	}
	numbers, names := count[numberField]+count[dayField], count[monthField]+count[romanField]+count[seasonField]
	switch {
	case count[strayField] > 0:
		return ProblemUnknown
	case numbers == 0 && saysUndated(text):
		return ProblemUndated
	case len(all) == 2 && all[0].kind == numberField, // "70"
		len(all) == 4 && all[0].kind == numberField && all[1].inDate() && all[2].kind == numberField: // "20/03/21"
		return ProblemOutOfRange
	case names > 0, count[dayField] > 0 && count[noField] == 1:
		return ProblemIncomplete
	}
	return ProblemUnknown
}
