package rewrite

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/redate/redate/internal/catalog"
	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// openField is an element whose text only the table of dates needs.
type openField struct {
	depth  int
	isDate bool
	dates  [2]datetext.Parts // the start and the end that its attributes give

	hasUnknownChild bool
}

func (t *transformer) startField(e *element, opened catalog.Opened, attrs []xml.Attr) {
	if !opened.Text {
		t.addFieldDate(e, &openField{}, collapse(opened.Value))
		return
	}
	if t.field = (openField{depth: len(t.open), isDate: opened.Date}); opened.Date {
		t.field.dates = t.datesIn(e, attrs)
	}
	t.reading, t.text = readingField, t.text[:0]
}

func (t *transformer) endField(e *element) {
	if text := collapse(string(t.text)); t.field.isDate {
		t.addFieldDate(e, &t.field, text)
	} else {
		t.rows.EndField(text)
	}
}

// datesIn returns the start and the end that an element's attributes give. The end takes from the start what it lacks.
func (t *transformer) datesIn(e *element, list []xml.Attr) (dates [2]datetext.Parts) {
	for _, a := range list {
		i := slices.Index(vocabulary.DateAttrs, a.Name.Local)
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
func (t *transformer) addFieldDate(e *element, f *openField, text string) {
	m := meaning{holder: e.node, dateType: e.dateType, isCited: e.isCited, marks: e.frame.Marks, text: clip(text)}
	reader, spelled := t.cache.reader(&e.scope), func(p datetext.Parts) string { return collapse(p.Year.Text + " " + p.Month.Text + " " + p.Day.Text) }
	switch start, end := f.dates[0], f.dates[1]; {
	case start.Year.Present:
		m.whole = reader.Parts(start)
		if last := reader.Parts(end); end.Year.Present && m.whole.Problem == datetext.NoProblem {
			m.whole = m.whole.Until(last)
		}
		m.text = cmp.Or(m.text, strings.TrimSuffix(spelled(start)+" - "+spelled(end), " - "))
	case text == "":
		return
	case f.hasUnknownChild:
		m.whole.Problem = datetext.ProblemUnknown
	default:
		m.whole = t.cache.whole(noPart, &e.scope, text)
		if period := t.rows.TakePeriod(); period != "" { // it counts only where it can be read
			if w := t.cache.whole(noPart, &e.scope, period+" "+text); w.Problem == datetext.NoProblem {
				m.whole, m.text = w, clip(period+" "+text)
			}
		}
	}
	if start := f.dates[0]; !e.gregorian && reader.MayBeHijri(m.whole.Year, m.text) && !start.Month.Named {
		m.whole = m.whole.AsUnsure()
	}
	m.problem = kindOf(m.whole.Problem)
	t.countDates(m.marks.Scope == vocabulary.OfCited, DateCounts{ReadOnly: 1})
	t.addRow(&m)
}
