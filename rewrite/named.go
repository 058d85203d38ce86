package rewrite

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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

func (t *transformer) attrPart(e *element, a *xml.Attr) partKind {
	return t.table.AttrPart(e.match, t.spaces.prefixOf(a.Name.Space), a.Name.Local)
}

// namedKinds says which parts a tag has as named attributes.
type namedKinds [vocabulary.Whole + 1]bool

func (t *transformer) namedAttrs(e *element, attrs []xml.Attr) (named namedKinds) {
	for i := range attrs {
		named[t.attrPart(e, &attrs[i])] = true
	}
	return named
}

// completedBy returns the part that an attribute called day, month or year adds to the named ones, or noPart.
func (n *namedKinds) completedBy(a *xml.Attr) partKind {
	for _, kind := range [...]partKind{dayPart, monthPart, yearPart} {
		if a.Name == (xml.Name{Local: kind.Name()}) && !n[kind] && (n[dayPart] || n[monthPart] || n[yearPart]) {
			return kind
		}
	}
	return noPart
}

// hasNamedDate reports a tag whose named attributes give a date. That takes the place of the date that a vocabulary reads there.
func (t *transformer) hasNamedDate(e *element, attrs []xml.Attr) bool {
	if !t.table.HasNamed {
		return false
	}
	named := t.namedAttrs(e, attrs)
	return named[vocabulary.Whole] || named[yearPart] || slices.ContainsFunc(attrs, func(a xml.Attr) bool { return named.completedBy(&a) == yearPart })
}

// takeNamedAttrs takes those of a start tag. A whole date stands alone. Months, days and years are parts
// of the owner's date: that is the element, or its parent if the element is itself a part.
func (t *transformer) takeNamedAttrs(owner, e *element, read *attributes, attrs []xml.Attr) {
	if !t.table.HasNamed {
		return
	}
	named := t.namedAttrs(e, attrs)
	for i := range attrs {
		a := &attrs[i]
		kind, isOnlyRead := t.attrPart(e, a), false
		if kind == noPart && owner == e {
			kind, isOnlyRead = named.completedBy(a), true
		}
		if kind == noPart || slices.ContainsFunc(attrs[i+1:], func(later xml.Attr) bool { return later.Name == a.Name }) {
			continue
		}
		if !e.splitsTag { // the scanner uses the list again for a look ahead
			attrs, e.splitsTag = slices.Clone(attrs), true
			a = &attrs[i]
			t.source.locate(&e.node)
		}
		n := node{local: "@" + bounded(a.Name.Local), place: e.place, start: e.start, end: tokens.Span{Start: e.start.End, End: e.start.End}, attr: &a.Name}
		if kind == vocabulary.Whole {
			if iso := t.takeDateAttr(&n, e, a.Value); iso != "" && a.Name == (xml.Name{Local: isoAttr}) {
				if read.iso = iso; e.hasDate { // the usual rules judge the new value
					t.lastDate().iso = iso
				}
			}
			continue
		}
		d := t.countPart(owner, kind, e.start.Start)
		d.noteCalendar(&e.scope)
		v := t.newPart(d, owner, kind, &e.scope, e.vocabulary)
		v.node, v.edges, v.frozen, v.isOnlyRead = n, dropEdges, v.frozen || isOnlyRead, isOnlyRead
		v.noteNamed(d, &vocabulary.Element{Role: vocabulary.Named})
		t.endPart(owner, &e.scope, []byte(a.Value))
	}
}

// trimYear gives a named year its four digits. In printed text, only what can move out of the element may go.
func (t *transformer) trimYear(v *value, d *date) {
	year, hasOnlyEdges := datetext.BareYear(v.text)
	mayMove := hasOnlyEdges && (v.edges == moveEdges || !strings.ContainsFunc(v.text, fold.IsDot))
	digits := fmt.Sprintf("%04d", year)
	if year == 0 || digits == v.text || v.frozen || v.edges != dropEdges && !mayMove {
		return
	}
	if v.now, v.owesEdit = digits, true; isValidYear(year) {
		v.Reading, v.regular = sure(year), true
	}
	v.splitsTag = v.splitsTag || v.hasAttr && d.count[yearPart] > 1 // the iso-8601-date of a later year is already written
	if d.sure.Year, d.changed = year, true; !v.waiting {
		t.writeYear(v)
	}
}

