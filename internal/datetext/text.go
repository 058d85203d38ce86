package datetext

import (
	"slices"
	"strings"
	"unicode/utf8"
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
	if r.namesOtherMonth(text) {
		return Whole{Problem: ProblemUnknown}
	}
	text = withoutEra(text)
	if first, last, isPair := strings.Cut(text, "|"); isPair { // as some systems write a span
		start, isISO := ISO(strings.TrimSpace(first))
		if end, _ := ISO(strings.TrimSpace(last)); isISO && start.Day != 0 && end.Day != 0 {
			return r.Text(first).Until(r.Text(last))
		}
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
	case w.Problem == NoProblem && w.Start.Month == 0 && !slices.ContainsFunc(s.phrase(), field.isNamed) && s.hidesMonth(r.Medline):
		w.Problem = ProblemUnknown
	}
	w.Year, w.Lettered = all[year].number, l.lettered
	isBare := w.Problem == NoProblem && !l.extras && !l.lettered && s.isBare()
	w.Splits = w.Splits && isBare
	w.isExact = isBare && !slices.ContainsFunc(all, func(f field) bool { return f.kind == seasonField }) && (w.Start == w.End || isSpan(text) && !mayBeMonthCode(text))
	return w
}

func yearAlone(year int) Whole {
	if year < firstYear || year > lastYear {
		return Whole{Problem: ProblemOutOfRange}
	}
	return Whole{Year: year, Start: Date{Year: year}, End: Date{Year: year}, Splits: true, isExact: true}
}

// mayBeMonthCode reports a text such as "2003-21". It may be a span of years, a wrong month, or one of the seasons that ISO 8601-2 numbers up to 41.
func mayBeMonthCode(text string) bool {
	year, code, _ := strings.Cut(text, "-")
	return len(year) == 4 && len(code) == 2 && code <= "41"
}

// isSpan tells "from … to" from a list such as "May and July".
func isSpan(text string) bool {
	var senses sense
	for word := range strings.FieldsSeq(text) {
		if first, _ := utf8.DecodeRuneInString(word); isLetter(first) {
			senses |= senseOf(word)
		}
	}
	return (strings.ContainsFunc(text, isRangeMark) || senses&toWord != 0) && senses&andWord == 0 && !strings.ContainsAny(text, "&+;")
}

// demoteLoneRomans makes a plain word of each Roman numeral with no day beside it.
func demoteLoneRomans(all []field) {
	isDay := func(i int) bool { return i >= 0 && all[i].mayBeDay() }
	for i := range all {
		if all[i].kind == romanField && !isDay(i-1) && !isDay(i+1) {
			all[i].kind = noField
		}
	}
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

// withoutYear names the problem of a text that has no valid year.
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
	case len(all) == 2 && count[numberField] == 1, // "70"
		numbers+names == 3 && endsInShortYear(all): // "20/03/21" and "05-Jan-21"
		return ProblemOutOfRange
	case names > 0, count[dayField] > 0 && count[noField] == 1:
		return ProblemIncomplete
	}
	return ProblemUnknown
}

func endsInShortYear(all []field) bool {
	first := slices.IndexFunc(all, field.inDate)
	return !all[first].isNamed() && all[first+1].inDate() && all[first+2].kind == numberField && all[first+2].digits == 2
}
