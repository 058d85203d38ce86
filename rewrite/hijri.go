package rewrite

import "github.com/redate/redate/internal/datetext"

// mayBeHijri reports whether neither its text nor a calendar attribute says that a date with that year is Gregorian.
func (t *transformer) mayBeHijri(year int, text string, d *date, e *element) bool {
	return datetext.IsHijriYear(year) && !d.gregorian && t.cache.reader(&e.scope).MayBeHijri(year, text)
}

// checkHijriParts takes its meaning from a date in parts that may be Hijri.
func (t *transformer) checkHijriParts(m *meaning, d *date, e *element) {
	year := m.stated.Year
	if !datetext.IsHijriYear(year) || d.inner != nil && d.inner.stated.Start.Year == year {
		return
	}
	text := t.spell(d, asFixed)
	if d.isTwoDates() {
		text = t.part(d, yearPart).now // the month is another date's
	}
	if t.mayBeHijri(year, text, d, e) {
		m.setMayBeHijri()
	}
}

func (m *meaning) setMayBeHijri() {
	isOfText := m.problem == kindOf(m.stated.Problem) // a fault in the markup stays the problem
	m.stated, m.mayBeHijri, m.remedy = m.stated.AsUnsure(), true, ""
	if isOfText {
		m.problem = kindOf(m.stated.Problem)
	}
}

// hasHijriDays reports whether a date's day may be of a Hijri month. With a zero year, that of its text counts.
func (t *transformer) hasHijriDays(year int, d *date, e *element) bool {
	text := t.spell(d, asFixed)
	if year == 0 {
		year = t.cache.whole(noPart, &e.scope, text).Year
	}
	return t.mayBeHijri(year, text, d, e)
}
