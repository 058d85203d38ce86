// Package vocabulary is what redate knows of XML vocabularies, as data. No other package tests an element's name.
//
// Each vocabulary is one file, such as pubmed.go, that registers a [Vocabulary]. The other files are:
//
//	vocabulary.go, reading.go   the terms in which that data is written
//	value.go                    how a reading finds a value in a longer text
//	signs.go                    which family of DTDs a document belongs to
//	pattern.go                  the patterns, which users write too
//	table.go, match.go          all of it by element name, with a user's named parts
package vocabulary

// Vocabulary is the data of one.
type Vocabulary struct {
	// DTDs and Namespaces tell its documents from others, where the rules may change their structure.
	DTDs, Namespaces []Sign
	// Elements are those that the rules know.
	Elements []Element

	// Readings say where its records, identifiers and dates stand, for the table of dates.
	Readings []Reading
	// Inside is the patterns of the elements to which its readings are kept. If it is empty, they apply everywhere.
	// Such an element counts only outside all works, and outside the documents of known families.
	// In it, the readings that apply everywhere are left for the elements that fit none of its own.
	Inside string

	// TypeAttrs give the type of a date, and the first counts. Types says what their values mean, by lists of values in lower case.
	// KindAttrs have such values too, but are not shown as the type. Of the values of MediumAttrs, only the medium counts.
	TypeAttrs, KindAttrs, MediumAttrs []string
	Types                             map[string]Marks
}

var all []*Vocabulary

func register(v Vocabulary) { all = append(all, &v) }

// Element is what the rules know of one name, in any namespace.
type Element struct {
	Name string // any letter case matches, unless the role has ExactCase
	Part Part
	Role Role

	// The families whose DTDs allow each structural change in this element.
	ISO    Family // it may carry iso-8601-date
	Season Family // a season may stand in place of its month
	Sparse Family // it may lack a day, or a day and a month
	Split  Family // a year and further parts may stand in place of its Medline part

	Sign Family // the name alone tells of this family
	// Version reads its attribute dtd-version, where that differs from the usual way.
	Version func(string) Family
	// NeedsAllParts reports a date of some type in which a profile's validator wants a day and a month. It may be nil.
	NeedsAllParts func(p Profile, dateType string) bool
}

// Role is what an element's name means in every vocabulary.
type Role uint32

// The roles.
const (
	Printed     Role = 1 << iota // readers see its inside as typed
	Inline                       // it leaves printed text as a reader sees it
	Citation                     // it cites a work, in any language
	Cited                        // the dates in it are of another work
	DateOfCited                  // it counts as standing in a citation, wherever it is
	Holder                       // it holds one date, as parts or as free text
	Checked                      // its iso-8601-date is checked without an audit
	Prose                        // so is its free text
	OneMonth                     // a second month in it is a finding
	NoText                       // its DTD allows only elements in it
	DayFirst                     // its DTD puts the day before the month
	DayLast                      // its DTD puts the day and the time after the month
	Document                     // it is a whole document, even inside a wrapper
	Article                      // it may name a profile and its type
	History                      // its dates are steps in the life of one article
	Signature                    // in the namespace of XML signatures
	ExactCase                    // see Element.Name
	Named                        // a user has named it as a part, or as a whole date
	WholeDate                    // and it is such a date
)

// Is reports whether r has any of some roles.
func (r Role) Is(other Role) bool { return r&other != 0 }

// Part says which part of a date an element is.
type Part uint8

// The parts.
const (
	NoPart Part = iota
	Day
	Month
	Season
	Year
	Medline // free text in place of all others
	Era
	Time
	Parts // how many there are

	// Whole is what a user names as a whole date.
	Whole = Parts
)

// Name returns the name of a part's element, as JATS has it.
func (p Part) Name() string { return partNames[p] }
