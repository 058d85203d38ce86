package vocabulary

// Reading says what the elements or the attributes at some patterns tell of records and their dates. All that fit an element apply, in their order.
type Reading struct {
	At     string // patterns, with spaces between them
	Family Family // if it is set, the element must be of such a family

	Record  Record
	IsKnown bool // it tells that its record's vocabulary is read, though that gets no structural change
	IsCited bool // what is in it is about another work

	Marks       Marks  // of its date, unless its attributes say otherwise
	PassesMarks bool   // they are those of the dates in it too
	TypeAttr    string // an attribute that gives its date's type, by Vocabulary.Types
	NeedsType   bool   // it is a date only if that type names an event that the table knows
	Model       Marks  // of those dates in its record that have ByModel

	Field      Field
	Rank       uint8  // of several journals or ISSNs, the first of the lowest rank counts
	IsDirect   bool   // the pattern's first element must be a child of the record's
	Scheme     string // of an identifier: pmid, pmcid or doi
	SchemeAttr string // an attribute that names the scheme, and outranks Scheme
	// Value returns the field's value in a text, or "" if the text has none. If it is nil, the value is the whole text.
	Value func(text string) string
}

// Record says how an element has identifiers and dates of its own.
type Record uint32

// The traits of a record.
const (
	Own         Record = 1 << iota // it is a record
	Lone                           // it is one if no other is around it
	Apart                          // it never has the identifiers of the record around it
	Issue                          // its dates are an issue's
	Shelf                          // it is no work, but holds an issue or a volume with its works
	Volume                         // on a shelf, its dates and its ISSN are those of the works beside it
	Event                          // it is a version of its record if it has an identifier
	NoRow                          // it is no article, book or chapter
	Wrapper                        // it is one record with the article in it
	Envelope                       // it is a work only if it holds none
	Chapter                        // it is a work even without an identifier
	InBook                         // without a date of publication, it has that of the record around it
	Nested                         // it is part of another work
	Deleted                        // it is the notice that a record is gone
	Preprint                       // the date of a preprint in it is its own
	NeedsSign                      // its name is a common one, so it is a record only if a reading with IsKnown fits inside it
	TypedByName                    // its element's name is its type
)

// Is reports whether r has any of some traits.
func (r Record) Is(other Record) bool { return r&other != 0 }

// Field is what a text is. It is about the innermost record, unless it is a date.
type Field uint8

// The fields.
const (
	NoField Field = iota
	Identifier
	Version // of the PMID, which must follow it
	Journal
	ISSN
	Type         // several are joined
	AheadOfPrint // the record has no issue yet
	Period       // the months or the season of the next Date
	Date         // in text, or in the attributes of DateAttrs. Of an element's readings, the first that finds one counts.
)

// DateAttrs hold the day, the month and the year of a Date field: those of one date, of a start and of an end.
var DateAttrs = []string{"day", "month", "year", "start_day", "start_month", "start_year", "end_day", "end_month", "end_year"}

// Marks is what names and attributes say of a date. Each field may be empty.
type Marks struct {
	Scope    Scope
	Occasion Occasion
	Medium   Medium
	// ByModel says that the date is the record's own and its issue's at once. The record's Reading.Model then adds to it.
	ByModel bool
}

// Or fills the empty fields from other.
func (m Marks) Or(other Marks) Marks {
	if m == (Marks{}) { // as most are
		return other
	}
	if m.Scope == NoScope {
		m.Scope = other.Scope
	}
	if m.Occasion == NoOccasion {
		m.Occasion = other.Occasion
	}
	if m.Medium == NoMedium {
		m.Medium = other.Medium
	}
	m.ByModel = m.ByModel || other.ByModel
	return m
}

// Scope says whose date it is.
type Scope uint8

// The scopes.
const (
	NoScope Scope = iota
	OfRecord
	OfIssue
	OfPart
	OfVersion
	OfCited
)

// Occasion says what a date marks.
type Occasion uint8

// The occasions.
const (
	NoOccasion Occasion = iota
	Published
	Received
	Revised
	Accepted
	Retracted
	Indexed
	Accessed
	Conference
	Other
)

// Medium is where a work was published.
type Medium uint8

// The media.
const (
	NoMedium Medium = iota
	Print
	Electronic
)

// The commonest marks.
var (
	published = Marks{Occasion: Published}
	online    = Marks{Occasion: Published, Medium: Electronic}
	printed   = Marks{Occasion: Published, Medium: Print}
	ofIssue   = Marks{Scope: OfIssue, Occasion: Published}
)
