package rewrite

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/tokens"
)

// Record is an article, a book, a chapter or a database's record of one. A zero field is not known.
type Record struct {
	tokens.Place // of its start tag

	PMID, PMCID, DOI string // the DOI is in lower case
	Journal, ISSN    string
	Version          int  // of the PMID
	Deleted          bool // a DeleteCitation lists the PMID

	// Each is the Start of the record's own earliest such date. Of two where one lies within the other, it is the more precise.
	Electronic, Print, Received, Accepted string
	// Published follows the same rule for all its own dates of publication, or else for those of its issue.
	Published string
	Year      int // of Published
}

// record is an element that has identifiers or dates of its own.
type record struct {
	Record
	journal, issn ranked
	dates         []markedDate // its own and its issue's, as far as a Record needs them
	medium        Medium       // of a PubDate that does not say

	name  string // of its term
	role  role
	depth int // of its element
	outer *record
	works int     // how many of the records just inside it are works
	first *record // of those

	inherits  bool // with no identifier of its own, it has those of the record around it
	isChapter bool
	isKnown   bool // its vocabulary is
	isClosed  bool
}

type markedDate struct {
	marks
	start, end datetext.Date
}

const (
	mostInherited = 16 // bounds a search through nested records
	mostMarked    = 64
)

func (r *record) hasID() bool { return r.PMID != "" || r.PMCID != "" || r.DOI != "" }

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
	return r.role.is(roleEvent) && r.hasID() && (r.DOI == "" || !strings.EqualFold(r.DOI, r.outer.DOI))
}

// isWork reports a record that gets a Record.
func (r *record) isWork() bool {
	switch {
	case r.role.is(roleIssue | roleShelf | roleEvent | roleNoRow):
		return false
	case r.name == "book-part-wrapper":
		return r.works == 0
	case r.inherits && r.outer != nil:
		return r.hasID() || r.isChapter
	}
	return true
}

// identified returns the record whose identifiers a date in r has.
func (r *record) identified() *record {
	for i := 0; r.outer != nil && r.inherits && (!r.hasID() || r.role.is(roleEvent)) && i < mostInherited; i++ {
		r = r.outer
	}
	shelf := r
	if r.role.is(roleIssue) && r.outer != nil {
		shelf = r.outer
	}
	if shelf.role.is(roleShelf) && shelf.works == 1 && shelf.isClosed {
		return shelf.first
	}
	return r
}

// scope returns that of the dates in r which do not say another.
func (r *record) scope() Scope {
	switch {
	case r.role.is(roleIssue | roleShelf):
		return IssueScope
	case r.isVersion():
		return VersionScope
	case r.role.is(roleEvent):
		return r.outer.scope()
	case r.inherits && r.outer != nil && !r.hasID() && !r.outer.role.is(roleShelf):
		return PartScope
	}
	return RecordScope
}

// serial returns the journal and the ISSN of r, or of the nearest record around it that has them.
func (r *record) serial() (journal, issn string) {
	for i := 0; r != nil && i < mostInherited; r, i = r.outer, i+1 {
		journal, issn = cmp.Or(journal, r.journal.text), cmp.Or(issn, r.issn.text)
	}
	return journal, issn
}

// startRecord takes any element that is no part and no holder.
func (t *transformer) startRecord(e *element, attrs *attributes) {
	b, role, outer := &t.rows, e.term.role, t.rows.record
	if !role.is(roleRecord|roleLoneRecord|roleKnown) && e.local != "PMID" {
		return
	}
	parent := t.open[len(t.open)-2].local
	isDeletion := e.local == "PMID" && (parent == "DeleteCitation" || parent == "DeleteDocument")
	isAlone := outer == nil || outer.role.is(roleShelf)
	switch {
	case e.isCited, role.is(roleEvent) && (outer == nil || outer.role.is(roleEvent)), e.local == "Article" && parent != "ArticleSet":
	case outer != nil && outer.role.is(roleWrapper):
	case role.is(roleRecord), role.is(roleLoneRecord) && isAlone, isDeletion:
		if e.vocabulary == crossref && e.local == "book" {
			role |= roleShelf
		}
		t.source.locate(&e.node)
		r := &record{name: e.term.name, role: role, depth: len(t.open), outer: outer, isKnown: e.vocabulary != foreign}
		r.Place, r.Deleted, r.isChapter = e.place, isDeletion, attrs.isChapter || parent == "book-part-wrapper"
		r.inherits = e.vocabulary != crossref && !role.is(roleDocument|roleIssue) && !isAlone
		if b.record = r; t.options.OnRecord != nil {
			b.records, b.bytes = append(b.records, r), b.bytes+rowSize
		}
	}
	if r := b.record; r != nil {
		r.isKnown = r.isKnown || role.is(roleKnown) && (!e.isCited || role.is(roleCited))
		if attrs.pubModel != "" && !e.isCited { // the issue is printed if the model has that word
			r.medium = Electronic
			if strings.Contains(attrs.pubModel, "Print") {
				r.medium = Print
			}
		}
	}
}

// close hands to the record around r the dates that count there too.
func (r *record) close() {
	r.isClosed = true
	outer := r.outer
	if outer == nil {
		return
	}
	if r.isWork() {
		outer.works, outer.first = outer.works+1, cmp.Or(outer.first, r)
	}
	isVolume := outer.role.is(roleShelf) && strings.HasSuffix(r.name, "_metadata")
	if isVolume && outer.issn.text == "" {
		outer.issn = r.issn
	}
	for _, d := range r.dates {
		if r.role.is(roleIssue) || isVolume {
			d.scope = IssueScope
		} else if !r.role.is(roleEvent) || r.isVersion() {
			return
		}
		outer.note(d)
	}
}

func (r *record) note(d markedDate) {
	if len(r.dates) < mostMarked {
		r.dates = append(r.dates, d)
	}
}

// earliest returns the first of some dates of r, leaving out each that another lies within. An empty medium stands for any.
func (r *record) earliest(isOfIssue bool, role Role, medium Medium) (first datetext.Date) {
	counts := func(d markedDate) bool {
		return (d.scope == IssueScope) == isOfIssue && d.role == role && (medium == "" || d.medium == medium)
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

// public returns the Record of a work.
func (r *record) public() Record {
	out, ids := r.Record, r.identified()
	out.PMID, out.PMCID, out.DOI = ids.PMID, ids.PMCID, strings.ToLower(ids.DOI)
	out.Journal, out.ISSN = r.serial()
	text := func(d datetext.Date) string {
		if d.Year == 0 {
			return ""
		}
		return d.String()
	}
	out.Electronic, out.Print = text(r.earliest(false, Published, Electronic)), text(r.earliest(false, Published, Print))
	out.Received, out.Accepted = text(r.earliest(false, Received, "")), text(r.earliest(false, Accepted, ""))
	// A chapter has the date of its book, and an article on a shelf that of its issue.
	var published datetext.Date
	for from, i := r, 0; from != nil && published.Year == 0 && i < mostInherited; from, i = from.outer, i+1 {
		published = cmp.Or(from.earliest(false, Published, ""), from.earliest(true, Published, ""))
		if from.inherits && !strings.HasPrefix(from.name, "book-") {
			break
		}
	}
	out.Published, out.Year = text(published), published.Year
	return out
}
