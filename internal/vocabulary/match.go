package vocabulary

import (
	"cmp"
	"encoding/xml"
	"math/bits"
	"slices"
)

// Match returns the steps that an element fits, given those of its parent.
func (t *Term) Match(prefix string, attrs []xml.Attr, parent Match) (m Match) {
	for _, s := range t.steps {
		isPlaced := s.parent.steps == 0 || s.parent.class == parent.class && s.parent.steps&parent.steps != 0
		if isPlaced && (s.Prefix == "" || s.Prefix == prefix) && s.holds(attrs) {
			m = Match{s.match.class, m.steps | s.match.steps}
		}
	}
	return m
}

func (s *step) holds(attrs []xml.Attr) bool {
	for i := range s.conditions {
		if !s.conditions[i].holds(attrs) {
			return false
		}
	}
	return true
}

// IsEmpty reports an element that fits no step.
func (m Match) IsEmpty() bool { return m.steps == 0 }

func (t *Term) each(m Match, visit func(*step)) {
	for left := m.steps; left != 0; left &= left - 1 {
		visit(t.steps[bits.TrailingZeros64(left)])
	}
}

// ElementAt returns what the rules know of an element with a match.
func (t *Term) ElementAt(m Match) *Element {
	e := &t.Element
	t.each(m, func(s *step) {
		if s.named != NoPart {
			e = &s.element
		}
	})
	return e
}

// AttrPart returns which part an attribute of an element with a match is, or NoPart.
func (t *Table) AttrPart(m Match, prefix, local string) (part Part) {
	find := func(attrs []NamedAttr) {
		for _, a := range attrs {
			if a.Fits(prefix, local) && prefix != "xmlns" {
				part = a.Part
			}
		}
	}
	find(t.AnyAttrs)
	t.Terms[m.class].each(m, func(s *step) { find(s.attrs) })
	return part
}

// PartsNamed returns all that a user's patterns may make of an element's local name, or of "@" and an attribute's.
func (t *Table) PartsNamed(name string) (parts []Part) {
	attrs := slices.Clone(t.AnyAttrs)
	for i := range t.Terms {
		for _, s := range t.Terms[i].steps {
			if attrs = append(attrs, s.attrs...); s.Local == name && s.named != NoPart {
				parts = append(parts, s.named)
			}
		}
	}
	for _, a := range attrs {
		if "@"+a.Local == name {
			parts = append(parts, a.Part)
		}
	}
	return parts
}

// Opens returns the vocabulary whose Inside an element with a match fits, or nil.
func (t *Term) Opens(m Match) (v *Vocabulary) {
	t.each(m, func(s *step) { v = cmp.Or(s.opens, v) })
	return v
}

// AppendReadings appends those that apply to an element with a match and a family, inside a vocabulary or, with nil, outside all.
func (t *Term) AppendReadings(list []*Found, m Match, family Family, inside *Vocabulary) []*Found {
	before := len(list)
	for left := m.steps; left != 0; left &= left - 1 {
		readings := t.steps[bits.TrailingZeros64(left)].readings
		for i := range readings {
			if f := &readings[i]; f.Owner == inside && (f.Family == 0 || family.In(f.Family)) {
				list = append(list, f)
			}
		}
	}
	if inside != nil && len(list) == before {
		return t.AppendReadings(list, m, family, nil)
	}
	return list
}

// Readings gives all that the term has, and a zero one with Opens for each vocabulary that it may open.
func (t *Term) Readings(yield func(f Found, opens bool) bool) {
	for _, s := range t.steps {
		if s.opens != nil && !yield(Found{Reading: &Reading{}}, true) {
			return
		}
		for _, f := range s.readings {
			if !yield(f, false) {
				return
			}
		}
	}
}
