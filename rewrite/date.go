package rewrite

import (
	"slices"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// date gathers the parts that are direct children of one element.
type date struct {
	sure         datetext.Date // what its parts say, where each is valid on its own
	otherYear    int           // one that is printed beside its month, and is no part
	firstFinding int           // the index in transformer.findings
	firstPart    int           // the index in transformer.parts
	from         int64         // where its first finding can be
	pin          int64         // where its first possible edit is
	outerPin     int64         // the same for the dates around it

	count    [partKinds]uint8 // 0, 1, or 2 for several
	first    [partKinds]uint8 // where the first part of each kind is, from firstPart
	disputed [partKinds]bool  // the parts of that kind differ

	flaw   Kind    // the first fault in its parts
	raised kindSet // the findings that it has had
	flawed bool    // a part has a finding

	isComplex     bool // it is more than a valid year, month and day
	changed       bool // a part was not regular in the source
	ended         bool // all its parts have come
	damaged       bool // its tags are not valid
	hasNamed      bool // a part is a user's own, so the date gets no structural change
	crowded       bool // it has more parts than are remembered
	otherEra      bool // its year is not Gregorian
	otherCalendar bool // nor are its months
	gregorian     bool // a calendar attribute says that it is Gregorian

	// Only a holder, such as pub-date, has these.
	isHolder   bool
	hasISO     bool
	takesISO   bool
	manyInside bool // several dates are nested in it
	iso        string
	inner      *meaning // the one date that is nested in it
}

func (t *transformer) startDate(e *element, from int64) *date {
	pin := int64(noPin)
	if len(t.dates) > 0 {
		pin = min(t.lastDate().pin, t.lastDate().outerPin)
	}
	t.prose.close() // the text around a nested date is no date of its own
	e.hasDate = true
	t.dates = append(t.dates, date{})
	d := t.lastDate()
	d.firstPart, d.from, d.pin, d.outerPin, d.otherEra = len(t.parts), from, noPin, pin, e.otherCalendar
	d.otherCalendar, d.gregorian, d.firstFinding = e.otherCalendar, e.gregorian, len(t.findings)
	if outer := t.holderAround(); outer != nil && outer.otherCalendar && outer.count[eraPart] > 0 {
		d.otherEra, d.otherCalendar = true, true
	}
	if t.options.Audit {
		d.from = e.start.Start
	}
	return d
}

// startHolder begins an element that holds one date.
func (t *transformer) startHolder(e *element, attrs *attributes) {
	t.reading = readingNothing
	d := t.startDate(e, e.start.Start)
	d.isHolder, d.iso, d.hasISO = true, attrs.iso, attrs.hasISO
	d.takesISO = !attrs.hasISO && takesISO(e.local, e.term, e.vocabulary)
	d.isComplex = d.hasISO
	if d.takesISO && t.options.AddISO || d.hasISO && t.mayChangeISO(d.iso) || t.mayFixByAudit() || e.term.Role.Is(vocabulary.WholeDate) {
		d.pin, d.isComplex = e.start.Start, true
	}
	t.prose.begin(e.start.Start)
}

// noteFlaw records a fault in one of the date's parts.
func (d *date) noteFlaw(kind Kind) {
	d.isComplex = true
	d.flawed = d.flawed || kind != Duplicate
	if d.flaw == "" && kind != Range { // a range is a finding, but a valid date
		d.flaw = kind
	}
}

// turn makes the only month a season, or the reverse.
func (d *date) turn(v *value, kind partKind) {
	d.count[kind], d.first[kind] = 1, d.first[v.kind]
	d.count[v.kind], v.kind, d.changed = 0, kind, d.changed || kind == seasonPart // a season counts as regular
}

// isUnclear reports whether it is unclear which parts belong together.
func (d *date) isUnclear() bool { return d.damaged || d.repeats() }

func (d *date) repeats() bool { return slices.Contains(d.count[dayPart:eraPart+1], 2) }

// isTwoDates reports a citation whose month and day belong to another year than its own, as after "Accessed".
func (d *date) isTwoDates() bool {
	return d.otherYear != 0 && d.count[yearPart] > 0 && d.otherYear != d.sure.Year && d.otherYear != d.sure.Year%100
}

func (d *date) hasParts() bool { return slices.Max(d.count[dayPart:medlinePart+1]) > 0 }

func (t *transformer) endDate(e *element) {
	d, index := t.lastDate(), len(t.dates)-1
	d.damaged, t.damaged = index < t.damaged, min(t.damaged, index)
	if t.isPlainDate(d) {
		t.countReadable(e.isCited, !d.changed)
		if t.options.wantsRows() {
			t.addPlainRow(d, e)
		}
	} else {
		t.settleDate(d, e)
	}
	if len(t.findings) > d.firstFinding {
		t.releaseFindings(d.firstFinding, clip(t.spell(d, asWritten)))
	}
	t.prose.close()
	e.hasDate = false
	t.parts, t.dates = t.parts[:d.firstPart], t.dates[:index]
}

// isPlainDate reports the commonest case by far: a valid date in digits, on which nothing is left to decide.
func (t *transformer) isPlainDate(d *date) bool {
	return !d.isComplex && !t.options.Audit && !d.isTwoDates() && !d.otherEra && !d.isUnclear() && !t.prose.hasText() && t.holderAround() == nil && isValidDate(d.sure)
}

// isValidDate reports a date that is valid, and Gregorian whatever its text is.
func isValidDate(d datetext.Date) bool {
	return d.Year != 0 && !datetext.IsHijriYear(d.Year) && (d.Month != 0 || d.Day == 0) && d.Possible()
}

// holderAround returns the holder in which the last date is nested, or nil.
func (t *transformer) holderAround() *date {
	if n := len(t.dates); n > 1 && t.dates[n-2].isHolder {
		return &t.dates[n-2]
	}
	return nil
}

// settleDate makes the decisions that need a whole date. Each step sees what
// the earlier ones have left, just as a second run would, and so that changes nothing.
func (t *transformer) settleDate(d *date, e *element) {
	d.ended = true
	if d.isComplex {
		if t.options.Audit {
			t.auditParts(d, e)
		}
		if t.options.DropPlaceholders {
			t.dropPlaceholders(d, e)
		}
		t.settleWaiting(t.part(d, dayPart), d, e)
		t.settleRemovals(d)
		t.settleWaiting(t.part(d, monthPart), d, e)
		t.settleSeason(d, e)
		t.settleMedline(d, e)
	}
	t.checkCalendar(d, e)
	if d.isTwoDates() {
		d.sure = datetext.Date{Year: d.sure.Year}
	}

	m := &t.settling
	*m = meaning{}
	t.readDate(m, d, e)
	t.settleISO(m, d, e)
	m.raised |= d.raised
	switch outer := t.holderAround(); {
	case !m.exists:
	case outer == nil, e.term.Role.Is(vocabulary.Citation):
		t.conclude(m)
	default:
		t.nest(new(*m), outer, d.pin)
	}
	t.writeYear(t.part(d, yearPart))
}

// nest leaves a date to the holder around it, as the two may be one.
func (t *transformer) nest(m *meaning, outer *date, pin int64) {
	outer.isComplex = true
	if outer.inner != nil {
		t.conclude(outer.inner)
		outer.inner, outer.manyInside = nil, true
	}
	if outer.manyInside {
		t.conclude(m)
		return
	}
	t.source.locate(&m.holder)
	t.source.locate(&m.writer)
	if m.newISO.Year != 0 {
		t.source.locate(&m.isoSite)
	}
	outer.inner, outer.pin = m, min(outer.pin, pin)
}
