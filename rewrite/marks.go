package rewrite

import (
	"cmp"
	"strings"
	"sync"
)

// Scope says whose date it is. It is empty in an unknown vocabulary.
type Scope string

// The scopes.
const (
	RecordScope  Scope = "record"
	IssueScope   Scope = "issue"
	PartScope    Scope = "part"    // a sub-article or a chapter without an identifier of its own
	VersionScope Scope = "version" // a preprint, or another event with an identifier
	CitedScope   Scope = "cited"   // a work that is cited, reviewed or related
)

// Role says what a date marks.
type Role string

// The roles.
const (
	Published  Role = "published"
	Received   Role = "received"
	Revised    Role = "revised"
	Accepted   Role = "accepted"
	Retracted  Role = "retracted"
	Indexed    Role = "indexed"
	Accessed   Role = "accessed"
	Conference Role = "conference"
	OtherDate  Role = "other"
)

// Medium is where a work was published. It is empty for both, and where the document does not say.
type Medium string

// The media.
const (
	Print      Medium = "print"
	Electronic Medium = "electronic"
)

// marks is what names and attributes say of a date. Each field may be empty.
type marks struct {
	scope  Scope
	role   Role
	medium Medium
}

func (m marks) or(other marks) marks {
	return marks{cmp.Or(m.scope, other.scope), cmp.Or(m.role, other.role), cmp.Or(m.medium, other.medium)}
}

// typeMarks has the values of the attributes that give a date's type, in lower case.
var typeMarks = sync.OnceValue(func() map[string]*marks {
	byType := map[string]*marks{}
	for types, m := range map[string]marks{
		"pub publication published original-publication epub-ppub first-published": published,
		"epub epublish aheadofprint aop published-online epub-original":            {role: Published, medium: Electronic},
		"ppub ppublish published-print":                                            {role: Published, medium: Print},
		"collection issue issue-pub cover":                                         {scope: IssueScope, role: Published},
		"ecollection":                                                              {IssueScope, Published, Electronic},
		"preprint epreprint ppreprint reviewed-preprint":                           {scope: VersionScope, role: Published},
		"electronic online online-only web internet":                               {medium: Electronic},
		"print":                                      {medium: Print},
		"received submitted reception":               {role: Received},
		"revised rev-recd resubmitted revision":      {role: Revised},
		"accepted acceptation":                       {role: Accepted},
		"retracted retraction eretracted pretracted": {role: Retracted},
		"entrez pubmed medline":                      {role: Indexed},
		"access-date accessed access cited":          {role: Accessed},
		"pmc-release nihms-submitted update updated corrected correction ecorrected pcorrected subscription-year": {role: OtherDate},
	} {
		for name := range strings.FieldsSeq(types) {
			byType[name] = &m
		}
	}
	return byType
})

var noMarks marks

// withType adds what one attribute says to marks that may be nil, and are never changed.
// Any other role outweighs a publication, as in a retraction that is online.
func (m *marks) withType(value string) *marks {
	said := typeMarks()[value]
	if said == nil {
		said = cmp.Or(typeMarks()[strings.ReplaceAll(strings.ToLower(strings.TrimSpace(value)), "_", "-")], &noMarks)
	}
	if m == nil {
		return said
	}
	both := m.or(*said)
	if m.role == Published {
		both.role = cmp.Or(said.role, m.role)
	}
	return &both
}

// marksOf returns those of an open element, given its index.
func (t *transformer) marksOf(i int) marks {
	e := &t.open[i]
	m := e.term.marks
	if i > 0 && t.open[i-1].term.role.is(roleMarksInside) {
		m = m.or(t.marksOf(i - 1))
	}
	if e.types != nil {
		m = e.types.or(m)
		if e.term.marks.scope == RecordScope {
			m.scope = RecordScope
		}
	}
	if m.role == "" && e.isCited && e.dateType == "" {
		m.role = Published
	}
	return m
}
