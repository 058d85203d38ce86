package rewrite

import (
	"slices"
	"strings"
)

// record is an article, a chapter or another work that has identifiers.
type record struct {
	pmid, pmcid, doi string
	depth            int // of its element
	outer            *record
	inherits         bool // with no identifier of its own, it has those of the record around it
}

// identifier says when an element holds an identifier of the innermost record,
// and not that of a cited work or of a comment.
type identifier struct {
	scheme string // the same for all such elements; else an attribute names it
	usual  string // where that attribute is missing
	prefix string // other values are of other schemes

	// Its ancestor that many levels up must have one of these names, if any are given.
	depth int
	under []string

	direct bool // that ancestor must be a child of the record
}

// pendingID is the identifier whose text is being read.
type pendingID struct {
	field  *string
	prefix string
}

// mostInherited bounds the search for identifiers in nested records.
const mostInherited = 16

// identified returns the record whose identifiers a date in r has, or nil.
func (r *record) identified() *record {
	for i := 0; r != nil && r.inherits && r.pmid == "" && r.pmcid == "" && r.doi == "" && i < mostInherited; i++ {
		r = r.outer
	}
	return r
}

func (t *transformer) startRecordOrID(e *element, attrs *attributes) {
	b, role := &t.rows, e.term.role
	switch {
	case e.inCitation:
	case role.is(roleRecord), role.is(roleLoneRecord) && b.record == nil:
		b.record = &record{depth: len(t.open), outer: b.record, inherits: e.vocabulary != crossref && !role.is(roleDocument)}
	case e.term.id != nil && b.record != nil && !attrs.invalid && t.identifiesRecord(e.term.id):
		field := b.record.field(e.term.id, attrs.idScheme)
		if field != nil && *field == "" {
			b.id, t.reading, t.text = pendingID{field, e.term.id.prefix}, readingIdentifier, t.text[:0]
		}
	}
}

func (t *transformer) identifiesRecord(id *identifier) bool {
	above := len(t.open) - 1 - id.depth
	return id.under == nil || above > 0 && slices.Contains(id.under, t.open[above].local) && (!id.direct || above == t.rows.record.depth)
}

func (r *record) field(id *identifier, scheme string) *string {
	if id.scheme != "" {
		scheme = id.scheme
	} else if scheme == "" {
		scheme = id.usual
	}
	switch strings.ToLower(scheme) {
	case "pmid", "pubmed":
		return &r.pmid
	case "pmcid", "pmc":
		return &r.pmcid
	case "doi":
		return &r.doi
	}
	return nil
}

func (b *rowBuffer) endID(text []byte) {
	id := bounded(strings.TrimSpace(string(text)))
	if id == "" || !strings.HasPrefix(id, b.id.prefix) {
		return
	}
	if b.id.field == &b.record.pmcid {
		id = strings.Fields(id)[0] // MEDLINE adds "[Available on 01/01/17]"
		if strings.Trim(id, "0123456789") == "" {
			id = "PMC" + id // so that articles and PubMed records join
		}
	}
	*b.id.field = id
	b.bytes += len(id)
}
