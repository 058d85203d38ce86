package datetext

import "slices"

// IsHijriYear reports a year that dates in the lunar or the solar Hijri calendar are likely to have.
func IsHijriYear(year int) bool { return 1000 <= year && year <= 1499 }

// MayBeHijri reports whether a date with that year has nothing in its text that
// tells of the Gregorian calendar: a month that is not in digits, or the common era.
func (r Reader) MayBeHijri(year int, text string) bool {
	if !IsHijriYear(year) {
		return false
	}
	text = text[:min(len(text), LongestText)]
	for w := nextWord(text, 0); w.from < w.to; w = nextWord(text, w.to) {
		withNext := text[w.from:nextWord(text, w.to).to] // as in "A.D."
		if listed(commonEra, eraKey(text[w.from:w.to])) || listed(commonEra, eraKey(withNext)) {
			return false
		}
	}
	l := lexer{Reader: r, text: text}
	all := l.fields(nil)
	demoteLoneRomans(all)
	return !slices.ContainsFunc(all, func(f field) bool { return f.kind == monthField || f.kind == romanField })
}

// AsUnsure returns what holds of a date whose calendar is not known: only the year that it states.
func (w Whole) AsUnsure() Whole {
	if w.Problem != ProblemUnknown {
		w.Problem = ProblemAmbiguous
	}
	return Whole{Year: w.Year, Problem: w.Problem}
}

// OverlapsHijri reports whether a Gregorian year may share days with a lunar or a solar Hijri year.
func OverlapsHijri(year, hijri int) bool {
	lunar, solar := (hijri*970_224+621_577_400)/1_000_000, hijri+621 // the Gregorian years in which they start
	return year == lunar || year == lunar+1 || year == solar || year == solar+1
}
