package datetext

import (
	"unicode"
	"unicode/utf8"
)

// Hazard is a way in which two digits in place of a printed value would mislead a reader.
type Hazard uint8

// The hazards.
const (
	NoHazard Hazard = iota
	Swapped         // the day and the month could be read the other way round
	Stranded        // the value is only a piece of a word, a number or a range
)

// Printing is what follows for a month or a day from the printed text around it.
type Printing struct {
	Hazard Hazard
	// The digits would run into a number on that side, which the old text kept apart.
	SpaceBefore, SpaceAfter bool
	// OtherYear is a year that stands beside a month and is not tagged, or 0. It may lack its century.
	OtherYear int
	// BesideDay says that a day is printed next to the value as plain text.
	BesideDay bool
}

// Printed judges the month or the day at runs[at]. It sees the text as a reader does.
func (r Reader) Printed(runs []Run, at int) Printing {
	var room [24]printedWord
	l := r.readLine(room[:0], runs, at)
	p := Printing{OtherYear: l.otherYear(), BesideDay: l.hasLooseDay(-1) || l.hasLooseDay(+1)}
	switch {
	case l.isPiece(), l.isInRange():
		p.Hazard = Stranded
	case l.losesOrder():
		p.Hazard = Swapped
	}
	self := l.self()
	if before, gap := l.beside(-1); gap == 0 && !self.startsWithDigit {
		p.SpaceBefore = before.endsWithDigit || before.tag == DayTag || before.tag == MonthTag
	}
	if after, gap := l.beside(+1); gap == 0 && !self.endsWithDigit {
		p.SpaceAfter = after.startsWithDigit
	}
	p.SpaceBefore = p.SpaceBefore || !self.startsWithDigit && touchesDigit(runs, at, -1, utf8.DecodeLastRuneInString)
	p.SpaceAfter = p.SpaceAfter || !self.endsWithDigit && touchesDigit(runs, at, +1, utf8.DecodeRuneInString)
	return p
}

// touchesDigit reports one right beside a run. Unlike the line, it counts a placeholder, which may stay, and passes over an empty season.
func touchesDigit(runs []Run, at, side int, nearest func(string) (rune, int)) bool {
	for at += side; 0 <= at && at < len(runs); at += side {
		if r, size := nearest(runs[at].Text); size > 0 {
			return unicode.IsDigit(r)
		}
	}
	return false
}

const (
	linkMarks = spanMarks | joinMarks
	// dateMarks may stand between the parts of one date.
	dateMarks = space | dot | comma | hyphen | dash | slash
)

// hasLooseDay reports a day on one side that is in no element of its own.
func (l line) hasLooseDay(side int) bool {
	next, gap := l.beside(side)
	return (next.kind == numberField || next.kind == dayField) && 1 <= next.number && next.number <= 31 && gap&^dateMarks == 0 && next.tag != DayTag && !next.apart
}

// isPiece reports a value that is completed by what touches it: "2" in "2nd",
// "5" in "15", "Sep" in "September", "May" in "mid-May".
func (l line) isPiece() bool {
	self := l.self()
	for _, side := range [...]int{-1, +1} {
		next, gap := l.beside(side)
		touches := gap == 0 && !next.apart
		switch {
		case self.isNumeral && touches && next.digits > 0 && next.kind != yearField:
			return true
		case self.isNumeral, self.kind != monthField, next.kind != noField, next.first == 0:
		case side > 0 && touches && !unicode.Is(unicode.Han, next.first), gap&spanMarks != 0 && gap&space == 0:
			return true
		}
	}
	return self.suffixFollows
}

// isInRange reports one end of "6-10", "Nov/Dec" or "May 30 to June 2".
func (l line) isInRange() bool {
	self := l.self()
	for _, side := range [...]int{-1, +1} {
		next, gap := l.beside(side)
		mayBeOtherEnd := next.kind == numberField && (self.kind == dayField || next.number <= 12) && !l.isNumericDate(side)
		if gap&linkMarks != 0 && (next.kind == self.kind || mayBeOtherEnd) {
			return true
		}
		if self.kind == monthField && !self.isNumeral && l.reachesMonth(side) {
			return true
		}
	}
	return false
}

// isNumericDate reports three parts with one separator, as in 6/10/2014, of
// which the value and its neighbour on one side are two.
func (l line) isNumericDate(side int) bool {
	_, gap := l.beside(side)
	opposite, oppositeGap := l.beside(-side)
	beyond, beyondGap := l.beside(2 * side)
	return oppositeGap == gap && opposite.kind > strayField || beyondGap == gap && beyond.kind > strayField
}

// reachesMonth reports a second month that is next to the value, or linked to it across a day and a year.
func (l line) reachesMonth(side int) bool {
	var crossed marks
	for steps := 1; steps <= 4; steps++ {
		next, gap := l.beside(steps * side)
		crossed |= gap
		switch {
		case crossed&^(dateMarks|linkMarks) != 0, next.kind <= strayField:
			return false
		case next.kind == monthField:
			return crossed&linkMarks != 0 || steps == 1 && (next.tag == MonthTag || gap&dot == 0 && !l.isPlaceName(side))
		}
	}
	return false
}

