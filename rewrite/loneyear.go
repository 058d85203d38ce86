package rewrite

import "github.com/redate/redate/tokens"

// Most dates in an article are a citation's year of four digits, with no other
// part. The scanner gives such a year without the elements around it, which is
// much faster. It is counted at once, and remembered in case its parent shows after all.

// loneYears has the last such year under each depth of parent.
type loneYears []loneYear

type loneYear struct {
	parent tokens.Span
	year   int
}

func (c *copier) takeLoneYear(leaf *tokens.LeafElement) {
	depth, parent := c.scanner.Parent()
	for len(c.years) <= depth {
		c.years = append(c.years, loneYear{})
	}
	year, isPlain := plainYear(leaf.Text)
	if !isPlain || c.years[depth].parent == parent {
		c.scanner.Reveal()
		return
	}
	c.years[depth] = loneYear{parent, year}
	c.countReadable(true)
}

// adoptLoneYear makes a year a part of the element that has just started. The
// options that report or edit a sound year do not let it come alone.
func (c *copier) adoptLoneYear(lone loneYear) {
	c.stats.Dates--
	c.stats.Readable--
	c.stats.ReadableBefore--
	parent := c.top()
	d := c.countPart(parent, yearPart, parent.start.End)
	v := c.newPart(d, parent, yearPart, &parent.scope, parent.vocabulary)
	v.start, v.place, v.takesISO = parent.start, parent.place, parent.vocabulary.in(fromJATS10)
	c.endPart(parent, &parent.scope, []byte(c.cache.yearText(lone.year)))
}
