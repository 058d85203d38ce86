package datetext

import "strings"

// inflectedMonth reads a month's name, which in a date takes the prefix "in" in
// Hebrew and the genitive ending in Basque.
func (l *lexer) inflectedMonth(text string) Reading {
	r := l.Month(text)
	if r.Outcome != Unknown {
		return r
	}
	if stem := strings.TrimPrefix(text, "ב"); stem != text {
		return l.Month(stem)
	}
	if strings.HasSuffix(text, "aren") {
		return l.Month(strings.TrimSuffix(text, "ren"))
	}
	return r
}

// as gives a field the meaning that the month table found for its words.
func (f field) as(r Reading) field {
	f.number = r.Value
	switch {
	case r.Outcome == Season:
		f.kind = seasonField
	case r.Outcome != Sure && r.Outcome != Ambiguous:
	case r.Named:
		f.kind = monthField
	case r.Outcome == Ambiguous:
		f.kind, f.number = romanField, 10 // next to a day, X is no placeholder
	default:
		f.kind = romanField
	}
	return f
}

// longName reads the longest name of several words that starts with f, such as
// "tháng 3". It returns where the name ends, or 0.
func (l *lexer) longName(f field) (found Reading, end int) {
	const inNames = space | hyphen | dot | apostrophe | otherMark
	for last := f.word; ; {
		next := nextWord(l.text, last.to)
		if next.from == next.to || next.gap&^inNames != 0 || max(last.digits, next.digits) > 2 || min(last.digits, next.digits) > 0 {
			return found, end
		}
		name := l.text[f.from:next.to]
		isModified := f.sense&modifier != 0 && last == f.word // as in "late summer"
		if !isModified && !startsName(name) {
			return found, end
		}
		r := l.Month(name)
		if r.Outcome == Season || r.Named && (r.Outcome == Sure || r.Outcome == Ambiguous) {
			found, end = r, next.to
		}
		last = next
	}
}
