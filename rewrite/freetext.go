package rewrite

import (
	"cmp"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// addProse completes the parts from the free text around them, where the two agree.
func (t *transformer) addProse(m *meaning, d *date, e *element) {
	read, parts := t.cache.whole(noPart, &e.scope, t.spell(d, asProse)), d.sure
	if t.prose.hasUnknownChild && (read.Start != m.stated.Start || read.End != m.stated.End || d.count[yearPart] == 0) {
		read = datetext.Whole{Problem: datetext.ProblemUnknown} // only the parts count
	}
	complete := parts.Year != 0 && parts.Month != 0 && parts.Day != 0
	agrees := (!read.Start.Contradicts(parts) || !read.End.Contradicts(parts)) &&
		(parts.Month == 0 || read.Start.Month != 0) && (parts.Day == 0 || parts.Month == 0 || read.Start.Day != 0)
	switch {
	case read.Problem == datetext.NoProblem && agrees && !d.flawed:
		m.fromProse = read.Start != m.stated.Start || read.End != m.stated.End
		m.stated, m.inDigits = read, m.inDigits && !m.fromProse
	case d.count[yearPart] == 0:
		m.stated, m.fromProse = read, true
		m.stated.Problem = cmp.Or(read.Problem, datetext.ProblemUnknown)
		if read.Problem == datetext.NoProblem {
			m.stated.Start, m.stated.End = datetext.Date{Year: read.Start.Year}, datetext.Date{Year: read.End.Year}
		}
	case !complete:
		m.stated.Problem = cmp.Or(m.stated.Problem, read.Problem)
	}
}

// readProse reads a date that is free text alone, and carries out a fix of that text.
func (t *transformer) readProse(m *meaning, d *date, e *element) {
	m.fromProse, m.value = true, collapse(string(t.prose.text))
	if t.prose.tooLong || t.prose.hasUnknownChild {
		m.stated.Problem, m.problem = datetext.ProblemUnknown, Unknown
		return
	}
	m.stated = t.cache.whole(noPart, &e.scope, m.value)
	m.problem = kindOf(m.stated.Problem)
	if t.mayBeHijri(m.stated.Year, m.value, d, e) {
		m.setMayBeHijri()
	}
	isFinding := t.audits(m.problem, m.inCitation) || t.isProseFinding(m.problem, d, e)
	if !isFinding || t.prose.hasMarkup || d.damaged || e.term.Role.Is(vocabulary.WholeDate) {
		return
	}
	if fix, found := t.fixFor(e.local, m.value); found {
		if read := t.cache.whole(noPart, &e.scope, fix); read.Problem == datetext.NoProblem && !t.mayBeHijri(read.Year, fix, d, e) {
			t.writeText(RuleFix, &e.node, string(t.prose.text), fix, e.printed, e.inCitation)
			m.stated, m.problem, m.value, m.mended, m.mayBeHijri = read, "", fix, true, false
		}
	}
}

// isProseFinding reports whether a problem in free text is a finding without
// Options.Audit: it is, where it prevents an iso-8601-date.
func (t *transformer) isProseFinding(problem Kind, d *date, e *element) bool {
	wanted := d.takesISO && t.options.AddISO
	return e.term.Role.Is(vocabulary.Prose) && !d.flawed && !d.isUnclear() && d.count[yearPart] == 0 &&
		(problem == Ambiguous && wanted || problem == Impossible && (wanted || d.hasISO))
}

// inOrder reads a date's free text as if Options.DateOrder were given.
func (t *transformer) inOrder(m *meaning, e *element, order datetext.Order) datetext.Whole {
	reader := t.cache.reader(&e.scope)
	reader.Order = order
	return reader.Text(m.value)
}
