package rewrite

import (
	"cmp"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// meaning is a whole date that has been read.
type meaning struct {
	exists bool           // it has a part, some text or an attribute
	stated datetext.Whole // what its text says
	whole  datetext.Whole // the same, made more precise by an iso-8601-date
	// problem is that of stated, or a fault that only the markup shows.
	problem Kind
	raised  kindSet

	holder     node // the outermost element that holds it
	writer     node // the innermost, which has its text
	dateType   string
	inCitation bool
	isCited    bool // see Date.InCitation
	marks      vocabulary.Marks
	text       string // for Date.Text
	value      string // for Finding.Value

	hasParts   bool
	fromProse  bool // stated needs the free text
	mayBeHijri bool // so stated has no start

	// known is what the default rules hold an iso-8601-date against.
	known datetext.Date

	isoSite node          // where newISO would go
	newISO  datetext.Date // the attribute that Options.AddISO adds, or zero

	inDigits bool   // a program can read its parts from the output
	hasISO   bool   // or a valid iso-8601-date
	changed  bool   // the parts were not so in the source
	mended   bool   // it had a problem in the source
	remedy   Remedy // the option that would mend it
}

func kindOf(problem datetext.Problem) Kind { return Kind(problem.String()) }

// readDate gives the last date its meaning, together with a date that is nested in it.
func (t *transformer) readDate(m *meaning, d *date, e *element) {
	m.hasParts, m.isCited = d.hasParts(), e.isCited
	m.marks = e.frame.Marks
	if inner := d.inner; inner != nil && d.otherCalendar && d.count[eraPart] > 0 && !inner.hasISO {
		// The era has come after the nested date.
		inner.stated, inner.whole, inner.newISO, inner.inDigits = datetext.Whole{}, datetext.Whole{}, datetext.Date{}, false
	}
	if inner := d.inner; inner != nil && !m.hasParts {
		own := m.marks
		*m = *inner
		m.marks = own.Or(inner.marks)
		m.holder, m.dateType, m.known = e.node, cmp.Or(e.dateType, inner.dateType), datetext.Date{}
		return
	}
	m.holder, m.writer, m.dateType = e.node, e.node, e.dateType
	m.inCitation = e.inCitation || e.term.Role.Is(vocabulary.DateOfCited)
	m.exists = m.hasParts || t.prose.hasText() || d.hasISO && !d.manyInside
	if t.options.OnDate != nil {
		m.text = t.spell(d, asWritten)
	}
	if !d.isUnclear() && !d.otherEra {
		m.known = d.sure
	}
	switch {
	case e.term.Role.Is(vocabulary.WholeDate) && !m.hasParts && t.prose.hasText():
		t.settleWholeDate(m, d, e)
	case d.otherEra, !m.exists:
	case m.hasParts:
		t.readParts(m, d, e)
	case t.prose.hasText():
		t.readProse(m, d, e)
	}
	if d.flaw != "" && (m.problem == "" || d.count[yearPart] == 0 || d.flaw == Markup || d.flaw == Duplicate) {
		m.problem = d.flaw
	}
	if d.damaged {
		m.problem = Malformed
	}
	if d.inner != nil {
		t.join(m, d.inner)
	}
	if m.hasParts {
		t.checkHijriParts(m, d, e)
	}
	if m.hasParts && (m.problem != "" || t.options.Audit && (t.history.depth > 0 || t.holderAround() != nil)) {
		m.value = t.spell(d, asRewritten)
	}
	m.whole = m.stated
	t.offerISO(m, d, e)
}

func (t *transformer) readParts(m *meaning, d *date, e *element) {
	m.stated = t.wholeOfParts(d, e)
	m.inDigits, m.changed = !d.repeats(), d.changed
	for i := range t.parts[d.firstPart:] {
		v := &t.parts[d.firstPart+i]
		m.inDigits = m.inDigits && (v.regular || v.dropped || v.kind == seasonPart || v.Outcome == datetext.Placeholder)
		m.mended = m.mended || v.fixed || v.dropped
	}
	if t.prose.hasWords() || d.repeats() && t.prose.hasText() && !d.crowded {
		t.addProse(m, d, e)
	}
	m.problem = kindOf(m.stated.Problem)

	medline := t.part(d, medlinePart)
	switch {
	case medline != nil && !t.options.SplitMedline && t.maySplit(medline, d, e, m.stated):
		m.remedy = RemedySplitMedline
	case m.problem == Placeholder && !t.options.DropPlaceholders && m.inDigits && t.dropsAll(d, e):
		m.remedy = RemedyDropPlaceholders
	}
}

// wholeOfParts reads a date's parts alone. A part that repeats with another value is ambiguous.
func (t *transformer) wholeOfParts(d *date, e *element) datetext.Whole {
	if w, isSpan := t.spanOfParts(d, e); isSpan {
		return w
	}
	year, alone := t.part(d, yearPart), d.count[dayPart]+d.count[monthPart]+d.count[seasonPart] == 0 || d.isTwoDates()
	var w datetext.Whole
	switch medline := t.part(d, medlinePart); {
	case year == nil && medline != nil:
		w = t.cache.whole(medlinePart, &e.scope, medline.now)
	case year != nil && alone:
		w = t.readYear(year, e)
	default:
		var parts datetext.Parts
		for kind, part := range [...]*datetext.Part{dayPart: &parts.Day, monthPart: &parts.Month, seasonPart: &parts.Season, yearPart: &parts.Year} {
			if v := t.part(d, partKind(kind)); v != nil {
				*part = datetext.Part{Present: true, Text: v.now, Reading: v.Reading}
				if d.disputed[kind] && v.kind != yearPart {
					part.Reading = datetext.Reading{Outcome: datetext.Ambiguous}
				}
			}
		}
		w = t.cache.reader(&e.scope).Parts(parts)
	}
	if d.disputed[yearPart] || d.disputed[medlinePart] {
		return datetext.Whole{Year: cmp.Or(w.Year, t.firstValidYear(d, e)), Problem: datetext.ProblemAmbiguous}
	}
	return w
}

// spanOfParts reads two dates of one form that stand one after the other, as JSTOR has the ends of a double issue.
func (t *transformer) spanOfParts(d *date, e *element) (w datetext.Whole, isSpan bool) {
	all := t.parts[d.firstPart:]
	if d.count[yearPart] != 2 || !d.isHolder || d.crowded || len(all)%2 != 0 {
		return w, false
	}
	var ends [2]datetext.Parts
	for i := range all {
		v, end := &all[i], &ends[2*i/len(all)]
		part := [partKinds]*datetext.Part{dayPart: &end.Day, monthPart: &end.Month, seasonPart: &end.Season, yearPart: &end.Year}[v.kind]
		if part == nil || part.Present || v.kind != all[i%(len(all)/2)].kind {
			return w, false
		}
		*part = datetext.Part{Present: true, Text: v.now, Reading: v.Reading}
	}
	reader := t.cache.reader(&e.scope)
	first, last := reader.Parts(ends[0]), reader.Parts(ends[1])
	w = first.Until(last)
	return w, cmp.Or(first.Problem, last.Problem, w.Problem) == datetext.NoProblem
}

func (t *transformer) readYear(v *value, parent *element) datetext.Whole {
	if v.Outcome == datetext.Sure {
		year := datetext.Date{Year: v.Value}
		return datetext.Whole{Year: v.Value, Start: year, End: year}
	}
	return t.cache.whole(yearPart, &parent.scope, v.now)
}

func (t *transformer) firstValidYear(d *date, e *element) (year int) {
	for i := d.firstPart; i < len(t.parts) && year == 0; i++ {
		if v := &t.parts[i]; v.kind == yearPart {
			year = t.readYear(v, e).Year
		}
	}
	return year
}

// join makes one date of a holder's parts and of the date that is nested beside
// them, as in a date with a year and a string-date. If they differ, they are two.
func (t *transformer) join(m, inner *meaning) {
	a, b := m.stated, inner.stated
	if a.Start.Contradicts(b.Start) && a.End.Contradicts(b.End) || m.known.Contradicts(b.Start) && m.known.Contradicts(b.End) {
		t.conclude(inner)
		return
	}
	if inner.hasParts {
		t.addISO(inner)
	}
	m.dateType, m.hasISO, m.isCited = cmp.Or(m.dateType, inner.dateType), inner.hasISO, m.isCited || inner.isCited
	m.text, m.marks = collapse(m.text+" "+inner.text), m.marks.Or(inner.marks)
	adds := precision(b.Start) > precision(a.Start) && (m.known.Month == 0 || b.Start.Month != 0)
	if inner.problem == "" && adds && (m.problem == "" || m.problem == Incomplete) {
		m.stated, m.problem, m.inDigits = b, "", inner.inDigits
	}
}

// precision counts the parts that a date has.
func precision(d datetext.Date) int { return min(d.Year, 1) + min(d.Month, 1) + min(d.Day, 1) }
