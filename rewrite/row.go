package rewrite

import (
	"encoding/xml"

	"github.com/redate/redate/internal/catalog"
	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// ParseDate reads one date or span in free text, such as "cited 2006 Nov 15" or
// "1998 Dec-1999 Jan". Of the options, Lang, Spellings and DateOrder count. The
// result has a Problem, and never a guess, where the text is not sure.
func ParseDate(text string, options Options) Date {
	reader := datetext.Reader{Month: contextOf(&scope{}, options.Lang, options.Spellings).Month, Order: options.DateOrder.internal()}
	date := Date{Text: collapse(text)}
	w := reader.Text(date.Text)
	if reader.MayBeHijri(w.Year, date.Text) {
		w = w.AsUnsure()
	}
	date.setMeaning(&w, kindOf(w.Problem))
	return date
}

func (d *Date) setMeaning(w *datetext.Whole, problem Kind) {
	d.Year, d.Problem = w.Year, problem
	if w.Start.Year == 0 {
		return
	}
	d.FirstDay, d.LastDay = w.Days()
	d.Start = w.Start.String()
	d.End = d.Start
	if w.End != w.Start {
		d.End = w.End.String()
	}
}

// conclude takes a date that nothing can change any more: it adds its attribute, counts it and gives it out.
func (t *transformer) conclude(m *meaning) {
	t.addISO(m)
	switch mayGetISO := m.newISO.Year != 0 && m.problem == ""; {
	case m.problem == "" && (m.hasISO || m.inDigits):
		t.countReadable(m.isCited, !m.mended && (m.hasISO || !m.changed))
	case mayGetISO && t.options.AddISO:
		t.countReadable(m.isCited, false)
	case mayGetISO:
		t.countNotReadable(m, RemedyAddISO)
	default:
		t.countNotReadable(m, m.remedy)
	}
	if t.audits(m.problem, m.inCitation) && !m.raised.has(m.problem) {
		t.reportAt(&m.writer, m.problem, m.value, complaint(m.writer.local, m.value, complaintOf(m.problem)))
	}
	if t.history.depth > 0 {
		t.addToHistory(m)
	}
	if t.options.wantsRows() {
		t.addRow(m)
	}
}

func (t *transformer) resetRows() {
	var onDate func(*Date, *catalog.About)
	var onWork func(catalog.Work)
	if t.options.OnDate != nil {
		onDate = t.giveDate
	}
	if t.options.OnRecord != nil {
		onWork = func(w catalog.Work) { t.options.OnRecord(Record(w)) }
	}
	t.rows.Reset(t.table, onDate, onWork)
}

func (t *transformer) giveDate(d *Date, a *catalog.About) {
	d.PMID, d.PMCID, d.DOI, d.Journal, d.ISSN = a.PMID, a.PMCID, a.DOI, a.Journal, a.ISSN
	d.Scope, d.Role, d.Medium, d.InCitation = scopes[a.Scope], roles[a.Occasion], media[a.Medium], a.Scope == vocabulary.OfCited
	t.options.OnDate(*d)
}

// catalog tells of a start tag.
func (t *transformer) catalog(known *vocabulary.Term, parent, e *element, attrs []xml.Attr) catalog.Opened {
	opened := t.rows.Start(&e.frame, &parent.frame, &catalog.Element{
		Term: known, Match: e.match, Attrs: attrs, Depth: len(t.open), Family: e.vocabulary, Around: parent.vocabulary,
		IsCited: e.isCited, HasType: e.dateType != "", IsDate: e.term.Part != noPart || e.term.Role.Is(vocabulary.Holder),
	})
	if e.frame.Type != "" {
		e.dateType = e.frame.Type
	}
	if opened.Place != nil {
		t.source.locate(&e.node)
		*opened.Place = e.place
	}
	return opened
}

// wantsRows reports whether records and their fields are read.
func (o *Options) wantsRows() bool { return o.OnDate != nil || o.OnRecord != nil }

func (t *transformer) addPlainRow(d *date, e *element) {
	m := &t.settling // no other field is read
	m.holder, m.dateType, m.isCited, m.marks, m.problem = e.node, e.dateType, e.isCited, e.frame.Marks, ""
	m.whole = datetext.Whole{Year: d.sure.Year, Start: d.sure, End: d.sure}
	if t.options.OnDate != nil {
		m.text = t.spell(d, asWritten)
	}
	if m.inCitation = e.inCitation; t.history.depth > 0 {
		t.addToHistory(m)
	}
	t.addRow(m)
}

func (t *transformer) addRow(m *meaning) {
	isKnown := !t.top().vocabulary.In(vocabulary.Unnamed | vocabulary.Foreign)
	if d := t.rows.Add(m.holder.start.Start, m.marks, &m.whole, isKnown, len(m.text)+len(m.dateType)); d != nil {
		t.source.locate(&m.holder)
		d.Place, d.Element, d.Type, d.Text = m.holder.place, bounded(m.holder.local), m.dateType, m.text
		d.setMeaning(&m.whole, m.problem)
	}
}
