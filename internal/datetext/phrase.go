package datetext

import (
	"cmp"
	"slices"
	"strings"
)

// The grammar of a phrase, over the fields that the lexer gives:
//
//	phrase = point | point link point
//	point  = a year, a month or season, and a day, in one of the layouts
//	link   = a dash, a slash, a comma or a joining word
//
// The ends of a span write the fields that they share once: "10-14 April 1989"
// is the start of the layout dmy, a link, and the end of that layout.
// Every way to parse a phrase is tried, and the result is what the best ways share.

// readings gathers the ways to parse one phrase.
type readings struct {
	best  Whole
	score int // of best; 0 if there is none yet
}

// add takes a reading. One with a problem counts only if all have one, and an
// unlikely one only if no likely one is as valid.
func (rs *readings) add(w Whole, unlikely bool) {
	score := 6
	switch w.Problem {
	case ProblemImpossible:
		score = 2
	case ProblemPlaceholder, ProblemAmbiguous:
		score = 4
	}
	if unlikely {
		score--
	}
	switch {
	case score > rs.score:
		rs.best, rs.score = w, score
	case score == rs.score:
		rs.best = either(rs.best, w)
	}
}

// phrase reads an unbroken run of fields, of which one at least is a year.
func (r Reader) phrase(text string, fields []field) (w Whole, isRead bool) {
	var room [8]field
	plain := pairUp(dropInnerItems(room[:0], fields))
	var rs readings
	r.parse(&rs, plain, false)
	if i, year := shortenedYear(plain); i > 0 {
		// "2010-11" may be two years, but "2003-05" is written for a month far more often.
		unlikely := year != plain[i-1].number+1 && plain[i].gap&dash == 0
		plain[i].kind, plain[i].number = yearField, year
		r.parse(&rs, pairUp(plain), unlikely)
	}
	w = rs.best
	if season, found := seasonText(text, fields); found {
		w.Season, w.Splits = season, season != "" && w.Start.Year == w.End.Year && !slices.ContainsFunc(fields, field.mayBeDay)
	}
	return w, rs.score > 0
}

func (r Reader) parse(rs *readings, fields []field, unlikely bool) {
	const longest = len(layouts) - 1
	isPoint := false
	if len(fields) <= longest {
		for _, l := range layouts[len(fields)] {
			if p, fits := r.match(fields, l); fits && l.isWhole() {
				w := between(p.known(), p.known())
				w.Problem, w.Splits = cmp.Or(w.Problem, p.problem), true
				rs.add(w, unlikely || r.Order.contradicts(p))
				isPoint = true
			}
		}
	}
	for i := max(1, len(fields)-longest); !isPoint && i < len(fields) && i <= longest; i++ {
		for _, first := range layouts[i] {
			start, fits := r.match(fields[:i], first)
			if !fits {
				continue
			}
			for _, second := range layouts[len(fields)-i] {
				if end, fits := r.match(fields[i:], second); fits && canPair(start, end, fields[i].gap) {
					rs.add(r.span(start, end, fields[i].gap), unlikely || r.Order.contradicts(start) || r.Order.contradicts(end))
				}
			}
		}
	}
}

// dropInnerItems appends the fields to list, less the inner items of an unbroken
// run such as "Jan/Feb/Mar" or "3, 4 and 5". The last item then ends a span.
func dropInnerItems(list, fields []field) []field {
	follows := func(i int) bool {
		a, b := fields[i-1], fields[i]
		isDay := b.kind == dayField || b.kind == numberField && b.gap&(comma|andMark) != 0
		return a.kind == b.kind && b.gap&orMark == 0 && a.number != 0 &&
			(b.kind == monthField && b.number == a.number%12+1 || isDay && b.number == a.number+1)
	}
	dropped := false
	for i, f := range fields {
		if i > 0 && i+1 < len(fields) && follows(i) && follows(i+1) {
			dropped = true
			continue
		}
		if dropped {
			f.gap, dropped = toMark, false
		}
		list = append(list, f)
	}
	return list
}

// pairUp turns "1979-1980 Dec-Jan" into "1979 Dec-1980 Jan", and likewise with the years last.
func pairUp(f []field) []field {
	if len(f) != 4 || f[1].gap&spanMarks == 0 || f[3].gap&spanMarks == 0 {
		return f
	}
	areYears := func(a, b field) bool { return a.kind == yearField && b.kind == yearField }
	areNames := func(a, b field) bool { return a.isNamed() && b.isNamed() }
	if areYears(f[0], f[1]) && areNames(f[2], f[3]) || areNames(f[0], f[1]) && areYears(f[2], f[3]) {
		f[1], f[2] = f[2], f[1]
	}
	return f
}

// shortenedYear finds the "49" of "1948-49", if it is the phrase's only small
// number. It returns its index and the year that it would stand for, or 0.
func shortenedYear(fields []field) (index, year int) {
	i := slices.IndexFunc(fields, field.mayBeDay)
	if i < 1 || fields[i].kind != numberField || fields[i].gap&(hyphen|dash|slash) == 0 ||
		fields[i-1].kind != yearField || fields[i-1].marked || slices.ContainsFunc(fields[i+1:], field.mayBeDay) {
		return 0, 0
	}
	first, cycle := fields[i-1].number, 100
	if fields[i].digits == 1 {
		cycle = 10
	}
	year = first - first%cycle + fields[i].number
	if year < first && year+cycle-first <= cycle/5 {
		year += cycle // as in "1999-00"
	}
	if year == first || year > lastYear {
		return 0, 0
	}
	return i, year
}

// seasonText returns the text from a phrase's first name to its last, if one is a
// season. It is "" if a number stands between them.
func seasonText(text string, fields []field) (season string, found bool) {
	if !slices.ContainsFunc(fields, func(f field) bool { return f.kind == seasonField }) {
		return "", false
	}
	first := slices.IndexFunc(fields, field.isNamed)
	last := first
	for last+1 < len(fields) && fields[last+1].isNamed() {
		last++
	}
	if slices.ContainsFunc(fields[last+1:], field.isNamed) {
		return "", true
	}
	return strings.Join(strings.Fields(text[fields[first].from:fields[last].to]), " "), true
}
