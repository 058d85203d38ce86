package verify

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// document compares two forms of one XML document. It walks what they share once, and holds each difference against the allowed edits.
type document struct {
	*comparison
	member        string
	fix           Fix // may be nil
	before, after window
	section       section // that is open in both
	kept          []byte  // the items of one step

	position
	texts
	trail edge // that the last edit has moved out of its element
}

func (c *comparison) documents(member string, before, after *bufio.Reader) error {
	d, _ := c.idle.Get().(*document)
	if d == nil {
		d = new(document)
	}
	defer c.idle.Put(d)
	d.comparison, d.member, d.fix, d.section, d.trail = c, member, nil, noSection, edge{}
	if c.Fixes != nil {
		d.fix = c.Fixes(c.beforeName, c.Name, member)
	}
	was, wasOrder := narrowed(before)
	now, nowOrder := narrowed(after)
	if wasOrder != nowOrder {
		c.differ(Difference{Member: member, Kind: Bytes, Message: "the encoding differs"})
		return nil
	}
	d.before.reset(was)
	d.after.reset(now)
	d.position.reset()
	d.texts.reset(vocabulary.TableFor(c.Named), nowOrder != nil)
	known := len(c.Differences)
	for goesOn := true; goesOn && !c.hasEnough(); goesOn = d.step() {
		if d.trail.required == "" {
			d.walkShared()
		}
	}
	for len(d.open) > 0 && len(c.Differences) == known {
		d.pop()
	}
	return cmp.Or(d.before.failure(), d.after.failure())
}

// longGap is the most text that stays in the windows while the end of an item is awaited.
const longGap = 4 << 10

// walkShared passes the items that are equal in both documents.
func (d *document) walkShared() {
	for {
		a, b := d.before.rest(), d.after.rest()
		shared, n := a[:commonLength(a, b)], 0
		var it item
		for ; it.cut(&d.texts, shared[n:], d.section, false); n += len(it.raw) {
			if it.role&inPattern != 0 {
				d.match(&it)
			}
			d.follow(&it, nil)
		}
		if it.tagAt > longGap {
			d.followGap(shared[n:][:it.tagAt-longGap/2])
			n += it.tagAt - longGap/2
		}
		if d.before.at, d.after.at = d.before.at+n, d.after.at+n; n > 0 {
			d.trail = edge{}
		}
		if len(shared) == len(a) && !d.before.fill() || len(shared) == len(b) && !d.after.fill() || len(shared) < min(len(a), len(b)) {
			return
		}
	}
}

// next takes an item off a window. Its bytes last until the next step.
func (d *document) next(w *window) (it item) {
	for isLast := false; !it.cut(&d.texts, w.rest(), d.section, isLast); {
		isLast = !w.fill()
	}
	w.at += len(it.raw)
	d.kept = append(d.kept, it.raw...)
	it.raw = d.kept[len(d.kept)-len(it.raw):]
	if it.role&inPattern != 0 {
		d.match(&it)
	}
	return it
}

// step compares the next items, and reports whether the two documents are still side by side.
func (d *document) step() bool {
	d.kept = d.kept[:0]
	start, known := d.after.here(), len(d.Differences)
	c := change{document: d, was: d.next(&d.before), now: d.next(&d.after)}
	d.at = start.after(c.now.gap())
	oldGap, trail := slices.Clip(c.was.gap()), d.trail
	trail.mayBeSpace, d.trail = trail.mayBeSpace && !d.opensWithMark(oldGap), edge{}
	for c.isRemoval() {
		d.Changes++
		c.was = d.next(&d.before)
		if c.lostMark && c.was.tagAt > 0 {
			if c.lostMark = false; (ends(oldGap).last || len(oldGap) == 0 && d.seam.now) && ends(c.was.gap()).first {
				d.differInDate(d.at, runTogether)
			}
		}
		oldGap = append(oldGap, c.was.gap()...)
	}
	if c.now.kind == leaf && c.was.kind == startTag && c.now.role&(holder|endsPattern) != 0 && len(c.now.stop()) > 0 { // it has lost its only parts
		d.after.at -= len(c.now.raw) - c.now.innerAt
		c.now.kind, c.now.raw, c.now.stopAt = startTag, c.now.raw[:c.now.innerAt], c.now.innerAt
	}
	if c.was.kind == c.now.kind && bytes.Equal(c.was.name(), c.now.name()) { // a pattern asks about the old attributes
		c.now.role, c.now.match = c.was.role, c.was.match
	}
	isEqual := bytes.Equal(c.was.markup(), c.now.markup())
	if !isEqual {
		c.judge()
	}
	if c.lead.mayBeSpace = c.lead.mayBeSpace && !d.closesWithMark(c.was.gap()); !d.isGapOf(oldGap, c.now.gap(), trail, c.lead) {
		d.differAt(start, oldGap, c.now.gap())
	}
	if !isEqual && (c.was.kind != c.now.kind || (c.was.part() == 0 || c.now.part() == 0) && !bytes.Equal(c.was.name(), c.now.name())) || c.was.section != c.now.section {
		if len(d.Differences) == known { // the rest is not compared, so this must be no proof
			d.differAt(d.at, c.was.markup(), c.now.markup())
		}
		return false
	}
	d.follow(&c.now, &c)
	return len(c.now.raw) > 0
}

// differAt reports the first byte in which two stretches differ.
func (d *document) differAt(start place, was, now []byte) {
	same := commonLength(was, now)
	at := start.after(now[:same])
	near := func(raw []byte) string {
		return strings.ToValidUTF8(string(raw[max(0, same-20):min(len(raw), same+30)]), "")
	}
	d.differ(Difference{d.member, at.line, at.column, Bytes, fmt.Sprintf("%q has become %q", near(was), near(now))})
}

func (d *document) differInDate(at place, message string) {
	d.differ(Difference{d.member, at.line, at.column, Date, message})
}

// fixFor returns what a person has given for a value.
func (d *document) fixFor(it *item, text string) (string, bool) {
	if d.fix == nil {
		return "", false
	}
	fix, found := d.fix(string(d.utf8(it.local())), text)
	if year, _ := datetext.BareYear(text); !found && year != 0 && it.role&namedYear != 0 { // its finding shows it trimmed
		fix, found = d.fix(string(d.utf8(it.local())), fmt.Sprintf("%04d", year))
	}
	return fix, found && fix != "keep"
}
