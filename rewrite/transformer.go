package rewrite

import (
	"encoding/xml"
	"math"

	"github.com/redate/redate/internal/catalog"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// source is where the transformer's tokens come from and where its decisions
// go. Spans count bytes for the scanner, and tokens for an xml.TokenReader.
type source interface {
	// locate fills in the place of an element, if it is missing.
	locate(*node)
	// edit takes a decision on an element that is still held.
	edit(*edit)
	// report takes a finding, with its position for the sake of order.
	report(at int64, f Finding)
	// peek and startBefore read near a part that has just ended, as [tokens.Scanner.Peek]
	// and [tokens.Scanner.StartBefore] do.
	peek(at int64) (token tokens.Peeked, found bool)
	startBefore(token, floor int64, reach int) int64
}

// transformer applies the date rules to a stream of encoding/xml tokens.
type transformer struct {
	options Options
	table   *vocabulary.Table
	source  source
	stats   Stats
	changes [len(rules)]int64 // Stats.Changes, until the stream ends

	open     []element // open[0] stands for the stream itself
	spaces   namespaces
	doctype  doctype
	signedAt *tokens.Place
	refusal  *tokens.Error

	dates   []date  // of the open elements that have one, outermost first
	parts   []value // of those dates, in the same order
	damaged int     // how many of the dates were open when a tag was wrong

	reading  reading // what the text that comes now belongs to
	text     []byte  // that text so far
	prose    prose
	rows     catalog.Catalog[Date]
	field    openField
	findings []heldFinding // that wait for the ends of their dates
	history  history
	cache    readingCache

	// These are used again and again, so that a date leaves no garbage.
	draft    edit
	settling meaning
	peeked   []byte
}

// reading says whose text is being gathered.
type reading uint8

const (
	readingNothing reading = iota
	readingPart            // the last of transformer.parts
	readingField           // see transformer.field
	readingEra             // of the last date
)

const noPin = math.MaxInt64

func (t *transformer) reset(options Options, from source) {
	t.cache.prepare(options)
	t.spaces.reset()
	table := vocabulary.TableFor(options.namedParts())
	stream := element{scope: scope{family: vocabulary.Unnamed}, term: &table.Terms[0].Element, vocabulary: vocabulary.Unnamed}
	*t = transformer{
		options: options, table: table, source: from, cache: t.cache, spaces: t.spaces, rows: t.rows,
		open: append(t.open[:0], stream), dates: t.dates[:0], parts: t.parts[:0], peeked: t.peeked[:0],
	}
	t.resetRows()
}

// wantsDetail reports whether the transformer must see text and every element.
func (t *transformer) wantsDetail() bool { return t.reading != readingNothing || t.prose.open }

// pin returns the position from which the stream may still be edited.
func (t *transformer) pin() int64 {
	pin := int64(noPin)
	if len(t.dates) > 0 {
		d := t.lastDate()
		pin = min(d.pin, d.outerPin)
	}
	if t.reading == readingPart {
		pin = min(pin, t.lastPart().start.Start)
	}
	return pin
}

func (t *transformer) top() *element    { return &t.open[len(t.open)-1] }
func (t *transformer) lastDate() *date  { return &t.dates[len(t.dates)-1] }
func (t *transformer) lastPart() *value { return &t.parts[len(t.parts)-1] }

// directive takes a declaration, and reports whether it is a DOCTYPE.
func (t *transformer) directive(d xml.Directive) bool {
	declared, isDoctype := t.cache.doctype(d)
	if isDoctype {
		t.doctype = declared
	}
	t.noteMarkup()
	return isDoctype
}

// start takes a start tag, with its class in the table. Its place may be zero.
func (t *transformer) start(tag xml.StartElement, class int, at tokens.Span, place tokens.Place) {
	t.noteMarkup()
	t.endEra()
	// Filling the fields in place is faster than copying a literal.
	t.open = append(t.open, element{})
	parent, e := &t.open[len(t.open)-2], t.top()
	known := &t.table.Terms[class]
	e.scope, e.term, e.bindings = parent.scope, &known.Element, int32(len(t.spaces.shadowed))
	e.local, e.start, e.place = tag.Name.Local, at, place
	if class != 0 && (known.MayBeNamed || t.options.wantsRows()) {
		e.match = known.Match(t.prefixOf(tag), tag.Attr, parent.match)
		e.term = known.ElementAt(e.match)
	}
	role := e.term.Role
	if role.Is(vocabulary.Citation) {
		e.inCitation, e.langIsOuter = true, true
	}
	e.isCited = e.isCited || role.Is(vocabulary.Cited)
	e.printed = e.printed || role.Is(vocabulary.Printed)
	e.frozen = e.frozen || e.printed && t.options.KeepPrinted || t.keepsIn(e.local)
	attrs := &noAttributes
	if len(tag.Attr) > 0 {
		attrs = new(attributes)
		t.readAttrs(e, attrs, tag.Attr)
	}
	e.space = e.plainSpace
	if tag.Name.Space != "" {
		e.space = t.spaces.resolve(tag.Name.Space)
	}
	t.settleVocabulary(e, attrs)
	if t.wantsDetail() && e.term.Part == noPart && !role.Is(vocabulary.Holder) {
		t.noteChild(e)
	}

	var opened catalog.Opened
	if t.options.wantsRows() {
		opened = t.catalog(known, parent, e, tag.Attr)
	}
	switch {
	case e.term.Part != noPart:
		t.takeNamedAttrs(parent, e, attrs, tag.Attr)
		t.startPart(parent, e, attrs)
	case role.Is(vocabulary.Holder):
		t.startHolder(e, attrs)
	case role.Is(vocabulary.Signature) && e.space.isSignature() && t.signedAt == nil && !t.forces(Signed):
		t.source.locate(&e.node)
		t.signedAt = new(e.place)
	case role.Is(vocabulary.History):
		t.startHistory(e)
	case opened.Date && t.hasNamedDate(e, tag.Attr):
	case opened.Text || opened.Date:
		t.startField(e, opened, tag.Attr)
	}
	if e.term.Part == noPart {
		t.takeNamedAttrs(e, e, attrs, tag.Attr)
	}
}

var noAttributes attributes

// leaf takes the three tokens of an element that has only text.
func (t *transformer) leaf(l *tokens.LeafElement) {
	taken := t.takePlainPart(l)
	if taken {
		return
	}
	t.start(xml.StartElement{Name: xml.Name{Local: l.Local}}, l.Class, l.Start, tokens.Place{})
	t.charData(l.Text)
	t.end(l.End)
}

func (t *transformer) charData(text xml.CharData) {
	if t.reading != readingNothing {
		t.text = append(t.text, text...)
	}
	if t.prose.open && (t.reading == readingNothing || t.reading == readingEra) {
		t.prose.add(text)
	}
}

// noteMarkup notes markup other than an end tag, which a field may hold, but no part.
func (t *transformer) noteMarkup() {
	t.prose.hasMarkup = true
	if t.reading == readingPart {
		t.abandonPart(Markup)
	}
}

// damage notes a fault that recovery passes over. What is open is no longer sure.
func (t *transformer) damage(at int64, fault *tokens.Error) {
	if t.reading == readingPart {
		t.abandonPart(Malformed)
	}
	t.endEra()
	t.reading, t.damaged = readingNothing, len(t.dates)
	t.source.report(at, Finding{Place: fault.Place, Kind: Malformed, Message: fault.Reason})
}

func (t *transformer) end(at tokens.Span) {
	if len(t.open) == 1 {
		return // an xml.TokenReader need not balance its tags
	}
	e := t.top()
	e.end = at
	if t.wantsDetail() {
		t.reach(at.Start)
	}
	switch t.reading {
	case readingPart:
		t.lastPart().end = at
		t.endPart(&t.open[len(t.open)-2], &e.scope, t.text)
		t.reading = readingNothing
	case readingEra:
		t.endEra()
	case readingField:
		if t.field.depth == len(t.open) {
			t.reading = readingNothing
			t.endField(e)
		}
	}
	if e.hasDate {
		t.endDate(e)
	}
	if t.history.depth == len(t.open) {
		t.endHistory()
	}
	t.spaces.restore(int(e.bindings))
	t.open = t.open[:len(t.open)-1]
	if len(t.open) == 1 && t.open[0].hasDate {
		t.open[0].node = e.node
		t.endDate(&t.open[0]) // a part outside any element stands alone
	}
	if t.options.wantsRows() {
		t.rows.End(len(t.open), len(t.dates) > 0 || t.history.depth > 0 || t.top().inCitation)
	}
}

// longestReach is how far an element may extend whose text is read but need not
// be held. Beyond it the text is no date, and streams through like any other.
const longestReach = 64 << 10

// reach notes that the open elements extend at least to a position.
func (t *transformer) reach(position int64) {
	if t.prose.open && position-t.prose.from > longestReach {
		t.prose.overflow()
	}
	if t.reading == readingNothing || position-t.readElement().start.Start <= longestReach {
		return
	}
	if t.reading == readingField {
		t.reading = readingNothing
	} else if t.reading == readingEra {
		t.text = t.text[:0] // it is too long for a name
		t.endEra()
	} else if kind := t.lastPart().kind; kind != monthPart && kind != dayPart {
		t.abandonPart(Unknown)
	}
}

// refuse ends the stream at a limit.
func (t *transformer) refuse(n *node, reason string) {
	if t.refusal == nil {
		t.source.locate(n)
		t.refusal = &tokens.Error{Place: n.place, Reason: reason}
	}
}

// readElement returns the element whose text is being gathered.
func (t *transformer) readElement() *element {
	if t.reading == readingField {
		return &t.open[t.field.depth-1]
	}
	return t.top()
}
