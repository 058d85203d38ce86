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

// The names of the marks of package vocabulary.
var (
	scopes = [...]Scope{
		vocabulary.OfRecord: RecordScope, vocabulary.OfIssue: IssueScope, vocabulary.OfPart: PartScope,
		vocabulary.OfVersion: VersionScope, vocabulary.OfCited: CitedScope,
	}
	roles = [...]Role{
		vocabulary.Published: Published, vocabulary.Received: Received, vocabulary.Revised: Revised,
		vocabulary.Accepted: Accepted, vocabulary.Retracted: Retracted, vocabulary.Indexed: Indexed,
		vocabulary.Accessed: Accessed, vocabulary.Conference: Conference, vocabulary.Other: OtherDate,
	}
	media = [...]Medium{
		vocabulary.Print: Print, vocabulary.Electronic: Electronic,
	}
)
