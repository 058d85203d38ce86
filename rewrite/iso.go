package rewrite

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// mayChangeISO reports whether the options may edit an existing iso-8601-date.
func (t *transformer) mayChangeISO(iso string) bool {
	if t.options.DropPlaceholders {
		if _, hasZeros := withoutZeros(iso); hasZeros {
			return true
		}
	}
	return t.options.Fix != nil
}

// offerISO works out the attribute that Options.AddISO gives a date, whether or not it is set.
func (t *transformer) offerISO(m *meaning, d *date, e *element) {
	year := t.part(d, yearPart)
	onYear := year != nil && year.takesISO
	if !d.takesISO && !onYear || d.flawed || d.isUnclear() || d.otherEra || m.mayBeHijri || d.hasNamed {
		return
	}
	if m.problem == Ambiguous && !m.hasParts && t.options.DateOrder == "" {
		if w := t.inOrder(m, e, datetext.DayFirst); w.Problem == datetext.NoProblem && w.Shared().Year != 0 {
			m.remedy = RemedyDateOrder
		}
	}
	shared := m.stated.Shared()
	if shared.Year == 0 || m.problem != "" && d.sure.Year == 0 {
		return // beside a valid <year>, a problem only costs precision
	}
	if m.stated.Lettered {
		shared = datetext.Date{Year: shared.Year}
	}
	switch {
	case d.takesISO:
		m.isoSite, m.newISO = e.node, shared
	case shared.Month != 0 || m.stated.Lettered:
		m.isoSite, m.newISO = year.node, shared
	}
}

func (t *transformer) addISO(m *meaning) {
	if t.options.AddISO && m.newISO.Year != 0 {
		e := t.newEdit(&m.isoSite, m.inCitation)
		e.addAttr(RuleAddISO, isoAttr, m.newISO.String())
		t.source.edit(t.withYear(e))
	}
}

// settleISO holds a date's existing attributes against its text.
func (t *transformer) settleISO(m *meaning, d *date, e *element) {
	if d.inner == nil && !e.term.Role.Is(vocabulary.WholeDate) && t.isProseFinding(m.problem, d, e) {
		t.report(d, &e.node, m.problem, m.value, complaint(e.local, m.value, complaintOf(m.problem)))
	}
	// Without Options.Audit, free text counts only where it is one date or a span of months.
	if w := m.stated; m.fromProse && d.inner == nil && e.term.Role.Is(vocabulary.Prose) && m.problem == "" && !d.isUnclear() &&
		d.count[seasonPart] == 0 && precision(d.sure) < 3 && (w.Start == w.End || w.Start.Day == 0 && w.End.Day == 0) {
		m.known = w.Shared()
	}
	if year := t.part(d, yearPart); year != nil && year.hasAttr && !year.abandoned {
		valid := t.checkISO(d, &year.node, year.attr, m)
		if !valid {
			m.newISO = datetext.Date{}
		}
	}
	if d.hasISO {
		t.checkISO(d, &e.node, d.iso, m)
	}
}

// checkISO mends an attribute as far as the options say, and reports one that is
// still no date or contradicts the text. A valid one may make the date more precise.
func (t *transformer) checkISO(d *date, n *node, old string, m *meaning) (valid bool) {
	iso, rule := old, Rule("")
	cut, hasZeros := withoutZeros(old)
	if hasZeros && t.options.DropPlaceholders {
		iso, rule = cut, RuleDropPlaceholder
	}
	fault, byDefault := t.faultOfISO(iso, m)
	isFinding := fault != "" && (t.options.Audit || byDefault && t.table.TermOf(n.local).Role.Is(vocabulary.Checked))
	if isFinding {
		if fix, found := t.fixFor(n.local, iso); found && t.isValidISO(fix, m) {
			iso, rule, fault = fix, RuleFix, ""
		}
	}
	if rule != "" {
		e := t.newEdit(n, m.inCitation)
		e.replaceAttr(rule, isoAttr, old, iso)
		t.source.edit(t.withYear(e))
		m.mended = true
	}
	if fault == "" {
		t.refine(m, iso)
		return true
	}
	if m.problem == "" && hasZeros && t.isValidISO(cut, m) {
		m.remedy = RemedyDropPlaceholders
	} else if m.remedy != RemedyDropPlaceholders || !hasZeros {
		m.remedy = ""
	}
	m.problem = cmp.Or(m.problem, fault)
	switch {
	case isFinding && fault == Impossible:
		t.report(d, n, fault, iso, fmt.Sprintf("%s=%s is no date", isoAttr, quote(iso)))
	case isFinding:
		text := cmp.Or(t.spell(d, asWritten), m.value)
		t.report(d, n, fault, iso, fmt.Sprintf("%s=%s contradicts the text %s", isoAttr, quote(iso), quote(text)))
	}
	return false
}

