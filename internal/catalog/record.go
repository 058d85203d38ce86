package catalog

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// Work has the fields of rewrite.Record, which describes them.
type Work struct {
	tokens.Place
	PMID, PMCID, DOI string
	Journal, ISSN    string
	Version          int
	Deleted          bool

	Electronic, Print, Received, Accepted string
	Published                             string
	Year                                  int

	Type   string
	Nested bool
	Issue  string
}

// record is an element that has identifiers or dates of its own.
type record struct {
	Work
	journal, issn ranked
	dates         []markedDate     // its own and its issue's, as far as a Record needs them
	model         vocabulary.Marks // of its dates with ByModel

	traits vocabulary.Record
	depth  int // of its element
	outer  *record
	works  int     // how many of the records just inside it are works
	first  *record // of those

	inherits bool // with no identifier of its own, it has those of the record around it
	isAhead  bool // of print
	isKnown  bool // its vocabulary is
	isClosed bool
}

type markedDate struct {
	vocabulary.Marks
	start, end datetext.Date
}

const (
	mostInherited = 16 // bounds a search through nested records
	mostMarked    = 64
)

func (r *record) hasID() bool { return r.PMID != "" || r.PMCID != "" || r.DOI != "" }

// lacksSign reports an element that so far has only the name of a record.
func (r *record) lacksSign() bool { return r.traits.Is(vocabulary.NeedsSign) && !r.isKnown }

// identifier returns where an identifier goes, or nil if it is of another scheme or is not the first.
func (r *record) identifier(scheme string) (into *string) {
	switch strings.ToLower(scheme) {
	case "pmid", "pubmed":
		into = &r.PMID
	case "pmcid", "pmc":
		into = &r.PMCID
	case "doi":
		into = &r.DOI
	}
	if into != nil && *into != "" {
		return nil
	}
	return into
}

// isVersion reports an event that has another identifier than its record.
func (r *record) isVersion() bool {
	return r.traits.Is(vocabulary.Event) && r.hasID() && (r.DOI == "" || r.DOI != r.outer.DOI)
}

// isWork reports a record that gets a Record.
func (r *record) isWork() bool {
	switch {
	case r.traits.Is(vocabulary.Issue | vocabulary.Shelf | vocabulary.Event | vocabulary.NoRow), r.lacksSign():
		return false
	case r.traits.Is(vocabulary.Envelope):
		return r.works == 0
	case r.inherits && r.outer != nil:
		return r.hasID() || r.traits.Is(vocabulary.Chapter)
	}
	return true
}

// identified returns the record whose identifiers a date in r has.
func (r *record) identified() *record {
	for i := 0; r.outer != nil && r.inherits && (!r.hasID() || r.traits.Is(vocabulary.Event)) && i < mostInherited; i++ {
		r = r.outer
	}
	shelf := r
	if r.traits.Is(vocabulary.Issue) && r.outer != nil {
		shelf = r.outer
	}
	if shelf.traits.Is(vocabulary.Shelf) && shelf.works == 1 && shelf.isClosed {
		return shelf.first
	}
	return r
}

// scope returns that of the dates in r which do not say another.
func (r *record) scope() vocabulary.Scope {
	switch {
	case r.traits.Is(vocabulary.Issue | vocabulary.Shelf):
		return vocabulary.OfIssue
	case r.isVersion():
		return vocabulary.OfVersion
	case r.traits.Is(vocabulary.Event):
		return r.outer.scope()
	case r.inherits && r.outer != nil && !r.hasID() && !r.outer.traits.Is(vocabulary.Shelf):
		return vocabulary.OfPart
	}
	return vocabulary.OfRecord
}

// serial returns the journal and the ISSN of r, or of the nearest record around it that has them.
func (r *record) serial() (journal, issn string) {
	for i := 0; r != nil && i < mostInherited; r, i = r.outer, i+1 {
		journal, issn = cmp.Or(journal, r.journal.text), cmp.Or(issn, r.issn.text)
	}
	return journal, issn
}

// about returns the identifiers of the dates in r, which may be nil.
func (r *record) about() (a About) {
	if r != nil {
		ids := r.identified()
		a.PMID, a.PMCID, a.DOI = ids.PMID, ids.PMCID, ids.DOI
		a.Journal, a.ISSN = r.serial()
	}
	return a
}

// byModel adds the record's model to the marks of a date that asks for it. Ahead of print, there is no issue yet, and nothing is printed.
func (r *record) byModel(m vocabulary.Marks) vocabulary.Marks {
	switch {
	case !m.ByModel || m.Occasion != vocabulary.Published:
		m.ByModel = false
	case r.isAhead:
		m.ByModel, m.Medium = false, cmp.Or(m.Medium, vocabulary.Electronic)
	default:
		m = m.Or(r.model)
	}
	return m
}

