package rewrite

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"github.com/redate/redate/internal/datetext"
)

// field says when an element's text tells something of the innermost record, and not of a cited work or of a comment.
// Fields are only read, and only for Options.OnDate and Options.OnRecord.
type field struct {
	holds holding
	rank  uint8 // the first of the lowest rank counts

	scheme string // of an identifier: the same for all such elements; else an attribute names it
	usual  string // where that attribute is missing
	prefix string // other values are of other schemes

	// Its ancestor that many levels up must have one of these names, if any are given.
	depth int
	under []string

	direct bool // that ancestor must be a child of the record
}

// holding is what a field's text is.
type holding uint8

const (
	holdsIdentifier holding = iota
	holdsJournal
	holdsISSN
	holdsDate      // in its text, or in attributes such as year and start_day
	holdsNamedDate // if its attribute name is the type of a date
)

// openField is the field whose text is being read.
type openField struct {
	*field
	depth int
	into  *string           // nil for a date
	dates [2]datetext.Parts // the start and the end that its attributes give

	hasUnknownChild bool
}

func (t *transformer) startField(e *element, attrs *attributes, list []xml.Attr) {
	f, r := openField{field: e.term.field, depth: len(t.open)}, t.rows.record
	above := len(t.open) - 1 - f.field.depth
	if f.under != nil && (above <= 0 || !slices.Contains(f.under, t.open[above].local) || f.direct && (r == nil || above != r.depth)) {
		return
	}
	switch {
	case f.holds == holdsNamedDate:
		if e.types, e.dateType = noMarks.withType(attrs.name), attrs.name; e.types.role == "" || e.types.role == OtherDate {
			return
		}
	case f.holds == holdsDate:
		f.dates = t.datesIn(e, list)
	case r == nil || e.isCited || attrs.invalid:
		return
	case f.holds == holdsJournal && (f.scheme == "" || f.scheme == attrs.idScheme):
		f.into = r.journal.claim(f.rank)
	case f.holds == holdsISSN:
		f.into = r.issn.claim(f.rank)
	case f.holds == holdsIdentifier:
		if f.into = r.identifier(cmp.Or(f.scheme, attrs.idScheme, f.usual)); f.into == &r.PMID && r.Version == 0 {
			r.Version, _ = strconv.Atoi(attrs.version) // zero if there is none
		}
	}
	if f.into != nil || f.holds >= holdsDate {
		t.rows.field, t.reading, t.text = f, readingField, t.text[:0]
	}
}

// ranked is the best text so far.
type ranked struct {
	text string
	rank uint8
}

// claim returns where a text of some rank goes, or nil.
func (r *ranked) claim(rank uint8) *string {
	if r.text != "" && r.rank <= rank {
		return nil
	}
	r.rank = rank
	return &r.text
}

func (t *transformer) endField(e *element) {
	b, text := &t.rows, collapse(string(t.text))
	f := &b.field
	if f.into == nil {
		t.addFieldDate(e, text)
		return
	}
	if text == "" || !strings.HasPrefix(text, f.prefix) {
		return
	}
	if f.into == &b.record.PMCID {
		// MEDLINE adds "[Available on 01/01/17]", and articles leave out "PMC".
		digits := strings.TrimPrefix(strings.ToUpper(strings.Fields(text)[0]), "PMC")
		if digits, _, _ = strings.Cut(digits, "."); digits == "" || strings.Trim(digits, "0123456789") != "" {
			return
		}
		text = "PMC" + digits
	}
	*f.into = bounded(text)
	b.bytes += len(*f.into)
}

var datePartAttrs = []string{"day", "month", "year", "start_day", "start_month", "start_year", "end_day", "end_month", "end_year"}

// datesIn returns the start and the end that an element's attributes give. The end takes from the start what it lacks.
func (t *transformer) datesIn(e *element, list []xml.Attr) (dates [2]datetext.Parts) {
	for _, a := range list {
		i := slices.Index(datePartAttrs, a.Name.Local)
		if i < 0 {
			continue
		}
		switch d, part := &dates[i/6], (datetext.Part{Present: true, Text: bounded(a.Value)}); i % 3 {
		case 0:
			part.Reading = datetext.Day(part.Text)
			d.Day = part
		case 1:
			part.Reading = t.cache.reader(&e.scope).Month(part.Text)
			d.Month = part
		default:
			d.Year = part
		}
	}
	if start, end := &dates[0], &dates[1]; *end != (datetext.Parts{}) {
		end.Year, end.Month = cmp.Or(end.Year, start.Year), cmp.Or(end.Month, start.Month)
	}
	return dates
}

// addFieldDate gives a row for a date that no rule rewrites.
func (t *transformer) addFieldDate(e *element, text string) {
	m := meaning{holder: e.node, dateType: e.dateType, isCited: e.isCited, marks: t.marksOf(len(t.open) - 1), text: clip(text)}
	reader, spelled := t.cache.reader(&e.scope), func(p datetext.Parts) string { return collapse(p.Year.Text + " " + p.Month.Text + " " + p.Day.Text) }
	switch start, end := t.rows.field.dates[0], t.rows.field.dates[1]; {
	case start.Year.Present:
		m.whole = reader.Parts(start)
		if last := reader.Parts(end); end.Year.Present && m.whole.Problem == datetext.NoProblem {
			m.whole = m.whole.Until(last)
		}
		m.text = cmp.Or(m.text, strings.TrimSuffix(spelled(start)+" - "+spelled(end), " - "))
	case text == "":
		return
	case t.rows.field.hasUnknownChild:
		m.whole.Problem = datetext.ProblemUnknown
	default:
		m.whole = t.cache.whole(noPart, &e.scope, text)
	}
	if start := t.rows.field.dates[0]; !e.gregorian && reader.MayBeHijri(m.whole.Year, m.text) && !start.Month.Named {
		m.whole = m.whole.AsUnsure()
	}
	m.problem = kindOf(m.whole.Problem)
	t.addRow(&m)
}
