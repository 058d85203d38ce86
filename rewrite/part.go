package rewrite

import (
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// partKind and these constants are short for those of package vocabulary.
type partKind = vocabulary.Part

const (
	noPart, dayPart, monthPart, seasonPart   = vocabulary.NoPart, vocabulary.Day, vocabulary.Month, vocabulary.Season
	yearPart, medlinePart, eraPart, timePart = vocabulary.Year, vocabulary.Medline, vocabulary.Era, vocabulary.Time
	partKinds                                = vocabulary.Parts
)

// mostParts is how many parts of one date are remembered, beyond the first of each kind.
const mostParts = 12

// startPart begins a part.
func (t *transformer) startPart(parent, e *element, attrs *attributes) {
	kind := e.term.Part
	t.reading = readingNothing // a field with parts is a date like any other
	d := t.countPart(parent, kind, e.start.Start)
	if d.noteCalendar(&e.scope); kind == eraPart {
		d.otherEra, t.reading, t.text = true, readingEra, t.text[:0]
	}
	if kind == eraPart || kind == timePart {
		return
	}
	v := t.newPart(d, parent, kind, &e.scope, e.vocabulary)
	v.node = e.node
	v.belongs, v.hasOtherAttrs = e.space.same(parent.space), attrs.count > 1 || attrs.count == 1 && !attrs.hasNumber
	v.belongs = v.belongs && !e.splitsTag && (kind != medlinePart || !attrs.declares)
	if kind == yearPart || kind == medlinePart {
		v.attr, v.hasAttr = attrs.iso, attrs.hasISO
		v.takesISO = !attrs.hasISO && takesISO(e.local, e.term, e.vocabulary)
	} else {
		v.attr, v.hasAttr = attrs.number, attrs.hasNumber
		v.addNumber = v.addNumber && !attrs.hasNumber
	}
	v.noteNamed(d, e.term)
	t.reading, t.text = readingPart, t.text[:0]
}

// noteCalendar takes that of a part.
func (d *date) noteCalendar(s *scope) {
	d.otherCalendar, d.gregorian = d.otherCalendar || s.otherCalendar, d.gregorian || s.gregorian
	d.otherEra = d.otherEra || d.otherCalendar
}

// endEra judges the era that is being read, if any, by its text so far.
func (t *transformer) endEra() {
	if t.reading != readingEra {
		return
	}
	t.reading = readingNothing
	if !datetext.HasGregorianMonths(string(t.text)) {
		t.lastDate().otherCalendar = true
	}
}

// takePlainPart is start, charData and end in one step, for a day, month or
// year that has nothing of its own to add to its parent's scope.
func (t *transformer) takePlainPart(l *tokens.LeafElement) (taken bool) {
	parent, known := t.top(), &t.table.Terms[l.Class]
	kind := known.Part
	if known.MayBeNamed || kind != dayPart && kind != monthPart && kind != yearPart || t.reading != readingNothing ||
		len(t.open) == 1 || parent.space != parent.plainSpace || t.doctype.root != "" || t.keepsIn(l.Local) {
		return false
	}
	t.prose.hasMarkup = true
	d := t.countPart(parent, kind, l.Start.Start)
	v := t.newPart(d, parent, kind, &parent.scope, parent.vocabulary)
	v.local, v.start, v.end = l.Local, l.Start, l.End
	v.belongs = true
	v.takesISO = takesISO(l.Local, &known.Element, parent.vocabulary)
	v.noteNamed(d, &known.Element)
	t.endPart(parent, &parent.scope, l.Text)
	return true
}

// countPart returns the date to which a part that starts at a position belongs.
func (t *transformer) countPart(parent *element, kind partKind, at int64) *date {
	if !parent.hasDate {
		t.startDate(parent, at)
	}
	d := t.lastDate()
	d.count[kind] = min(d.count[kind]+1, 2)
	return d
}

func (t *transformer) newPart(d *date, parent *element, kind partKind, s *scope, own vocabulary.Family) *value {
	if d.count[kind] == 1 {
		d.first[kind] = uint8(len(t.parts) - d.firstPart)
	}
	t.parts = append(t.parts, value{})
	v := t.lastPart()
	v.kind, v.frozen, v.inCitation, v.proseAt = kind, s.frozen, s.inCitation, int32(len(t.prose.text))
	v.vocabulary, v.addNumber = own, t.options.AddNumber && own.In(vocabulary.TakesNumber)
	if s.printed {
		v.edges = moveEdges
		if parent.term.Role.Is(vocabulary.NoText) {
			v.edges = moveSpaces
		}
	}
	if kind == monthPart || kind == dayPart {
		t.stats.Values++
	}
	return v
}

// endPart reads the last part, and decides on it unless that must wait for the date's end.
func (t *transformer) endPart(parent *element, s *scope, text []byte) {
	v, d := t.lastPart(), t.lastDate()
	switch v.kind {
	case dayPart:
		v.text, v.Reading = t.cache.read(dayPart, s, text)
		v.now = v.text
		t.notePrinted(v, d, parent, s)
		t.endDay(v, d, parent)
	case monthPart:
		v.text, v.Reading = t.cache.read(monthPart, s, text)
		v.now = v.text
		t.notePrinted(v, d, parent, s)
		t.endMonth(v, d, parent, s)
	case seasonPart:
		v.text, v.Reading = t.cache.read(seasonPart, s, text)
		v.now = v.text
		t.notePrinted(v, d, parent, s)
		t.endSeason(v, d)
	case yearPart:
		t.endYear(v, d, parent, text)
	case medlinePart:
		v.text = string(text)
		v.now = v.text
		t.endMedline(v, d)
	}
	if d.count[v.kind] > 1 || len(v.text) > datetext.LongestText {
		t.trimPart(v, d)
	}
}

// abandonPart gives up on the part that is being read.
func (t *transformer) abandonPart(why Kind) {
	v, d := t.lastPart(), t.lastDate()
	t.reading, v.abandoned = readingNothing, true
	v.text = string(t.text)
	if why == Unknown {
		v.text = "" // how much of it has come depends on the size of the reads
	}
	v.now = v.text
	d.noteFlaw(why)
	if why == Markup && (v.kind == monthPart || v.kind == dayPart) {
		t.report(d, &v.node, Markup, v.text, complaint(v.local, v.text, "holds markup, so it is left alone"))
	}
	t.trimPart(v, d)
}

// trimPart bounds what a date remembers of a part that is long or repeated.
func (t *transformer) trimPart(v *value, d *date) {
	if len(v.text) > datetext.LongestText && !v.waiting && !v.awaitsDay {
		v.text = strings.Clone(v.text[:datetext.LongestText+1])
		if !v.fixed {
			v.now = v.text
		}
	}
	if d.count[v.kind] <= 1 {
		return
	}
	first := t.part(d, v.kind)
	if first.Outcome != v.Outcome || first.Value != v.Value || first.Last != v.Last || first.Value == 0 && first.now != v.now {
		d.disputed[v.kind] = true
	}
	if len(t.parts)-d.firstPart > mostParts {
		t.parts, d.crowded = t.parts[:len(t.parts)-1], true
	}
}

// part returns a date's first part of a kind, or nil.
func (t *transformer) part(d *date, kind partKind) *value {
	if d.count[kind] == 0 {
		return nil
	}
	return &t.parts[d.firstPart+int(d.first[kind])]
}

// wait holds the first part of its kind, open to edits, until the date ends.
func (d *date) wait(v *value) {
	v.waiting, d.isComplex = true, true
	d.pin = min(d.pin, v.start.Start)
}

func (t *transformer) endYear(v *value, d *date, parent *element, text []byte) {
	if year, isPlain := plainYear(text); isPlain {
		v.text, v.Reading, v.regular = t.cache.yearText(year), sure(year), true
		d.sure.Year = year
	} else {
		v.text, d.isComplex = string(text), true
		d.sure.Year = datetext.Year(v.text)
	}
	v.now = v.text
	v.takesISO = v.takesISO && parent.term.Role.Is(vocabulary.Citation)
	d.isComplex = d.isComplex || v.hasAttr
	switch {
	case d.count[yearPart] > 1:
		if v.hasAttr {
			t.checkISO(d, &v.node, v.attr, &meaning{})
		}
	case v.takesISO && t.options.AddISO, v.hasAttr && t.mayChangeISO(v.attr), !v.regular && t.mayFixByAudit():
		d.wait(v)
	}
	if v.isNamed && !v.regular {
		t.trimYear(v, d)
	}
}
