package rewrite

import (
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/datetext/fold"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// The rules for the parts that a user has named. Their months and days follow the usual rules.

// prefixOf returns that of a start tag, which may itself declare it.
func (t *transformer) prefixOf(tag xml.StartElement) string {
	for i := 0; i < len(tag.Attr) && tag.Name.Space != ""; i++ {
		if a := &tag.Attr[i]; a.Name.Space == "xmlns" && a.Value == tag.Name.Space {
			return a.Name.Local
		}
	}
	return t.spaces.prefixOf(tag.Name.Space)
}

// noteNamed keeps structural changes from a part that only a user's pattern makes one.
func (v *value) noteNamed(d *date, known *vocabulary.Element) {
	if v.isNamed = known.Role.Is(vocabulary.Named); v.isNamed && known.Name == "" {
		v.belongs, v.addNumber, v.hasAttr, d.hasNamed = false, false, false, true
	}
}

// takeNamedAttrs takes those of a start tag. Months, days and years are parts of the element's date, and a whole date stands alone.
func (t *transformer) takeNamedAttrs(e *element, attrs []xml.Attr) {
	for i, a := range attrs {
		kind := t.table.AttrPart(e.match, t.spaces.prefixOf(a.Name.Space), a.Name.Local)
		if kind == noPart || slices.ContainsFunc(attrs[i+1:], func(later xml.Attr) bool { return later.Name == a.Name }) {
			continue
		}
		t.source.locate(&e.node)
		n := node{local: "@" + bounded(a.Name.Local), place: e.place, start: e.start, end: tokens.Span{Start: e.start.End, End: e.start.End}, attr: &a.Name}
		if kind == vocabulary.Whole {
			t.takeDateAttr(&n, e, a.Value)
			continue
		}
		d := t.countPart(e, kind, e.start.Start)
		v := t.newPart(d, e, kind, &e.scope, e.vocabulary)
		v.node, v.edges = n, dropEdges
		v.noteNamed(d, &vocabulary.Element{Role: vocabulary.Named})
		t.endPart(e, &e.scope, []byte(a.Value))
	}
}

// trimYear gives a named year its four digits. In printed text, only what can move out of the element may go.
func (t *transformer) trimYear(v *value, d *date) {
	year, hasOnlyEdges := datetext.BareYear(v.text)
	mayMove := hasOnlyEdges && (v.edges == moveEdges || !strings.ContainsFunc(v.text, fold.IsDot))
	if year == 0 || v.frozen || v.edges != dropEdges && !mayMove {
		return
	}
	v.now, v.Reading, v.regular, v.isTrimmed, v.owesEdit = strconv.Itoa(year), sure(year), true, true, true
	if d.sure.Year, d.changed = year, true; !v.waiting {
		t.writeYear(v)
	}
}

// writeYear makes the edit that a year, which may be nil, still owes.
func (t *transformer) writeYear(v *value) {
	if v != nil && v.owesEdit {
		t.source.edit(v.addYear(t.newEdit(&v.node, v.inCitation)))
	}
}

// withYear adds that edit to one of the same element's attribute, since the two may overlap.
func (t *transformer) withYear(e *edit) *edit {
	if len(t.dates) > 0 {
		if v := t.part(t.lastDate(), yearPart); v != nil && v.owesEdit && v.start == e.start && v.node.attr == nil {
			return v.addYear(e)
		}
	}
	return e
}

func (v *value) addYear(e *edit) *edit {
	if e.setText(RuleYear, v, v.now); e.edges == moveEdges {
		e.edges = moveMarks
	}
	v.owesEdit = false
	return e
}

// settleWholeDate takes a named element that has only text.
func (t *transformer) settleWholeDate(m *meaning, d *date, e *element) {
	text := string(t.prose.text)
	switch isBare := strings.TrimFunc(text, func(r rune) bool { return fold.IsDot(r) || fold.IsComma(r) || r == ' ' }) == strings.TrimSpace(text); {
	case m.mended || d.damaged || e.frozen:
	case t.prose.hasMarkup || t.prose.tooLong:
		t.report(d, &e.node, Markup, m.value, complaint(e.local, m.value, "holds markup or is too long, so it is left alone"))
	case e.printed && !isBare && m.stated.ISO() != "":
		t.report(d, &e.node, Printed, m.value, complaint(e.local, m.value, "stays, because the mark at its edge is printed"))
	default:
		if iso := t.isoFor(m, &e.node, &e.scope); iso != "" {
			t.writeText(RuleDate, &e.node, text, iso, e.printed, e.inCitation)
		}
		d.raised |= m.raised
	}
}

func (t *transformer) takeDateAttr(n *node, e *element, text string) {
	m := &meaning{exists: true, holder: *n, writer: *n, dateType: e.dateType, inCitation: e.inCitation, isCited: e.isCited, marks: e.frame.Marks}
	m.value, m.text = collapse(text), clip(collapse(text))
	if m.stated = t.cache.whole(noPart, &e.scope, m.value); e.otherCalendar {
		m.stated = datetext.Whole{Problem: datetext.ProblemUnknown}
	} else if !e.gregorian && t.cache.reader(&e.scope).MayBeHijri(m.stated.Year, m.value) {
		m.stated = m.stated.AsUnsure()
	}
	if m.problem = kindOf(m.stated.Problem); !e.frozen {
		if iso := t.isoFor(m, n, &e.scope); iso != "" {
			t.writeText(RuleDate, n, text, iso, false, e.inCitation)
		}
	}
	m.whole = m.stated
	t.conclude(m)
}

// isoFor returns the new text of a named whole date, or "" if it stays. It reports one that cannot be written as ISO 8601.
func (t *transformer) isoFor(m *meaning, n *node, s *scope) string {
	iso := m.stated.ISO()
	if fix, found := t.fixFor(n.local, m.value); found && iso == "" && !datetext.IsISO(m.value) {
		if w := t.cache.whole(noPart, s, fix); w.ISO() != "" {
			m.stated, m.problem, m.mended, iso = w, "", true, w.ISO()
		}
	}
	switch {
	case datetext.IsISO(m.value):
		m.inDigits = true
	case iso != "":
		m.inDigits, m.changed = true, true
		return iso
	case m.problem == "":
		m.raised.add(Unknown)
		t.reportAt(n, Unknown, m.value, complaint(n.local, m.value, "says more than an ISO date can"))
	default:
		m.raised.add(m.problem)
		t.reportAt(n, m.problem, m.value, complaint(n.local, m.value, complaintOf(m.problem)))
	}
	return ""
}