// isPlaceName reports that the month's name on one side is a word of a longer name, as in "Rio de Janeiro, ago. 2014".
func (l line) isPlaceName(side int) bool {
	next, gap := l.beside(side)
	beyond, beyondGap := l.beside(2 * side)
	isNextInTurn := (next.number-l.self().number+13)%12 <= 2
	return gap&comma != 0 && !isNextInTurn && beyondGap == space && beyond.kind == noField && unicode.IsUpper(beyond.first)
}

// losesOrder reports a month's name, or a day's ordinal, that is all that tells the day from the month.
func (l line) losesOrder() bool {
	self := l.self()
	if self.isNumeral {
		return false
	}
	if self.kind == monthField {
		return l.maySwap(self.number)
	}
	for _, side := range [...]int{-1, +1} {
		if month, _ := l.beside(side); month.tag == MonthTag && month.isNumeral && (line{l.words, l.at + side}).maySwap(0) {
			return true
		}
	}
	return false
}

// maySwap reports whether a month in digits could be taken for the day beside it. 0 stands for any month.
func (l line) maySwap(month int) bool {
	isMonthToo := func(day printedWord) bool { return day.number <= 12 && (day.number != month || month == 0) }
	for steps := 1; steps <= l.daysBeside(-1); steps++ {
		if day, _ := l.beside(-steps); isMonthToo(day) {
			return true
		}
	}
	days := l.daysBeside(+1)
	year, gap := l.beside(-1)
	// After a sentence's end, four digits without a tag may be a page.
	yearFirst := year.kind == yearField && gap&joinMarks == 0 && (year.tag == YearTag || gap&(dot|stop|otherMark) == 0 || gap == dot)
	if yearFirst && l.yearBeside(+1).kind != yearField {
		return false
	}
	for steps := 1; steps <= days; steps++ {
		if day, _ := l.beside(steps); isMonthToo(day) {
			return true
		}
	}
	return false
}

// daysBeside counts the words on one side of a month that a reader may take for its day: two for a range.
func (l line) daysBeside(side int) (days int) {
	day, gap := l.beside(side)
	_, oppositeGap := l.beside(-side)
	switch {
	case day.kind == dayField:
	case day.kind != numberField, gap&(stop|joinMarks) != 0, side < 0 && gap&^oppositeGap&comma != 0 && day.isNumeral:
		return 0
	}
	days = 1
	if end, gap := l.beside(2 * side); gap&linkMarks != 0 && (end.kind == dayField || end.kind == numberField) {
		days = 2
	}
	// A label, a colon or a larger number before it makes a number a volume or a page.
	before, gap := l.beside(-days - 1)
	counts := before.sense&(label|pageLabel) != 0 || before.digits > 0 && (gap == stop || gap == otherMark || before.kind == strayField && gap&(hyphen|dash) != 0)
	if side < 0 && day.kind == numberField && counts {
		return 0
	}
	return days
}

// yearBeside returns the year that stands on one side of a month and its day, or the zero word.
func (l line) yearBeside(side int) printedWord {
	steps := (l.daysBeside(side) + 1) * side
	year, gap := l.beside(steps)
	for side > 0 && l.isInRange() && (year.kind == monthField || year.kind == dayField || year.kind == numberField) && gap&^(dateMarks|linkMarks) == 0 {
		steps++ // the year follows the range's other end
		year, gap = l.beside(steps)
	}
	beyond, beyondGap := l.beside(steps + side)
	isPage := year.tag != YearTag && beyond.digits > 0 && beyondGap&^(hyphen|dash) == 0
	if year.kind != yearField || gap&^dateMarks != 0 || isPage {
		return printedWord{}
	}
	return year
}

// shortYear returns a year of two digits that ends a date, as in "21/08/19" and "Aug 21, '19", or 0.
func (l line) shortYear() int {
	_, gapBefore := l.beside(-1)
	steps := 1
	if day, gap := l.beside(1); day.kind == dayField || day.kind == numberField && gap&apostrophe == 0 && l.daysBeside(-1) == 0 {
		steps, gapBefore = 2, gap
	}
	year, gap := l.beside(steps)
	if year.digits == 2 && year.tag == NoTag && (gap&apostrophe != 0 || gap == gapBefore && gap&^(hyphen|slash|dot) == 0 && l.daysBeside(2*steps-3) > 0) {
		return year.number
	}
	return 0
}

func (l line) otherYear() int {
	if l.yearBeside(+1).tag == YearTag {
		return 0
	}
	for _, side := range [...]int{+1, -1} {
		// In an element of its own, the number may be a volume or a page.
		if year := l.yearBeside(side); year.kind == yearField && year.tag != YearTag && (!year.apart || l.yearBeside(-side).tag != YearTag) {
			return year.number
		}
	}
	if l.yearBeside(-1).tag == YearTag {
		return 0
	}
	return l.shortYear()
}
