package datetext

type fieldKind uint8

const (
	noField     fieldKind = iota // a word that is no part of a date
	strayField                   // a number that is no part of a date
	yearField                    // four digits from firstYear to lastYear
	numberField                  // one or two digits: a day, a month or a shortened year
	dayField                     // an ordinal
	monthField                   // a name; its value is 0 if languages dispute it
	romanField                   // a month only next to a day
	seasonField                  // a season, a quarter or a half
)

// field is a word, or a few words, with a meaning for the grammar.
type field struct {
	word  // its number is the year, the month or the day
	kind  fieldKind
	sense sense
	// marked says of a year that 年 follows it, and of a stray number that
	// nothing but its size keeps it from being a year.
	marked bool
}

func (f field) inDate() bool   { return f.kind > strayField }
func (f field) mayBeDay() bool { return f.kind == numberField || f.kind == dayField }
func (f field) isNamed() bool  { return f.kind == monthField || f.kind == seasonField }

// lexer cuts free text into fields. Fillers, joining words, times of day and
// addresses give no field; the gap of the next field tells of them.
type lexer struct {
	Reader
	text     string
	at       int
	last     field
	sawYear  bool
	lettered bool // a letter follows a year
	extras   bool // it has passed over something that carries meaning
}

// fields appends the text's fields to list. The last one is empty, and holds the final gap.
func (l *lexer) fields(list []field) []field {
	var gap marks
	for {
		w := nextWord(l.text, l.at)
		l.at = w.to
		w.gap |= gap
		if w.from == w.to {
			return append(list, field{word: w})
		}
		if end := max(addressEnd(l.text, w), clockEnd(l.text, w)); end > 0 {
			l.at, l.extras, gap = end, true, space
			continue
		}
		f := l.classify(w)
		if f.kind == noField {
			if mark, passed := l.passOver(f); passed {
				gap = w.gap | mark
				l.last.sense &^= label // "no dia 5" is Portuguese for "on the 5th"
				continue
			}
		}
		f.to, gap = l.at, 0
		list = l.add(list, f)
		l.last = list[len(list)-1]
		l.sawYear = l.sawYear || l.last.kind == yearField
	}
}

func (l *lexer) classify(w word) field {
	f := field{word: w}
	if w.digits == 0 {
		f.sense = senseOf(l.text[w.from:w.to])
	}
	if reading, end := l.longName(f); end > 0 {
		l.at = end
		return f.as(reading)
	}
	if w.digits > 0 {
		return l.number(f)
	}
	if l.Medline && f.sense&shortSeason != 0 {
		return f.as(Reading{Outcome: Season})
	}
	f = f.as(l.inflectedMonth(l.text[w.from:w.to]))
	if f.kind == romanField && l.last.sense&(label|pageLabel) != 0 && l.last.kind == noField {
		f.kind, f.sense = noField, label // as in "part II"
	}
	return f
}

// passOver reports whether a word gives no field, and what it adds to the next gap.
func (l *lexer) passOver(f field) (mark marks, passed bool) {
	switch {
	case f.sense&toWord != 0:
		return toMark, true
	case f.sense&andWord != 0:
		return andMark, true
	case f.sense&orWord != 0:
		return orMark, true
	case f.sense&aside != 0:
		l.extras = true
		return space, true
	}
	return space, f.sense&filler != 0
}

// add appends a field, with two exceptions: eight digits may be three fields,
// and a quarter and the ordinal that counts it are one.
func (l *lexer) add(list []field, f field) []field {
	switch {
	case f.digits == 8 && f.marked:
		d := Date{f.number / 10000, f.number / 100 % 100, f.number % 100}
		if 1900 <= d.Year && d.Year <= lastYear && d.Month > 0 && d.Day > 0 && d.Possible() {
			year, month, day := f, f, f
			year.kind, year.number = yearField, d.Year
			month.kind, month.number, month.gap = monthField, d.Month, 0
			day.kind, day.number, day.gap = dayField, d.Day, 0
			return append(list, year, month, day)
		}
	case l.last.kind == noField && l.last.sense&partOfYear != 0 && f.countsQuarter(),
		f.kind == noField && f.sense&partOfYear != 0 && l.last.countsQuarter():
		last := len(list) - 1
		list[last].kind, list[last].to = seasonField, f.to
		if last > 0 && list[last].gap&spanMarks != 0 && list[last-1].countsQuarter() {
			list[last-1].kind = seasonField // as in "3rd-4th quarter"
		}
		return list
	}
	return append(list, f)
}

func (f field) countsQuarter() bool {
	if f.mayBeDay() {
		return 1 <= f.number && f.number <= 4
	}
	return f.sense&rank != 0
}