// marksOf completes those of a date in r, which may be nil.
func (r *record) marksOf(m vocabulary.Marks) vocabulary.Marks {
	if r == nil || m.Scope == vocabulary.OfCited {
		return m
	}
	m = r.byModel(m)
	if scope := r.scope(); !r.isKnown {
		m.Scope = vocabulary.NoScope
	} else if m.Scope == vocabulary.NoScope || scope == vocabulary.OfVersion {
		m.Scope = scope
	}
	return m
}

// close hands to the record around r the dates that count there too.
func (r *record) close() {
	r.isClosed = true
	for i := range r.dates {
		r.dates[i].Marks = r.byModel(r.dates[i].Marks)
	}
	outer := r.outer
	if outer == nil {
		return
	}
	if r.isWork() {
		outer.works, outer.first = outer.works+1, cmp.Or(outer.first, r)
	}
	isVolume := outer.traits.Is(vocabulary.Shelf) && r.traits.Is(vocabulary.Volume)
	if isVolume && outer.issn.text == "" {
		outer.issn = r.issn
	}
	for _, d := range r.dates {
		if r.traits.Is(vocabulary.Issue) || isVolume {
			d.Scope = vocabulary.OfIssue
		} else if !r.traits.Is(vocabulary.Event) || r.isVersion() {
			return
		}
		outer.note(d)
	}
}

func (r *record) note(d markedDate) {
	counts := d.Occasion == vocabulary.Published || d.Occasion == vocabulary.Received || d.Occasion == vocabulary.Accepted
	if counts && d.Scope != vocabulary.OfVersion && d.Scope != vocabulary.OfCited && len(r.dates) < mostMarked {
		r.dates = append(r.dates, d)
	}
}

const anyMedium vocabulary.Medium = math.MaxUint8

// coverDate returns the date by which the issue is cited. That on its cover has no medium, and may be later than the day when it came out.
func (r *record) coverDate() (d datetext.Date) {
	for _, medium := range [...]vocabulary.Medium{vocabulary.NoMedium, vocabulary.Print, vocabulary.Electronic} {
		if d = r.earliest(true, vocabulary.Published, medium); d.Year != 0 {
			break
		}
	}
	return d
}

// earliest returns the first of some dates of r, leaving out each that another lies within.
func (r *record) earliest(isOfIssue bool, occasion vocabulary.Occasion, medium vocabulary.Medium) (first datetext.Date) {
	counts := func(d markedDate) bool {
		return ((d.Scope == vocabulary.OfIssue) == isOfIssue || isOfIssue && d.ByModel) && d.Occasion == occasion && (medium == anyMedium || d.Medium == medium)
	}
	var firstDay time.Time
	for _, d := range r.dates {
		if !counts(d) {
			continue
		}
		from, to := datetext.Whole{Start: d.start, End: d.end}.Days()
		holdsAnother := slices.ContainsFunc(r.dates, func(other markedDate) bool {
			if other == d || !counts(other) {
				return false
			}
			start, end := datetext.Whole{Start: other.start, End: other.end}.Days()
			return !start.Before(from) && !end.After(to) && end.Sub(start) < to.Sub(from)
		})
		if !holdsAnother && (first.Year == 0 || from.Before(firstDay)) {
			first, firstDay = d.start, from
		}
	}
	return first
}

// work returns the row of a record that has ended.
func (r *record) work() Work {
	w, about := r.Work, r.about()
	w.PMID, w.PMCID, w.DOI, w.Journal, w.ISSN = about.PMID, about.PMCID, about.DOI, about.Journal, about.ISSN
	text := func(d datetext.Date) string {
		if d.Year == 0 {
			return ""
		}
		return d.String()
	}
	w.Electronic, w.Print = text(r.earliest(false, vocabulary.Published, vocabulary.Electronic)), text(r.earliest(false, vocabulary.Published, vocabulary.Print))
	w.Received, w.Accepted = text(r.earliest(false, vocabulary.Received, anyMedium)), text(r.earliest(false, vocabulary.Accepted, anyMedium))
	// A chapter has the date of its book, and an article on a shelf that of its issue.
	var published, issue datetext.Date
	for from, i, takesDate := r, 0, true; from != nil && i < mostInherited; from, i = from.outer, i+1 {
		if issue = cmp.Or(issue, from.coverDate()); takesDate && published.Year == 0 {
			published = cmp.Or(from.earliest(false, vocabulary.Published, anyMedium), from.earliest(true, vocabulary.Published, anyMedium))
		}
		takesDate = takesDate && (!from.inherits || from.traits.Is(vocabulary.InBook))
		w.Nested = w.Nested || from != r && from.isWork()
	}
	w.Published, w.Year, w.Issue = text(published), published.Year, cmp.Or(text(issue), w.Print)
	w.Nested = w.Nested || r.traits.Is(vocabulary.Nested)
	return w
}
