package datetext

import "time"

// Order says how to read a date in numbers such as 03/04/2021.
type Order uint8

// The orders. An order only settles a date that can be read both ways.
const (
	AnyOrder Order = iota
	DayFirst
	MonthFirst
)

// Problem says what is wrong with a whole date. Its names are those of the findings.
type Problem uint8

// The problems.
const (
	NoProblem          Problem = iota
	ProblemUnknown             // some of the text cannot be read
	ProblemAmbiguous           // it has several readings, or holds several dates
	ProblemOutOfRange          // year 21, month 13 or day 32
	ProblemPlaceholder         // a part is zero or empty
	ProblemImpossible          // 30 February, or a span that ends before it starts
	ProblemIncomplete          // no year, or a day without a month
	ProblemUndated             // "in press", "n.d."
)

// String returns the name of the finding, or "" for NoProblem.
func (p Problem) String() string {
	return [...]string{"", "unknown", "ambiguous", "out-of-range", "placeholder", "impossible", "incomplete", "undated"}[p]
}

// Reader reads whole dates, from free text or from their parts.
type Reader struct {
	// Month is [Context.Month], or a cache of it.
	Month func(word string) Reading
	Order Order
	// Medline says that the text is a MedlineDate, where "2001-02" is two years.
	Medline bool
}

// Whole is the meaning of a whole date.
type Whole struct {
	// Year is the first valid year that the date states, even if it has a problem.
	Year int
	// Start and End are what holds under every reading. They are equal for a
	// single date, and both zero if one of them is not known even to the year.
	Start, End Date
	Problem    Problem
	// Lettered says that a letter follows the year, as in "2003a".
	Lettered bool
	// Splits says that a free text has no problem and can be written as parts
	// with no loss: as Year and Season, or as the parts of Start if Season is "".
	Splits bool
	// Season is a season or a quarter as it was written, or months as in "Jan-Mar".
	Season string

	isExact bool // a free text says nothing but Start and End
}

// ISO returns a free text as ISO 8601, a span as START/END, or "" if that would lose something.
func (w Whole) ISO() string {
	switch {
	case !w.isExact || w.Problem != NoProblem || w.Start.Year == 0:
		return ""
	case w.Start == w.End:
		return w.Start.String()
	}
	return w.Start.String() + "/" + w.End.String()
}

// Shared returns the parts that Start and End have in common.
func (w Whole) Shared() Date { return w.Start.shared(w.End) }

// Days returns the first and the last day that the date covers, in UTC, or zero times.
func (w Whole) Days() (first, last time.Time) {
	if w.Start.Year == 0 {
		return first, last
	}
	if first = w.Start.firstDay(); w.End == w.Start && w.End.Day != 0 {
		return first, first
	}
	return first, w.End.lastDay()
}

const firstYear, lastYear = 1000, 2100

// between returns the Whole that runs from start to end, if the calendar allows it.
func between(start, end Date) Whole {
	if !start.Possible() || !end.Possible() || end.before(start) {
		return Whole{Problem: ProblemImpossible}
	}
	return Whole{Start: start, End: end}
}

// either returns what holds under both of two readings.
func either(a, b Whole) Whole {
	if a.Start == b.Start && a.End == b.End {
		return a
	}
	start, end := a.Start.shared(b.Start), a.End.shared(b.End)
	if start.Year == 0 || end.Year == 0 {
		return Whole{Problem: ProblemAmbiguous}
	}
	return Whole{Start: start, End: end, Problem: ProblemAmbiguous}
}
