package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
)

// Charts give widths in percent and heights in pixels, so that their text keeps its size on a narrow screen.

type barChart struct {
	Title, Class string
	Height       int
	Bars         []bar
}

type bar struct {
	Name, Label string
	Y           int
	Width       float64
}

const (
	barPitch   = 26 // pixels
	longestBar = 34 // percent; the rest is for the name and the label
)

func rounded(x float64) float64 { return math.Round(100*x) / 100 }

func newBarChart(title, class string, counts []count, most int64, label func(int64) string) barChart {
	c := barChart{Title: title, Class: class, Height: barPitch * len(counts)}
	for i, n := range counts {
		width := rounded(longestBar * float64(n.N) / float64(max(most, 1)))
		c.Bars = append(c.Bars, bar{n.Name, label(n.N), i * barPitch, max(width, 0.2)})
	}
	return c
}

func countChart(title, class string, counts []count) barChart {
	counts = occurring(counts)
	if len(counts) == 0 {
		return barChart{Title: title}
	}
	return newBarChart(title, class, counts, counts[0].N, humanize.Comma)
}

// yearChart has a column for each year, or for each few years, stacked by precision.
type yearChart struct {
	Title  string
	Legend []legendEntry
	Blocks []block
	Ticks  []tick
	Width  float64 // of a column
	Step   int     // years in a column
	Most   int64   // dates in the tallest column

	First, Last            int   // the years that the chart covers
	Earlier, Later, NoYear int64 // dates that it leaves out
}

type legendEntry struct {
	Precision precision
	Name      string
	N         int64
}

type block struct {
	Precision    precision
	X, Y, Height float64
	Tip          string
}

type tick struct {
	X     float64
	Label string
}

const (
	columnHeight = 140 // pixels
	maxColumns   = 60
	minColumns   = 8
	maxTicks     = 5
)

func yearCharts(counts []yearCount) (charts []yearChart) {
	for _, group := range []struct {
		title      string
		inCitation bool
	}{{"Dates of records", false}, {"Dates of cited works", true}} {
		own := slices.DeleteFunc(slices.Clone(counts), func(c yearCount) bool { return c.InCitation != group.inCitation })
		if len(own) > 0 && own[len(own)-1].Year > 0 {
			charts = append(charts, newYearChart(group.title, own))
		}
	}
	return charts
}

// newYearChart takes counts in the order of their years.
func newYearChart(title string, counts []yearCount) yearChart {
	c := yearChart{Title: title, Legend: []legendEntry{
		{toTheDay, "to the day", 0}, {toTheMonth, "to the month", 0}, {toTheYear, "to the year", 0}, {aSpan, "as a span", 0},
	}}
	for counts[0].Year == 0 {
		c.NoYear += counts[0].Count
		counts = counts[1:]
	}
	first, last := bulkOf(counts)
	c.Step = roundStep(last-first+1, maxColumns)
	columns := make([]map[precision]int64, max(last/c.Step-first/c.Step+1, minColumns))
	c.Last = (last/c.Step+1)*c.Step - 1
	c.First = c.Last + 1 - len(columns)*c.Step
	for _, n := range counts {
		for i := range c.Legend {
			if c.Legend[i].Precision == n.Precision {
				c.Legend[i].N += n.Count
			}
		}
		switch {
		case n.Year < c.First:
			c.Earlier += n.Count
		case n.Year > c.Last:
			c.Later += n.Count
		default:
			addCount(&columns[(n.Year-c.First)/c.Step], n.Precision, n.Count)
		}
	}
	c.draw(columns)
	return c
}

func (c *yearChart) draw(columns []map[precision]int64) {
	for _, column := range columns {
		c.Most = max(c.Most, column[toTheDay]+column[toTheMonth]+column[toTheYear]+column[aSpan])
	}
	pitch, tickStep := 100/float64(len(columns)), roundStep(len(columns)*c.Step, maxTicks)
	c.Width = rounded(0.85 * pitch)
	for i, column := range columns {
		year, x, y := c.First+i*c.Step, float64(i)*pitch, float64(columnHeight)
		years := strconv.Itoa(year)
		if middle := x + c.Width/2; year%tickStep == 0 {
			c.Ticks = append(c.Ticks, tick{rounded(middle), years})
		}
		if c.Step > 1 {
			years += "–" + strconv.Itoa(year+c.Step-1)
		}
		for _, entry := range c.Legend {
			if n := column[entry.Precision]; n > 0 {
				height := columnHeight * float64(n) / float64(c.Most)
				y -= height
				tip := fmt.Sprintf("%s, %s: %s", years, entry.Name, humanize.Comma(n))
				c.Blocks = append(c.Blocks, block{entry.Precision, rounded(x), rounded(y), rounded(height), tip})
			}
		}
	}
}

// bulkOf returns the years that the chart must cover. Where all would not get a
// column each, it leaves out the rarest at either end, lest one slip such as 1009
// squeeze the rest: at most 1% of the dates at the start, and 0.1% at the end.
func bulkOf(counts []yearCount) (first, last int) {
	var all, before, after int64
	for _, n := range counts {
		all += n.Count
	}
	i, j := 0, len(counts)-1
	tooWide := func() bool { return counts[j].Year-counts[i].Year >= maxColumns }
	for tooWide() && counts[j].Year-counts[j-1].Year > 1 && after+counts[j].Count <= all/1000 {
		after += counts[j].Count
		j--
	}
	for tooWide() && before+counts[i].Count <= all/100 {
		before += counts[i].Count
		i++
	}
	return counts[i].Year, counts[j].Year
}

// roundStep returns the least of 1, 2, 5, 10, 20 and so on that divides length into at most so many pieces.
func roundStep(length, pieces int) int {
	for scale := 1; ; scale *= 10 {
		for _, step := range []int{scale, 2 * scale, 5 * scale} {
			if length <= step*pieces {
				return step
			}
		}
	}
}