func (t *transformer) isValidISO(iso string, m *meaning) bool {
	fault, _ := t.faultOfISO(iso, m)
	return fault == ""
}

// faultOfISO returns what is wrong with an attribute, and whether the default rules see it.
func (t *transformer) faultOfISO(iso string, m *meaning) (fault Kind, byDefault bool) {
	stated, valid := datetext.ISO(iso)
	switch {
	case !valid:
		return Impossible, true
	case m.mayBeHijri && datetext.OverlapsHijri(stated.Year, m.stated.Year):
		return "", false
	case stated.Contradicts(m.known):
		return Conflict, true
	case stated.Year == 0:
		return "", false
	}
	for _, reading := range t.readingsBeside(m, stated) {
		if overlaps(stated, reading) {
			return "", false
		}
	}
	return Conflict, false
}

// readingsBeside returns what a text may mean, given the year of its attribute.
func (t *transformer) readingsBeside(m *meaning, iso datetext.Date) [2]datetext.Whole {
	e := t.top()
	switch {
	case m.hasParts:
	case m.problem == Incomplete:
		w := t.cache.whole(noPart, &e.scope, m.value+" "+strconv.Itoa(iso.Year))
		return [2]datetext.Whole{w, w}
	case m.problem == Ambiguous:
		return [2]datetext.Whole{t.inOrder(m, e, datetext.DayFirst), t.inOrder(m, e, datetext.MonthFirst)}
	}
	return [2]datetext.Whole{m.stated, m.stated}
}

// overlaps reports whether a date may lie in what w covers.
func overlaps(date datetext.Date, w datetext.Whole) bool {
	if w.Start == w.End {
		return !date.Contradicts(w.Start)
	}
	first, last := w.Days()
	from, to := datetext.Whole{Start: date, End: date}.Days()
	return !to.Before(first) && !from.After(last)
}

// refine takes from a valid attribute what the text leaves open.
func (t *transformer) refine(m *meaning, iso string) {
	m.hasISO = true
	date, _ := datetext.ISO(iso)
	if !isValidYear(date.Year) {
		return
	}
	if m.mayBeHijri && m.problem == Ambiguous {
		m.whole, m.problem = datetext.Whole{}, "" // the attribute is Gregorian, whatever the text is
	}
	for _, w := range t.readingsBeside(m, date) {
		if m.problem != "" && !m.hasParts && w.Problem == datetext.NoProblem && w.Start.Year != 0 && w.Shared() == date {
			m.whole, m.problem = w, "" // as for 03/04/2021, or for May 3
			return
		}
	}
	w := &m.whole
	isOpen := w.Start.Year != 0 || m.problem == "" || m.problem == Incomplete || m.problem == Undated
	if w.Start != w.End || !isOpen || precision(date) <= precision(w.Start) {
		return
	}
	w.Year, w.Start, w.End = cmp.Or(w.Year, date.Year), date, date
	if m.problem == Incomplete && m.hasParts && (m.known.Month == 0 || date.Month != 0) && (m.known.Day == 0 || date.Day != 0) {
		m.problem = ""
	}
}
