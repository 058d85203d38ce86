package rewrite

import (
	"github.com/redate/redate/internal/vocabulary"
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

	Type   string // the source's own word: article-type, PubMed's publication types joined by "; ", or Crossref's element
	Nested bool   // it is a sub-article, a response or a chapter inside another record
	Issue  string // the Start of its issue's date, or else of its own date in print
}

// Scope says whose date it is. It is empty in an unknown vocabulary.
type Scope string

// The scopes.
const (
	RecordScope  = Scope(vocabulary.OfRecord)
	IssueScope   = Scope(vocabulary.OfIssue)
	PartScope    = Scope(vocabulary.OfPart)    // a sub-article or a chapter without an identifier of its own
	VersionScope = Scope(vocabulary.OfVersion) // a preprint, or another event with an identifier
	CitedScope   = Scope(vocabulary.OfCited)   // a work that is cited, reviewed or related
)

// Role says what a date marks.
type Role string

// The roles.
const (
	Published  = Role(vocabulary.Published)
	Received   = Role(vocabulary.Received)
	Revised    = Role(vocabulary.Revised)
	Accepted   = Role(vocabulary.Accepted)
	Retracted  = Role(vocabulary.Retracted)
	Indexed    = Role(vocabulary.Indexed)
	Accessed   = Role(vocabulary.Accessed)
	Conference = Role(vocabulary.Conference)
	OtherDate  = Role(vocabulary.Other)
)

// Medium is where a work was published. It is empty for both, and where the document does not say.
type Medium string

// The media.
const (
	Print      = Medium(vocabulary.Print)
	Electronic = Medium(vocabulary.Electronic)
)
