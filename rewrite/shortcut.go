package rewrite

import (
	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// Most of the time that a date takes goes to the elements around it, and for
// the two commonest forms of date those do not matter. Unless an option needs
// more (see interestOf), the scanner gives these forms without them. Anything unusual
// sends a date the usual way, and a test holds the two ways against each other.

// takeGroup takes a date that is a valid year, month and day and nothing else, as in PubMed.
func (c *copier) takeGroup(leaves []tokens.LeafElement) (taken bool) {
	around := &c.top().scope
	if around.printed || around.frozen || around.otherCalendar || c.insideHolder() || c.hasLoneYear() {
		return false
	}
	var parts [partKinds]int
	var texts [partKinds]string
	for i := range leaves {
		leaf := &leaves[i]
		kind := c.table.Terms[leaf.Class].Part
		n, isValid := 0, false
		switch kind {
		case yearPart:
			n, isValid = plainYear(leaf.Text)
		case monthPart, dayPart:
			var r datetext.Reading
			texts[kind], r = c.cache.read(kind, around, leaf.Text)
			n, isValid = r.Value, r.Outcome == datetext.Sure
		}
		if !isValid || parts[kind] != 0 || c.table.Terms[leaf.Class].MayBeNamed {
			return false
		}
		if digits(leaf.Text) == 0 && c.mayHaveText(leaves) {
			return false
		}
		parts[kind] = n
	}
	if !isValidDate(datetext.Date{Year: parts[yearPart], Month: parts[monthPart], Day: parts[dayPart]}) {
		return false
	}
	changed := false
	for i := range leaves {
		leaf := &leaves[i]
		kind := c.table.Terms[leaf.Class].Part
		if kind == yearPart {
			continue
		}
		c.stats.Values++
		c.stats.RegularAfter++
		if isPadded(texts[kind], parts[kind]) {
			c.stats.RegularBefore++
			continue
		}
		changed = true
		c.replaceLeaf(leaf, ruleOf(kind), texts[kind], padded(parts[kind]), around.inCitation)
	}
	c.countReadable(around.isCited, !changed)
	return true
}

// mayHaveText reports a group that may stand in running text.
func (c *copier) mayHaveText(leaves []tokens.LeafElement) bool {
	for i := range leaves {
		if !c.scanner.IsBetweenTags(&leaves[i]) {
			return true
		}
	}
	return false
}

func (c *copier) isCitedClass(class int) bool { return c.table.Terms[class].Role.Is(vocabulary.Cited) }

func (c *copier) insideHolder() bool { return len(c.dates) > 0 && c.lastDate().isHolder }

// replaceLeaf queues digits in place of a leaf's text.
func (c *copier) replaceLeaf(leaf *tokens.LeafElement, rule Rule, old, digits string, inCitation bool) {
	if c.signedAt != nil {
		return
	}
	c.queue.texts = append(c.queue.texts, digits...)
	change := &c.splice(tokens.Span{Start: leaf.Start.End, End: leaf.End.Start}, len(digits)).change
	change.place, change.rule, change.element = c.scanner.PlaceOf(leaf.Start.Start), rule, leaf.Local
	change.old, change.new, change.inCitation = old, digits, inCitation
}

// loneYear is a year of four digits whose parent has not been shown, as in most
// citations. It is counted at once, and remembered in case the parent shows after all.
type loneYear struct {
	parent  tokens.Span
	year    int
	isCited bool
}

func (c *copier) takeLoneYear(leaf *tokens.LeafElement) (taken bool) {
	year, isPlain := plainYear(leaf.Text)
	if !isPlain || datetext.IsHijriYear(year) || c.top().otherCalendar || c.insideHolder() || c.hasLoneYear() {
		return false
	}
	depth, parent := c.scanner.Parent()
	for len(c.years) <= depth {
		c.years = append(c.years, loneYear{})
	}
	isCited := c.top().isCited || c.scanner.HasHidden(c.isCitedClass)
	c.years[depth] = loneYear{parent, year, isCited}
	c.countReadable(isCited, true)
	return true
}

// hasLoneYear reports whether the parent of the current token has had a lone year.
func (c *copier) hasLoneYear() bool {
	if len(c.years) == 0 {
		return false
	}
	depth, parent := c.scanner.Parent()
	return depth < len(c.years) && c.years[depth].parent == parent
}

// adoptLoneYear makes a year a part of the element that has just started.
func (c *copier) adoptLoneYear(lone loneYear) {
	c.countDates(lone.isCited, DateCounts{Dates: -1, Readable: -1, ReadableBefore: -1})
	parent := c.top()
	d := c.countPart(parent, yearPart, parent.start.End)
	v := c.newPart(d, parent, yearPart, &parent.scope, parent.vocabulary)
	v.start, v.place, v.takesISO = parent.start, parent.place, parent.vocabulary.In(c.table.TermOf(yearPart.Name()).ISO)
	c.endPart(parent, &parent.scope, []byte(c.cache.yearText(lone.year)))
}
