package catalog

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// Frame is what the catalog knows of an open element. Its caller keeps it.
type Frame struct {
	Marks   vocabulary.Marks // of the date that it may hold
	Type    string           // of that date, if a reading names the attribute
	IsCited bool

	passesMarks bool
	inside      *vocabulary.Vocabulary
}

// IsInside reports an element in a vocabulary whose readings apply only there.
func (f *Frame) IsInside() bool { return f.inside != nil }

// Element is a start tag, with what the rules know of it.
type Element struct {
	Term    *vocabulary.Term
	Match   vocabulary.Match
	Attrs   []xml.Attr
	Depth   int // how many elements are open, with it
	Family  vocabulary.Family
	Around  vocabulary.Family // that of its parent
	IsCited bool
	HasType bool // one of the table's TypeAttrs has a value
	IsDate  bool // the rules read it as a date or as a part, so it is no field
}

// Opened says what a start tag has begun.
type Opened struct {
	Place *tokens.Place // of a new record, for the caller to fill in; or nil
	// Text says that the element's text goes to [Catalog.EndField]. Date says that the element is a date:
	// in that text, or else in Value.
	Text, Date bool
	Value      string
}

// Start takes a start tag, and fills in its frame.
func (c *state) Start(f, parent *Frame, e *Element) (opened Opened) {
	f.IsCited, f.inside = parent.IsCited || e.IsCited, parent.inside
	if e.Match.IsEmpty() {
		c.mark(f, parent, e)
		return opened
	}
	if e.Around.In(vocabulary.Unnamed|vocabulary.Foreign) && c.isOutsideWorks() {
		f.inside = cmp.Or(e.Term.Opens(e.Match), f.inside)
	}
	c.readings = e.Term.AppendReadings(c.readings[:0], e.Match, e.Family, f.inside)
	var traits vocabulary.Record
	for _, r := range c.readings {
		traits, f.Marks = traits|r.Record, f.Marks.Or(r.Marks)
		f.IsCited, f.passesMarks = f.IsCited || r.IsCited, f.passesMarks || r.PassesMarks
		if r.TypeAttr != "" {
			f.Type = bounded(vocabulary.AttrValue(e.Attrs, r.TypeAttr))
		}
	}
	c.mark(f, parent, e)
	if traits != 0 && !f.IsCited && !e.IsDate {
		opened.Place = c.startRecord(traits, e, f.inside != nil)
	}
	// An element that is one record with the element around it, as in a wrapper, gives a type only if that has none.
	hasOtherType := traits != 0 && opened.Place == nil && c.record != nil && c.record.Type != ""
	for _, r := range c.readings {
		if r.Field != vocabulary.Type || !hasOtherType {
			c.apply(r, f, e, &opened)
		}
	}
	return opened
}

// isOutsideWorks reports a place that is in no record, or only in one that may hold works of their own.
func (c *state) isOutsideWorks() bool {
	return c.record == nil || c.record.traits.Is(vocabulary.Shelf) || c.record.lacksSign()
}

// mark completes the marks that an element has from its readings.
func (c *state) mark(f, parent *Frame, e *Element) {
	if parent.passesMarks {
		f.Marks = f.Marks.Or(parent.Marks)
	}
	if len(e.Attrs) > 0 {
		f.Marks = c.typeMarks(f.Type, e.Attrs).Or(f.Marks)
	}
	if f.IsCited {
		f.Marks.Scope = vocabulary.OfCited
	}
	if f.Marks.Occasion == vocabulary.NoOccasion && f.IsCited && !e.HasType && !f.passesMarks {
		f.Marks.Occasion = vocabulary.Published
	}
}

// typeMarks returns what an element's attributes say of its date. Any other occasion
// outweighs a publication, as in a retraction that is online.
func (c *state) typeMarks(ownType string, attrs []xml.Attr) vocabulary.Marks {
	marks := c.marksOfType(ownType)
	for i := range attrs {
		switch a := &attrs[i]; {
		case a.Name.Space != "":
		case slices.Contains(c.table.MediumAttrs, a.Name.Local):
			marks.Medium = cmp.Or(marks.Medium, c.marksOfType(a.Value).Medium)
		case slices.Contains(c.table.TypeAttrs, a.Name.Local), slices.Contains(c.table.KindAttrs, a.Name.Local):
			said := c.marksOfType(a.Value)
			if marks = marks.Or(said); marks.Occasion == vocabulary.Published {
				marks.Occasion = cmp.Or(said.Occasion, marks.Occasion)
			}
		}
	}
	return marks
}

func (c *state) marksOfType(value string) vocabulary.Marks {
	if value == "" {
		return vocabulary.Marks{}
	}
	marks, found := c.table.Types[value]
	if found {
		return marks
	}
	if c.folded.value != value {
		c.folded.value, c.folded.marks = value, c.table.Types[strings.ReplaceAll(strings.ToLower(strings.TrimSpace(value)), "_", "-")]
	}
	return c.folded.marks
}

// startRecord returns the place of the record that it begins, or nil.
func (c *state) startRecord(traits vocabulary.Record, e *Element, isInside bool) *tokens.Place {
	outer := c.record
	isAlone := c.isOutsideWorks()
	switch {
	case traits.Is(vocabulary.Event) && (outer == nil || outer.traits.Is(vocabulary.Event)), outer != nil && outer.traits.Is(vocabulary.Wrapper):
		return nil
	case !traits.Is(vocabulary.Own) && !(traits.Is(vocabulary.Lone) && isAlone):
		return nil
	}
	r := c.spare
	if c.spare = nil; r == nil {
		r = new(record)
	}
	*r = record{traits: traits, depth: e.Depth, outer: outer, dates: r.dates[:0]}
	r.isKnown = !traits.Is(vocabulary.NeedsSign) && (e.Family != vocabulary.Foreign || isInside)
	r.inherits, r.Deleted = !traits.Is(vocabulary.Apart) && !isAlone, traits.Is(vocabulary.Deleted)
	if traits.Is(vocabulary.TypedByName) {
		r.Type = e.Term.Local
	}
	if c.record = r; c.keepsAll {
		c.records, c.bytes = append(c.records, r), c.bytes+rowSize
	}
	return &r.Place
}

// bounded cuts a text far above its real length.
func bounded(text string) string {
	const most = 256
	if len(text) <= most {
		return text
	}
	return strings.Clone(strings.ToValidUTF8(text[:most], ""))
}
