package rewrite

import (
	"cmp"
	"slices"

	"github.com/redate/redate/internal/datetext"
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
		t.countUnreadable(m.isCited, RemedyAddISO)
	default:
		t.countUnreadable(m.isCited, m.remedy)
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

// rowBuffer is the dates that wait for their records' identifiers, or for a date that starts before them.
type rowBuffer struct {
	rows     []row
	bytes    int // roughly, in rows
	unsorted bool
	record   *record   // the innermost that is open
	records  []*record // that wait for Options.OnRecord
	field    openField
}

type row struct {
	Date
	at     int64
	record *record
}

const (
	rowSize     = 512     // a row and its share of a record, without their texts
	maxRowBytes = 8 << 20 // beyond this, rows go out with the identifiers that are known by then
)

func (b *rowBuffer) reset() {
	if cap(b.rows) > 4096 {
		b.rows = nil
	}
	*b = rowBuffer{rows: b.rows[:0]}
}

// wantsRows reports whether records and their fields are read.
func (o *Options) wantsRows() bool { return o.OnDate != nil || o.OnRecord != nil }

func (t *transformer) addPlainRow(d *date, e *element) {
	m := &t.settling // no other field is read
	m.holder, m.dateType, m.isCited, m.marks, m.problem = e.node, e.dateType, e.isCited, t.marksOf(len(t.open)-1), ""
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
	b, marks := &t.rows, m.marks.or(marks{role: OtherDate})
	if m.isCited {
		marks.scope = CitedScope
	}
	if r := b.record; r != nil && marks.scope != CitedScope {
		if m.holder.local == "PubDate" && marks.role == Published {
			marks.medium = cmp.Or(marks.medium, r.medium)
		}
		if t.options.OnRecord != nil && m.whole.Start.Year != 0 && marks.scope != VersionScope && slices.Contains([]Role{Published, Received, Accepted}, marks.role) {
			r.note(markedDate{marks, m.whole.Start, m.whole.End})
		}
	}
	if t.options.OnDate == nil {
		return
	}
	t.source.locate(&m.holder)
	at := m.holder.start.Start
	b.unsorted = b.unsorted || len(b.rows) > 0 && at < b.rows[len(b.rows)-1].at
	b.rows = append(b.rows, row{})
	r := &b.rows[len(b.rows)-1]
	r.at, r.record = at, b.record
	r.Place, r.Element, r.Type, r.InCitation, r.Text = m.holder.place, bounded(m.holder.local), m.dateType, m.isCited, m.text
	r.Scope, r.Role, r.Medium = marks.scope, marks.role, marks.medium
	if b.record == nil && !t.top().vocabulary.in(unnamed|foreign) {
		r.Scope = cmp.Or(r.Scope, RecordScope)
	}
	r.setMeaning(&m.whole, m.problem)
	b.bytes += rowSize + len(r.Text) + len(r.Type) + len(r.Element)
}

// setProblem gives a problem to the row of a holder, if it has none and still waits.
func (b *rowBuffer) setProblem(at int64, problem Kind) {
	for i := len(b.rows) - 1; i >= 0; i-- {
		if r := &b.rows[i]; r.at == at {
			r.Problem = cmp.Or(r.Problem, problem)
			return
		}
	}
}

// passRows follows the end of an element. It gives out the rows unless more may come to be known of them.
func (t *transformer) passRows() {
	b := &t.rows
	if b.record != nil && b.record.depth > len(t.open) {
		b.record.close()
		b.record = b.record.outer
	}
	settled := b.record == nil && len(t.dates) == 0 && t.history.depth == 0 && !t.top().inCitation
	if settled && b.bytes > 0 || b.bytes > maxRowBytes {
		t.flushRows()
	}
}

func (t *transformer) flushRows() {
	b := &t.rows
	if b.unsorted {
		slices.SortStableFunc(b.rows, func(x, y row) int { return cmp.Compare(x.at, y.at) })
	}
	for i := range b.rows {
		r := &b.rows[i]
		if own := r.record; own != nil {
			ids := own.identified()
			r.PMID, r.PMCID, r.DOI = ids.PMID, ids.PMCID, ids.DOI
			r.Journal, r.ISSN = own.serial()
			switch scope := own.scope(); {
			case r.Scope == CitedScope:
			case !own.isKnown:
				r.Scope = ""
			case r.Scope == "" || scope == VersionScope:
				r.Scope = scope
			}
		}
		t.options.OnDate(r.Date)
	}
	b.records = slices.DeleteFunc(b.records, func(r *record) bool {
		if r.isClosed && r.isWork() {
			t.options.OnRecord(r.public())
		}
		return r.isClosed
	})
	b.rows, b.bytes, b.unsorted = b.rows[:0], 0, false
}
