// Package verify proves that two files or trees differ only inside dates, and that each date means the same in both.
//
// It is a second witness, and imports none of the code that finds and writes the changes. With that code it shares
// only the table of names and patterns, the meaning of a date's text, and the form and the paths of a checksum line. Read it in this order:
//
//	edits.go                   the list of allowed edits
//	edges.go, claims.go        what they must preserve in printed text, and in the whole date
//	document.go                walks what two documents share, and stops at each difference
//	lexer.go, position.go      the items of XML, and the open elements; with window.go, texts.go and roles.go
//	pairs.go, file.go          which files belong together, and their verdicts
//	compare.go, archive.go     a file or a member by its kind; with unpack.go and zip.go
//	seals.go                   checksum files, in a tree (tree.go) or an archive (archiveseals.go)
package verify

import (
	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// Config says what to compare, and what a person has decided.
type Config struct {
	Before, After Tree
	Jobs          int
	Hashes        bool // a [Result] has the files' SHA-256

	Lang      string
	Order     datetext.Order
	Spellings map[string]int // as in [datetext.Context]
	Named     vocabulary.NamedParts
	Fixes     func(before, after, member string) Fix // by the names of a pair; may be nil

	IsDocument func(rel string) bool
	IsSeal     func(rel string) bool // it may be a checksum file
	IsOmitted  func(rel string) bool
	OmitsAll   func(rel string) bool     // it is a directory that is left out
	IsRecord   func(name string) bool    // it is a log, a state or a report of redate's
	Namesakes  func(rel string) []string // what a file may be called under another codec
	// OtherSeals returns a message for each seal, other than a checksum file, that the change of a file has made false. It may be nil.
	OtherSeals func(before, after string) ([]string, error)
}

// Fix returns the text that a person has given for a value.
type Fix func(element, value string) (text string, found bool)

// Verdict is the last word on a file.
type Verdict string

// The verdicts.
const (
	Same       Verdict = "same" // the stored bytes are equal
	Proved     Verdict = "proved"
	Different  Verdict = "different"
	Gone       Verdict = "missing"
	Added      Verdict = "extra"
	Unreadable Verdict = "unreadable"
)

// Kind says what differs.
type Kind string

// The kinds of difference.
const (
	Bytes   Kind = "changed" // something that is no date
	Date    Kind = "date"
	Seal    Kind = "seal"
	Missing Kind = "missing"
	Extra   Kind = "extra"
)

// Difference has its place in AFTER. Line is 0 for a whole file or member.
type Difference struct {
	Member       string
	Line, Column int
	Kind         Kind
	Message      string
}

// Result is one line of the receipt.
type Result struct {
	Path    string  `json:"path"`
	Before  string  `json:"before"` // SHA-256 as stored, or empty
	After   string  `json:"after"`
	Changes int64   `json:"changes"`
	Verdict Verdict `json:"verdict"`

	Name        string       `json:"-"` // in AFTER
	Differences []Difference `json:"-"`
	Err         error        `json:"-"`
}
