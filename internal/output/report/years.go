package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/redate/redate/rewrite"
)

// precision is how exactly a date is known.
type precision string

const (
	toTheDay   precision = "day"
	toTheMonth precision = "month"
	toTheYear  precision = "year"
	aSpan      precision = "span"
	noYear     precision = "none"
)

// yearBin is a group of dates that the chart by year does not tell apart.
type yearBin struct {
	Year       int       `json:"year"` // 0 if there is none
	InCitation bool      `json:"in_citation"`
	Precision  precision `json:"precision"`
}

func binOf(d *rewrite.Date) yearBin {
	bin := yearBin{d.Year, d.InCitation, toTheYear}
	switch {
	case d.Year == 0:
		bin.Precision = noYear
	case d.Start != d.End:
		bin.Precision = aSpan
	case len(d.Start) == len("2006-01-02"):
		bin.Precision = toTheDay
	case len(d.Start) == len("2006-01"):
		bin.Precision = toTheMonth
	}
	return bin
}

type yearCount struct {
	yearBin
	Count int64 `json:"count"`
}

// countedYears reports whether the run has called [Tally.AddDate], which costs time, for its dates.
func (t *Tally) countedYears() bool { return t.Dates == 0 || len(t.years) > 0 }

// byYear lists the records' own dates and then those of citations, each from the earliest year.
func (t *Tally) byYear() []yearCount {
	counts := []yearCount{}
	bins := slices.SortedFunc(maps.Keys(t.years), func(a, b yearBin) int {
		return cmp.Or(cmp.Compare(a.Year, b.Year), cmp.Compare(a.Precision, b.Precision))
	})
	for _, inCitation := range []bool{false, true} {
		for _, bin := range bins {
			if bin.InCitation == inCitation {
				counts = append(counts, yearCount{bin, t.years[bin]})
			}
		}
	}
	return counts
}
