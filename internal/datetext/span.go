package datetext

import (
	"cmp"
	"strings"
	"sync"
)

// canPair reports whether two points with a gap between them can be the ends of
// a span, or the items of a list.
func canPair(a, b point, gap marks) bool {
	bothWhole := a.layout.isWhole() && b.layout.isWhole()
	switch {
	case a.numeric && b.numeric && bothWhole:
		return a.layout == b.layout
	case a.numeric || b.numeric:
		// Numbers are easy to misread: only days may be spanned, with a link that stands out.
		link := gap &^ space
		return a.layout.has('d') && link&spanMarks != 0 && link != a.separator && link != b.separator && shareLayout(a.layout, b.layout)
	case bothWhole:
		return true
	case gap&(spanMarks|joinMarks|comma) == 0 && (a.layout.has('d') || b.layout.has('d')):
		return false // a space alone parts only months, as in "2020 Jan Feb"
	}
	return a.layout.has('m') && b.layout.has('m') || shareLayout(a.layout, b.layout)
}

// shareLayout reports whether a is the start and b the end of one layout with
// a day, so that each end has its day and one of them has the year.
func shareLayout(a, b layout) bool {
	if !a.has('d') || !b.has('d') || a.has('y') == b.has('y') {
		return false
	}
	for _, whole := range layouts[3] {
		if strings.HasPrefix(string(whole), string(a)) && strings.HasSuffix(string(whole), string(b)) {
			return true
		}
	}
	return false
}

// span gives the meaning of two points and the gap between them.
func (r Reader) span(a, b point, gap marks) Whole {
	oneYear := a.layout.has('y') != b.layout.has('y')
	a.inherit(b)
	b.inherit(a)
	start, end := a.known(), b.known()
	if start.Year == end.Year && (start.Month == 0 || end.Month == 0) {
		// Nothing says that a month comes before or after a season of the same year.
		start, end = Date{Year: start.Year}, Date{Year: end.Year}
	}
	isSpan := gap&spanMarks != 0
	if a.layout == "y" && b.layout == "y" && gap&^space == slash && !r.Medline {
		isSpan = false // "1923/1961" gives a work's first edition and the one cited
	}
	switch {
	case oneYear && end.Month != 0 && start.Month > end.Month:
		return Whole{Problem: ProblemAmbiguous} // the year may be December's or January's
	case oneYear && isSpan && start == end && start.Month != 0 && start.Day == 0:
		return Whole{Problem: ProblemAmbiguous} // "Jan-Jan" may be thirteen months
	case !isSpan && !(start.isJustBefore(end) && gap&orMark == 0 && (start.Month != 0 || gap&(slash|andMark) != 0)):
		return alternatives(start, end, gap)
	}
	// In "2021 Jan-Feb 01" and "1998-1999 Dec", the last field may belong to either end.
	overhangs := a.layout[0] == 'y' && len(a.layout) < 3 && (a.layout == "y" && b.layout.has('m') || !a.layout.has('d') && b.layout.has('d'))
	if overhangs {
		end.Day = 0
		if a.layout == "y" {
			end.Month = 0
		}
	}
	w := between(start, end)
	w.Problem = cmp.Or(w.Problem, a.problem, b.problem)
	if w.Problem == NoProblem && start.Year == end.Year && start.Day+b.Day == 0 && start.Month != 0 && start.Month < end.Month {
		w.Season, w.Splits = monthSpans()[start.Month][end.Month], true
	}
	return w
}

// monthSpans holds "Jan-Mar" and the like, so that reading one allocates nothing.
var monthSpans = sync.OnceValue(func() *[13][13]string {
	var texts [13][13]string
	for first := 1; first <= 12; first++ {
		for last := first + 1; last <= 12; last++ {
			texts[first][last] = Abbreviation(first) + "-" + Abbreviation(last)
		}
	}
	return &texts
})

// inherit fills in the fields that only the other end of a span has written.
func (p *point) inherit(other point) {
	if !p.layout.has('y') {
		p.Year = other.Year
	}
	if !p.layout.has('m') && p.layout.has('d') {
		p.Month = other.Month
	}
}

// alternatives gives what two dates share that are not the ends of a span.
func alternatives(a, b Date, gap marks) Whole {
	shared := a.shared(b)
	w := Whole{Start: shared, End: shared, Problem: ProblemAmbiguous}
	switch {
	case !a.Possible() || !b.Possible():
		return Whole{Problem: ProblemImpossible}
	case shared.Year != 0 && (gap&orMark != 0 || a == b):
		w.Problem = NoProblem // "May or June 2020" says itself that it knows only the year
	}
	return w
}

// Until returns the span from the start of w to the end of another date.
func (w Whole) Until(last Whole) Whole {
	if last.Problem != NoProblem {
		w.Problem = last.Problem
		return w
	}
	span := between(w.Start, last.End)
	span.Year = w.Year
	return span
}
