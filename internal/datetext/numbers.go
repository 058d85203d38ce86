package datetext

import "strings"

// number decides what a number of free text is, and passes over its suffix.
func (l *lexer) number(f field) field {
	var before sense
	if l.last.kind == noField {
		before = l.last.sense
	}
	unit, length := unitAt(l.text[l.at:])
	l.at += length
	for _, ending := range [...]string{"(e)ko", "(a)"} { // Basque, as software writes it
		if strings.HasPrefix(l.text[l.at:], ending) {
			l.at += len(ending)
		}
	}
	switch {
	case before&pageLabel != 0, l.last.kind == strayField && f.gap&^(hyphen|dash) == 0:
		f.kind = strayField
	case f.digits == 4 && firstYear <= f.number && f.number <= lastYear:
		f.kind, f.marked = yearField, unit == yearField
		if before&era != 0 || !l.passYearSuffix(f.number) {
			f.kind, f.marked = strayField, false
		}
	case !f.isSmall(), unit == yearField:
		f.kind, f.marked = strayField, true
	case l.countsPages(), before&label != 0, l.sawYear && f.gap&stop != 0:
		f.kind = strayField // "12 p.", "vol. 3", or the volume in "2020 May;12"
	case unit == monthField && 1 <= f.number && f.number <= 12:
		f.kind = monthField
	case unit == monthField:
		f.kind = strayField
	case unit == dayField:
		f.kind = dayField
	default:
		f.kind = l.passOrdinalSuffix()
	}
	return f
}

// countsPages reports whether the word after a number says that it counts pages.
func (l *lexer) countsPages() bool {
	next := nextWord(l.text, l.at)
	return next.gap&^space == 0 && senseOf(l.text[next.from:next.to])&pageCount != 0 && meridiemEnd(l.text, l.at) == 0
}

// passYearSuffix passes over the letter of "2003a". It returns false if what
// follows the number makes it a decade, or a year of another era.
func (l *lexer) passYearSuffix(year int) (isYear bool) {
	next := nextWord(l.text, l.at)
	text := l.text[next.from:next.to]
	switch {
	case next.digits > 0 || text == "":
	case text == "s" && year%10 == 0 && next.gap&^(apostrophe|space) == 0, text == "er" && next.gap == 0:
		return false
	case senseOf(text)&era != 0:
		return false
	case len(text) <= 2 && strings.HasPrefix(l.text[next.to:], "."):
		if second := nextWord(l.text, next.to); senseOf(text+l.text[second.from:second.to])&era != 0 {
			return false // as in "A.H."
		}
	}
	if next.gap == 0 && len(text) == 1 && 'a' <= text[0] && text[0] <= 'z' {
		l.at, l.lettered = next.to, true
	}
	return true
}

// passOrdinalSuffix passes over the "rd" of "3rd", and says what that makes the number.
func (l *lexer) passOrdinalSuffix() fieldKind {
	next := nextWord(l.text, l.at)
	if next.digits > 0 || next.gap&^(space|hyphen|dot|stop|apostrophe|otherMark) != 0 {
		return numberField
	}
	text := l.text[next.from:next.to]
	s := senseOf(text)
	switch {
	case next.gap == 0 && (text == "d" || text == "ª"):
	case s&suffix == 0:
		return numberField
	case next.gap != 0 && s&(toWord|andWord|label|filler) != 0:
		return numberField // "4to" is an ordinal, and "4 to" is none
	}
	l.at = next.to
	return dayField
}
