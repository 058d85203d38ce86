package verify

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/datetext/fold"
)

// document compares two forms of one XML document, item by item.
type document struct {
	*comparison
	member        string
	before, after *lexer
	fix           Fix // may be nil
	open          []element
	newISO        *item   // the start tag that has just gained an iso-8601-date
	lastValue     *string // the old text of the item before, if that was a part and has changed
}

func (c *comparison) documents(member string, before, after *bufio.Reader) error {
	d := &document{comparison: c, member: member, before: newLexer(before), after: newLexer(after), open: []element{{}}}
	if c.Fixes != nil {
		d.fix = c.Fixes(c.beforeName, c.Name, member)
	}
	goesOn := d.before.wide == d.after.wide
	if !goesOn {
		c.differ(Difference{Member: member, Kind: Bytes, Message: "the encoding differs"})
	}
	for goesOn && !c.hasEnough() {
		goesOn = d.step()
	}
	for len(d.open) > 0 && !goesOn && len(c.Differences) == 0 {
		d.pop()
	}
	return cmp.Or(d.before.err, d.after.err)
}

// step compares the next items, and reports whether the two documents are still side by side.
func (d *document) step() bool {
	skipLongText(d.before, d.after)
	was, now := d.before.next(), d.after.next()
	for was.part != noPart && was.markup() != now.markup() && d.mayGo(&was, &now) {
		gap := was.gap
		was = d.before.next()
		was.gap = gap + was.gap
		d.Changes++
	}
	isSame := was.tag == now.tag && was.inner == now.inner && was.stop == now.stop
	var value *string
	if !isSame && was.part != noPart {
		value = new(d.before.text(was.inner))
	}
	if was.gap != now.gap && !d.isSpill(was.gap, now.gap, value) && !d.isFixedText(&was, &now) {
		d.differAt(&now, "", was.gap, now.gap)
	}
	d.lastValue = value
	d.hear(now.gap)
	switch {
	case isSame:
	case was.part == medlinePart && now.part == yearPart:
		d.compareSplit(&was, &now)
		return true
	case was.part != noPart && now.part != noPart:
		d.comparePart(&was, &now)
	case !d.differsInAttribute(&was, &now):
		d.differAt(&now, now.gap, was.markup(), now.markup())
		if was.part != now.part || nameOf(&was) != nameOf(&now) {
			return false
		}
	}
	d.follow(&now)
	return now.tag != "" && was.tag != ""
}

func nameOf(it *item) xml.Name {
	start, _ := it.token.(xml.StartElement)
	return start.Name
}

// differAt reports the first byte in which two stretches differ. They follow skipped, in an item.
func (d *document) differAt(it *item, skipped, was, now string) {
	same := 0
	for same < min(len(was), len(now)) && was[same] == now[same] {
		same++
	}
	line, column := advance(it.line, it.column, skipped+now[:same])
	near := func(s string) string { return strings.ToValidUTF8(s[max(0, same-20):min(len(s), same+30)], "") }
	d.differ(Difference{d.member, line, column, Bytes, fmt.Sprintf("%q has become %q", near(was), near(now))})
}

func (d *document) differInDate(it *item, format string, was, now string) {
	line, column := advance(it.line, it.column, it.gap)
	d.differ(Difference{d.member, line, column, Date, fmt.Sprintf(format, nameOf(it).Local, was, now)})
}

// isSpill reports text that has only gained, at its ends, the spaces and marks from the edges of a
// rewritten part, as when <day>2, </day> becomes <day>02</day> and ", ".
func (d *document) isSpill(was, now string, nextValue *string) bool {
	isEdge := func(r rune) bool { return isMark(r) || datetext.IsSign(r) }
	var trail, lead string
	if v := d.lastValue; v != nil {
		trail = (*v)[len(strings.TrimRightFunc(*v, isEdge)):]
		if !strings.HasPrefix(was, " ") || trail != "" {
			trail += " " // a space may keep two numbers apart
		}
	}
	if v := nextValue; v != nil {
		lead = (*v)[:len(*v)-len(strings.TrimLeftFunc(*v, isEdge))]
		if !strings.HasSuffix(was, " ") || lead != "" {
			lead += " "
		}
	}
	for at := 0; d.top().isPrinted && at+len(was) <= len(now) && at < bufferSize; at++ {
		if strings.HasPrefix(now[at:], was) && d.cameOutOf(trail, now[:at]) && d.cameOutOf(lead, now[at+len(was):]) {
			return true
		}
	}
	return false
}

// cameOutOf reports raw text whose characters all stand in the edge of a value, in that order.
func (d *document) cameOutOf(edge, raw string) bool {
	for _, r := range d.after.text(raw) {
		at := strings.IndexFunc(edge, func(old rune) bool { return old == r || unicode.IsSpace(r) && unicode.IsSpace(old) })
		if at < 0 {
			return false
		}
		edge = edge[at+1:]
	}
	return true
}

func isMark(r rune) bool {
	return unicode.IsSpace(r) || fold.IsComma(r) || fold.IsDot(r) || unicode.Is(unicode.Cf, r)
}

// isFixedText reports the whole text of a date that a person has replaced.
func (d *document) isFixedText(was, now *item) bool {
	_, isEnd := now.token.(xml.EndElement)
	fix, found := d.fixFor(d.top().local, d.before.text(was.gap))
	isFixed := found && isEnd && d.top().isHolder && bare(fix) == bare(d.after.text(now.gap))
	if isFixed {
		d.Changes++
	}
	return isFixed
}

func (d *document) fixFor(local, text string) (string, bool) {
	if d.fix == nil {
		return "", false
	}
	fix, found := d.fix(local, text)
	return fix, found && fix != "keep"
}

// bare returns a value without the marks at its edges, and with single spaces.
func bare(text string) string {
	return strings.Join(strings.Fields(strings.TrimFunc(text, isMark)), " ")
}