// fixYear writes a person's fix. The printed spaces around a named year move out, as a second run would move them.
func (t *transformer) fixYear(v *value) {
	_, isPlain := plainYear([]byte(v.now))
	if v.owesEdit = isPlain && v.isNamed && strings.TrimSpace(v.text) != v.text; !v.owesEdit {
		t.writeText(RuleFix, &v.node, v.text, v.now, v.edges != dropEdges, v.inCitation)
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
	if e.setText(v.ruleOr(RuleYear), v, v.now); e.edges == moveEdges {
		e.edges = moveMarks
	}
	v.owesEdit = false
	return e
}

// settleWholeDate takes a named element that has only text.
func (t *transformer) settleWholeDate(m *meaning, d *date, e *element) {
	if t.readProse(m, d, e); d.otherEra {
		m.stated, m.problem = datetext.Whole{Problem: datetext.ProblemUnknown}, Unknown
	}
	text := string(t.prose.text)
	before, after, isApart := t.printedEdges(e, text)
	switch {
	case m.mended || d.damaged || e.frozen:
	case t.prose.hasMarkup:
		t.report(d, &e.node, Markup, m.value, complaint(e.local, m.value, "holds markup"))
	case t.prose.tooLong:
		t.report(d, &e.node, Markup, m.value, complaint(e.local, m.value, "is too long for a date"))
	case !isApart && m.stated.ISO() != "" && !datetext.IsISO(m.value):
		t.report(d, &e.node, Printed, m.value, complaint(e.local, m.value, "stays, because it is printed with a mark, or as a piece of a longer word or range"))
	default:
		if iso := t.isoFor(m, &e.node, &e.scope); iso != "" {
			t.writeText(RuleDate, &e.node, text, before+iso+after, e.printed, e.inCitation)
		}
		d.raised |= m.raised
	}
}

// printedEdges returns the spaces that keep a whole date's digits from the printed word or number that it touches.
// isApart is false if the date would lose a mark, or is a piece of a longer word or range.
func (t *transformer) printedEdges(e *element, text string) (before, after string, isApart bool) {
	if !e.printed {
		return "", "", true
	}
	isApart = strings.TrimFunc(text, func(r rune) bool { return fold.IsDot(r) || fold.IsComma(r) || unicode.IsSpace(r) }) == strings.TrimSpace(text)
	if !t.open[len(t.open)-2].printed {
		return "", "", isApart
	}
	var sides [2]string
	runs, at := t.printedAround(&value{node: e.node}, &e.scope)
	for i, run := range runs {
		sides[min(max(i-at, 0), 1)] += run.Text
	}
	spaceBeside := func(inner, outer rune) string {
		if unicode.IsSpace(inner) {
			return ""
		}
		if unicode.Is(unicode.Pd, outer) || outer == '/' || unicode.IsLetter(outer) && unicode.IsLetter(inner) {
			isApart = isApart && t.forces(Printed)
		}
		if unicode.IsLetter(outer) || unicode.IsNumber(outer) {
			return " "
		}
		return ""
	}
	before, after = spaceBeside(firstRune(text), lastRune(sides[0])), spaceBeside(lastRune(text), firstRune(sides[1]))
	return before, after, isApart
}

func firstRune(text string) rune { r, _ := utf8.DecodeRuneInString(text); return r }
func lastRune(text string) rune  { r, _ := utf8.DecodeLastRuneInString(text); return r }

// takeDateAttr returns the new value, or "" if it stays.
func (t *transformer) takeDateAttr(n *node, e *element, text string) (iso string) {
	defer t.releaseFindings(len(t.findings), "") // they are not about its element's date
	m := &meaning{exists: true, holder: *n, writer: *n, dateType: e.dateType, inCitation: e.inCitation, isCited: e.isCited, marks: e.frame.Marks}
	m.holder.local, m.value, m.text = e.local, collapse(text), clip(collapse(text))
	if m.stated = t.cache.whole(noPart, &e.scope, m.value); e.otherCalendar {
		m.stated = datetext.Whole{Problem: datetext.ProblemUnknown}
	} else if !e.gregorian && t.cache.reader(&e.scope).MayBeHijri(m.stated.Year, m.value) {
		m.stated = m.stated.AsUnsure()
	}
	if m.problem = kindOf(m.stated.Problem); !e.frozen {
		if iso = t.isoFor(m, n, &e.scope); iso != "" {
			t.writeText(RuleDate, n, text, iso, false, e.inCitation)
		}
	}
	m.whole = m.stated
	t.conclude(m)
	return iso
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
		t.reportAt(n, Unknown, m.value, complaint(n.local, m.value, "stays, because it may say more than a date or a span"))
	default:
		m.raised.add(m.problem)
		t.reportAt(n, m.problem, m.value, complaint(n.local, m.value, complaintOf(m.problem)))
	}
	return ""
}
