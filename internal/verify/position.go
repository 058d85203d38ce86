package verify

import (
	"bytes"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// position is where the comparison is in the new document: the open elements, and what they have said of dates.
type position struct {
	open   []element // open[0] stands for the document itself
	scopes []scope   // of the open elements that have their own
	serial int       // of the latest element
	at     place     // of the item that is being compared

	runs  []run
	bytes []byte // of the runs
	limit int    // the length of bytes and runs at which they are thinned out
	seam  seam
	row   row
}

// element is an open element.
type element struct {
	serial   int
	name     uint64 // a hash
	role     role   // its own
	inside   role   // its own, and those of the elements around it
	match    vocabulary.Match
	hasScope bool
	claims   *claims // what the edits in it need of its whole date; may be nil
	claimant *claims // those of the nearest holder around it that has gained an iso-8601-date; may be nil
}

// scope is what attributes say of all that is inside an element.
type scope struct {
	lang                     string
	langIsOuter              bool // it comes from outside the citation
	gregorian, otherCalendar bool
}

// run is a part of a date, or other text that is printed or in a holder.
type run struct {
	parent   int  // its serial
	part     role // 0 for text
	from, to int  // its new bytes
	said     string
	isOpaque bool // it stands for markup that may give the text around it any meaning
	isCustom bool
	scope    *scope
}

const (
	deepest   = 100_000
	runsLimit = 256 << 10
	mostRuns  = 64 // that a date inside another leaves behind
)

func (c *position) reset() {
	*c = position{open: append(c.open[:0], element{}), scopes: append(c.scopes[:0], scope{}), runs: c.runs[:0], bytes: c.bytes[:0], limit: runsLimit}
}

func (c *position) top() *element { return &c.open[len(c.open)-1] }
func (c *position) scope() *scope { return &c.scopes[len(c.scopes)-1] }

// follow keeps the position in step with an item of the new document. edit is nil for one that both documents share.
func (d *document) follow(it *item, edit *change) {
	if d.section != noSection || it.tagAt > 0 && d.top().inside&(holder|printed) != 0 {
		d.followGap(it.gap())
	}
	if it.role&anyPart != 0 || d.row.isOpen {
		d.followRow(it, edit)
	}
	if edit != nil && edit.lostMark {
		d.seam.was = false
	}
	d.section = it.section
	if it.role&anyPart != 0 {
		d.joinDate(it, edit)
	}
	switch {
	case it.kind == endTag: // it closes the nearest element of its name, as under --recover
		name := xxh3.Hash(it.name())
		for i := len(d.open) - 1; i > 0 && i > len(d.open)-1000; i-- {
			if d.open[i].name == name {
				for len(d.open) > i {
					d.pop()
				}
				break
			}
		}
	case it.part() != 0:
		d.followPart(it, edit)
	case len(d.open) >= deepest:
		if edit != nil && (edit.iso != nil || edit.hasNeeds()) {
			d.differInDate(d.at, "the date lies too deep to be read")
		}
	case it.kind == startTag || it.kind == leaf:
		if d.push(it); edit != nil && edit.iso != nil {
			d.claim().isos = append(d.claim().isos, *edit.iso)
		}
		if it.role&anyPart == 0 {
			d.joinDate(it, edit)
		}
		if it.kind != leaf {
			return
		} else if edit != nil && edit.isRewritten && len(it.inner()) > 0 {
			d.joinSeam(edit.oldEnds, ends(it.inner()))
			d.addRun(run{}, it.inner())
		} else {
			d.followGap(it.inner())
		}
		d.pop()
	}
}

// joinDate adds an item's named attributes, and what its edit needs, to the date of the open element.
// That is the item itself, or its parent if it is a part.
func (d *document) joinDate(it *item, edit *change) {
	if edit != nil && edit.hasNeeds() {
		d.claim().add(edit.needs)
	}
	if !d.hasNamedAttrs(it) {
		return
	}
	for a := range it.attributes {
		if value := d.asLeaf(it, a); value.part() != 0 {
			d.addRun(run{part: value.part(), isCustom: true, scope: new(d.scopeOf(it))}, value.inner())
		}
	}
}

func (d *document) followGap(raw []byte) {
	switch {
	case d.section == instruction && bytes.HasPrefix(raw, []byte("xml")):
		d.declare(raw)
	case d.section == comment, d.section == instruction, len(raw) == 0, d.top().inside&(holder|printed) == 0:
	default:
		d.joinSeam(ends(raw), ends(raw))
		d.addRun(run{}, raw)
	}
}

func (d *document) followPart(it *item, edit *change) {
	r := run{part: it.part(), isCustom: it.role&custom != 0}
	if it.mayScope {
		r.scope = new(d.scopeOf(it))
	}
	was := ends(it.inner())
	if edit != nil && edit.isRewritten {
		r.said, was = edit.meant, edit.oldEnds
	}
	if len(it.inner()) > 0 {
		d.joinSeam(was, ends(it.inner()))
	}
	if d.addRun(r, it.inner()); edit == nil {
		return
	}
	for i := range edit.siblings {
		d.addRun(run{part: edit.siblings[i].part()}, edit.siblings[i].inner())
	}
	if edit.iso != nil {
		d.claim().isos = append(d.claim().isos, *edit.iso)
	}
}

func (d *document) push(it *item) {
	around, claimant := d.top().inside, d.top().claimant
	if c := d.top().claims; c != nil && c.isos != nil && d.top().role&holder != 0 {
		claimant = c
	}
	if it.role&anyPart != 0 || around&holder != 0 && it.role&holder == 0 && (around&printed == 0 || !d.isInline(it)) {
		d.addRun(run{part: it.role & anyPart, isOpaque: true}, nil)
	}
	d.serial++
	d.open = append(d.open, element{serial: d.serial, name: xxh3.Hash(it.name()), role: it.role, match: it.match, inside: around | it.role, claimant: claimant})
	if it.mayScope || it.role&citation != 0 {
		d.scopes, d.top().hasScope = append(d.scopes, d.scopeOf(it)), true
	}
}

// scopeOf returns that inside a start tag or a leaf.
func (d *document) scopeOf(it *item) scope {
	s := *d.scope()
	s.langIsOuter = s.langIsOuter || it.role&citation != 0
	for a := range it.attributes {
		switch string(a.name) {
		case "xml:lang":
			s.lang, s.langIsOuter = d.decode(it.value(a)), false
		case "calendar":
			name := strings.ToLower(strings.TrimSpace(d.decode(it.value(a))))
			s.gregorian = name == "gregorian" || name == "gregory"
			s.otherCalendar = !s.gregorian && name != ""
		}
	}
	return s
}

// pop ends an element, and checks what its edits have claimed.
func (d *document) pop() {
	e := d.top()
	if e.claims != nil || e.claimant != nil {
		d.checkDate(e)
		if first := d.firstRun(e); len(d.runs)-first > mostRuns { // or each element around it would read them all again
			from := d.runs[first].from
			d.runs, d.bytes = append(d.runs[:first], run{parent: e.serial, from: from, to: from, isOpaque: true}), d.bytes[:from]
		}
	}
	if e.hasScope {
		d.scopes = d.scopes[:len(d.scopes)-1]
	}
	var around role
	if d.open = d.open[:len(d.open)-1]; len(d.open) > 0 {
		around = d.top().inside
	}
	if around&printed == 0 {
		d.seam = seam{}
	}
	if around&(holder|printed) != 0 {
		return // its text is part of what is around it
	}
	if len(d.runs) > 0 && d.runs[len(d.runs)-1].parent >= e.serial {
		first := d.firstRun(e)
		d.runs, d.bytes = d.runs[:first], d.bytes[:d.runs[first].from]
	}
}

// firstRun returns the index from which the runs are inside an open element.
func (c *position) firstRun(e *element) int {
	first := len(c.runs)
	for first > 0 && c.runs[first-1].parent >= e.serial {
		first--
	}
	return first
}

func (c *position) addRun(r run, raw []byte) {
	r.parent, r.from = c.top().serial, len(c.bytes)
	c.bytes = append(c.bytes, raw[:min(len(raw), 64*datetext.LongestText)]...)
	r.to = len(c.bytes)
	if c.runs = append(c.runs, r); len(c.bytes)+16*len(c.runs) > c.limit {
		c.thinOut()
	}
}

// thinOut bounds the memory of an element that is far longer than any date. It keeps
// the first two parts of each kind in each open element, and marks the text as lost.
func (c *position) thinOut() {
	runs, raw := c.runs, c.bytes
	c.runs, c.bytes = nil, c.bytes[:0] // the bytes only move down
	for _, e := range c.open {
		var once, twice role
		for ; len(runs) > 0 && (runs[0].parent == e.serial || !c.isOpen(runs[0].parent)); runs = runs[1:] {
			if r := runs[0]; r.parent == e.serial && r.part&^twice != 0 {
				c.bytes = append(c.bytes, raw[r.from:r.to]...)
				r.from, r.to = len(c.bytes)-(r.to-r.from), len(c.bytes)
				c.runs, once, twice = append(c.runs, r), once|r.part, twice|once&r.part
			}
		}
		c.runs = append(c.runs, run{parent: e.serial, from: len(c.bytes), to: len(c.bytes), isOpaque: true})
	}
	c.limit = runsLimit + 2*(len(c.bytes)+16*len(c.runs))
}

func (c *position) isOpen(serial int) bool {
	_, found := slices.BinarySearchFunc(c.open, serial, func(e element, serial int) int { return e.serial - serial })
	return found
}
