package rewrite

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/redate/redate/internal/datetext"
)

// audits reports whether a whole date's problem is a finding.
func (t *transformer) audits(problem Kind, inCitation bool) bool {
	return t.options.Audit && problem != "" && problem != Malformed && (problem != Undated || !inCitation)
}

func complaintOf(problem Kind) string {
	switch problem {
	case Ambiguous:
		return "has more than one reading"
	case OutOfRange:
		return isOutOfRange
	case Placeholder:
		return isPlaceholder
	case Impossible:
		return "is no day of the calendar"
	case Incomplete:
		return "lacks a year, or has a day without a month"
	case Undated:
		return "gives no date"
	case Markup:
		return "holds markup"
	}
	return "cannot be read as a date"
}

// auditParts reports the parts that the default rules do not judge, or takes their fixes.
func (t *transformer) auditParts(d *date, e *element) {
	for _, kind := range [...]partKind{yearPart, seasonPart, medlinePart} {
		v := t.part(d, kind)
		if v == nil || v.abandoned || d.otherEra {
			continue
		}
		problem := t.problemOfPart(kind, v.now, e)
		if !t.audits(problem, v.inCitation) || problem == Impossible && t.hasHijriDays(0, d, e) {
			continue
		}
		fix, found := t.fixOfPart(v, v.now)
		if !found || t.problemOfPart(kind, fix, e) != "" {
			t.report(d, &v.node, problem, v.now, complaint(v.local, v.now, complaintOf(problem)))
			continue
		}
		v.fixed, v.now = true, fix
		switch kind {
		case seasonPart:
			_, v.Reading = t.cache.read(seasonPart, &e.scope, []byte(fix))
		case yearPart:
			t.fixYear(v)
			d.sure.Year = datetext.Year(fix)
			if year, isPlain := plainYear([]byte(fix)); isPlain {
				v.Reading, v.regular = sure(year), true
			}
		}
	}
}

func (t *transformer) problemOfPart(kind partKind, text string, parent *element) Kind {
	if kind == seasonPart {
		_, r := t.cache.read(seasonPart, &parent.scope, []byte(text))
		return seasonProblem(t.cache.reader(&parent.scope), text, r)
	}
	return kindOf(t.cache.whole(kind, &parent.scope, text).Problem)
}

// seasonProblem returns the problem that a season has beside one valid year.
func seasonProblem(reader datetext.Reader, text string, r datetext.Reading) Kind {
	return kindOf(reader.Parts(datetext.Parts{
		Year:   datetext.Part{Present: true, Reading: sure(firstYear)},
		Season: datetext.Part{Present: true, Text: text, Reading: r},
	}).Problem)
}

// history gathers the dates of receipt and acceptance in one history element.
type history struct {
	depth    int // of the element, or 0 outside one
	from     int64
	received datetext.Whole // the earliest
	accepted []acceptance
}

type acceptance struct {
	holder node
	whole  datetext.Whole
	value  string
}

const mostAcceptances = 16

func (t *transformer) startHistory(e *element) {
	if t.history.depth == 0 && (t.options.wantsRows() || t.options.Audit) {
		t.history = history{depth: len(t.open), from: e.start.Start, accepted: t.history.accepted[:0]}
	}
}

func (t *transformer) addToHistory(m *meaning) {
	h := &t.history
	switch {
	case m.whole.Start.Year == 0 || m.inCitation:
	case strings.EqualFold(m.dateType, "received"):
		if h.received.Start.Year == 0 || firstDay(m.whole).Before(firstDay(h.received)) {
			h.received = m.whole
		}
	case strings.EqualFold(m.dateType, "accepted") && len(h.accepted) < mostAcceptances:
		t.source.locate(&m.holder)
		h.accepted = append(h.accepted, acceptance{m.holder, m.whole, m.value})
	}
}

func (t *transformer) endHistory() {
	h := &t.history
	for i := range h.accepted {
		a := &h.accepted[i]
		if _, last := a.whole.Days(); h.received.Start.Year == 0 || !last.Before(firstDay(h.received)) {
			continue
		}
		if d := t.rows.Waiting(a.holder.start.Start); d != nil {
			d.Problem = cmp.Or(d.Problem, Order)
		}
		if t.options.Audit {
			what := fmt.Sprintf("says accepted %s, which is before received %s", a.whole.End, h.received.Start)
			t.reportAt(&a.holder, Order, a.value, complaint(a.holder.local, a.value, what))
		}
	}
	h.depth = 0
}

func firstDay(w datetext.Whole) time.Time {
	first, _ := w.Days()
	return first
}
