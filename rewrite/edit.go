package rewrite

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/datetext/fold"
	"github.com/redate/redate/tokens"
)

// edit is the decision on one element, for a source to carry out.
type edit struct {
	*node

	rule       Rule // for the text and the name; empty if both stay
	old, text  string
	rename     string    // a new local name
	siblings   []sibling // new elements after it, with its prefix
	keepText   bool      // only the name changes
	remove     bool      // the whole element goes
	edges      edgeRule
	printing   datetext.Printing // says where a space is added
	printed    bool
	inCitation bool

	replacesAttr                 bool
	attrRule                     Rule // empty if the attributes stay
	attrName, oldAttr, attrValue string
}

type sibling struct{ local, text string }

// edgeRule says what becomes of the whitespace and the comma around a value.
type edgeRule uint8

const (
	dropEdges  edgeRule = iota
	moveEdges           // they go just outside the element
	moveMarks           // so do a dot and a sign such as 月
	moveSpaces          // the parent allows no text, so only XML's own whitespace goes there
)

// newEdit returns an edit that is valid until the next call.
func (t *transformer) newEdit(n *node, inCitation bool) *edit {
	t.source.locate(n)
	e := &t.draft
	*e = edit{}
	e.node, e.inCitation = n, inCitation
	return e
}

func (e *edit) setText(rule Rule, v *value, text string) {
	e.rule, e.old, e.text, e.edges = rule, v.text, text, v.edges
	e.printed = v.edges != dropEdges
}

// setDigits is setText for a month or a day that becomes two digits.
func (e *edit) setDigits(rule Rule, v *value, p datetext.Printing) {
	e.setText(rule, v, padded(v.Value))
	e.printing = p
	if e.edges == moveEdges && v.hasMarks() {
		e.edges = moveMarks
	}
	e.printing.SpaceAfter = p.SpaceAfter || e.edges == moveSpaces && v.hasMarks() // in place of the mark
}

func (e *edit) addAttr(rule Rule, name, value string) {
	e.attrRule, e.attrName, e.attrValue = rule, name, value
}

func (e *edit) replaceAttr(rule Rule, name, old, value string) {
	e.addAttr(rule, name, value)
	e.replacesAttr, e.oldAttr = true, old
}

// isJoint reports whether the text's change takes in the start tag. The
// attribute is then part of it, so that each change can be undone on its own.
func (e *edit) isJoint(lead []byte) bool {
	return !e.splitsTag && (e.rename != "" || len(lead) > 0 || e.rule != "" && e.rule == e.attrRule)
}

// summary is the part of a Change that is known before its splice is made.
type summary struct {
	place               tokens.Place
	rule                Rule
	element, old, new   string
	printed, inCitation bool
}

func (s *summary) fill(c *Change) {
	c.Place, c.Rule, c.Element, c.Old, c.New, c.Printed, c.InCitation = s.place, s.rule, s.element, s.old, s.new, s.printed, s.inCitation
}

func (e *edit) textChange() summary {
	text := e.text
	for _, s := range e.siblings {
		text += " " + s.text
	}
	return summary{e.place, e.rule, e.local, clip(e.old), clip(text), e.printed && !e.keepText, e.inCitation}
}

func (e *edit) attrChange() summary {
	return summary{e.place, e.attrRule, e.local, clip(e.oldAttr), e.attrValue, false, e.inCitation}
}

// spill returns what goes before and after the element, given the characters of its old text.
func (e *edit) spill(chars iter.Seq2[rune, []byte]) (lead, trail []byte) {
	if e.edges == dropEdges {
		return nil, nil
	}
	lead, trail = spill(chars, e.edges)
	// Where the parent allows no text, a comma is lost, and a space takes its place.
	lostComma := e.edges == moveSpaces && strings.ContainsFunc(e.old, fold.IsComma) && e.rule != RuleSeason
	if len(lead) == 0 && e.printing.SpaceBefore {
		lead = []byte(" ")
	}
	if len(trail) == 0 && (e.printing.SpaceAfter || lostComma) {
		trail = []byte(" ")
	}
	return lead, trail
}

// spill returns what moves before and after an element, spelled as it was.
// chars yields the old text's characters with their spellings.
func spill(chars iter.Seq2[rune, []byte], edges edgeRule) (lead, trail []byte) {
	inValue := false
	for r, spelling := range chars {
		switch {
		case edges == moveMarks && (fold.IsDot(r) || datetext.IsSign(r)):
		case fold.IsDot(r), unicode.Is(unicode.Cf, r), fold.IsComma(r) && edges == moveSpaces:
			continue
		case !unicode.IsSpace(r) && !fold.IsComma(r):
			inValue, trail = true, trail[:0]
			continue
		case edges == moveSpaces && (len(spelling) != 1 || !strings.ContainsRune(" \t\n", r)):
			spelling = []byte(" ")
		}
		if inValue {
			trail = append(trail, spelling...)
		} else {
			lead = append(lead, spelling...)
		}
	}
	return lead, trail
}

// runesOf yields the characters of text for spill.
func runesOf(text string) iter.Seq2[rune, []byte] {
	return func(yield func(rune, []byte) bool) {
		var spelling []byte
		for _, r := range text {
			spelling = utf8.AppendRune(spelling[:0], r)
			if !yield(r, spelling) {
				return
			}
		}
	}
}
