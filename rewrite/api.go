// Package rewrite regularizes the dates in scholarly XML: months become MM and
// days DD. A value that it cannot be sure of stays as it is and becomes a [Finding].
//
// [Copy] rewrites a stream of bytes and changes no byte outside a date.
// [NewReader] gives the same bytes to read, and [NewTokenReader] applies the same
// rules to the tokens of an [xml.Decoder]. [Options.OnDate] and [ParseDate] give
// the meaning of whole dates.
//
// # The files
//
// One transformer takes the tokens of either source. The names that it knows are data in internal/vocabulary.
//
//	api.go, names.go, record.go, stats.go   what callers see; also spellings.go and reader.go
//	copy.go                                 the source for bytes; with interest.go, shortcut.go, pause.go, queue.go and splice.go
//	tokenreader.go                          the source for tokens; with tokenwindow.go
//	transformer.go, element.go              each token, and the open elements; with family.go and namespace.go
//	part.go, value.go, date.go, prose.go    a date, as its parts and its text come
//	monthday.go, season.go, medline.go      the rules for parts; also placeholder.go, named.go and fix.go
//	printed.go, nearby.go                   what readers see around a part
//	meaning.go, freetext.go, hijri.go       what a whole date says
//	iso.go, audit.go                        the rules for whole dates
//	edit.go, finding.go, cache.go           a decision, a finding, and readings that are known
//	row.go, field.go                        dates on their way to internal/catalog, which gathers the records
package rewrite

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// Revision rises whenever a release gives another result for the same input and
// options. Whoever remembers what is already done should remember this with it.
const Revision = 4

// Options selects the rules. The zero value gives the default ones.
type Options struct {
	Lang        string     // the language where no xml:lang is in force, as a BCP 47 tag
	Spellings   *Spellings // an archive's own names for months
	KeepRanges  bool       // do not move ranges and seasons from month to season
	KeepPrinted bool       // leave printed text, such as a mixed-citation's, as it is
	TidySeasons bool       // regularize the months that stand in season
	AddNumber   bool       // add APA's number attribute to month
	AddISO      bool       // add a missing iso-8601-date attribute
	Recover     bool       // go on past tags that do not nest; for Copy only
	Excerpts    bool       // fill in Change.Excerpt; for Copy only

	KeepIn           []string  // local names of elements whose inside is left as KeepPrinted leaves printed text
	SplitMedline     bool      // turn MedlineDate into Year with Season, or with Month and Day
	DropPlaceholders bool      // remove zero and empty days and months, and -00 from iso-8601-date
	Audit            bool      // report the problem of each whole date as a finding
	DateOrder        DateOrder // how to read 03/04/2021

	// These name your own parts, by patterns such as PubMonth, dc:date, pub/m, @month and got/@month.
	MonthIn, DayIn []string
	YearIn         []string // it loses the spaces and marks around it
	DateIn         []string // it becomes ISO 8601, if it says nothing else

	Force []Kind // make the changes that these findings hold back; see [ForcibleKinds]

	// The functions may be nil. They are called on the caller's goroutine.
	OnChange  func(Change)
	OnFinding func(Finding)

	// OnDate is given every date, in the order of the input. A record's dates
	// wait for its end, as its identifiers may follow them.
	OnDate func(Date)

	// OnRecord is given every article, book, chapter and record, after its dates.
	OnRecord func(Record)

	// OnSettled is called when no later Change.Splice starts before an offset in
	// the source's bytes. Only Copy calls it, also with a nil dst.
	OnSettled func(offset int64)

	// Fix is asked about each finding, with its Element and Value. It returns the
	// text that replaces the value, [FixKeep] or [FixRemove]. A text that [CheckFix] refuses,
	// or that would not mend the finding, is not used, and the finding says so.
	// It may be asked more than once about one value.
	Fix func(element, value string) (text string, found bool)
}

// FixKeep is the fix that accepts a finding: the value stays and is not reported.
const FixKeep = "keep"

// FixRemove is the fix that removes a day or a month, where its DTD lets it go.
const FixRemove = "remove"

// DateOrder says which of two numbers is the day. The zero value leaves that open.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// Validate reports a Lang in which no month names are known, an unknown
// DateOrder, a KeepIn entry that is no element name, a wrong pattern, and a kind that cannot be forced.
func (o Options) Validate() error {
	if o.DateOrder != "" && o.DateOrder != DayFirst && o.DateOrder != MonthFirst {
		return fmt.Errorf("the date order %q is unknown; give %s or %s", o.DateOrder, DayFirst, MonthFirst)
	}
	for _, kind := range o.Force {
		if !slices.Contains(ForcibleKinds(), kind) {
			return fmt.Errorf("findings of the kind %q cannot be forced; give one of %s", kind, ForcibleKinds())
		}
	}
	for _, name := range o.KeepIn {
		if name == "" || strings.ContainsAny(name, " \t\r\n<>/\"'=,*") {
			return fmt.Errorf("%q is no element name; give one such as ref-list", name)
		}
	}
	if err := o.namedParts().Check(); err != nil {
		return err
	}
	if o.Lang != "" && !datetext.KnownLanguage(o.Lang) {
		return fmt.Errorf("no month names are known for the language %q; give a tag such as pt or sr-Latn", o.Lang)
	}
	return nil
}

func (o *Options) namedParts() vocabulary.NamedParts {
	return vocabulary.NamedParts{Months: o.MonthIn, Days: o.DayIn, Years: o.YearIn, Dates: o.DateIn}
}

// Change is one edit.
type Change struct {
	tokens.Place // of the element's start tag
	Rule         Rule
	Element      string // its local name, or "@" and that of a named attribute
	Old, New     string // the value; Old is empty for an added attribute, New for a removed element
	Printed      bool   // readers see the change, in a mixed-citation for example
	InCitation   bool   // the element is inside a citation

	// Splice is the edit in the source's bytes, valid until OnChange returns.
	// Only Copy sets it.
	Splice  tokens.Splice
	Excerpt Excerpt
}

// Excerpt shows an edit as markup in UTF-8, with a little of what surrounds it.
type Excerpt struct{ Before, Old, New, After string }

// Date is one whole date. Its Text is the source's, and its meaning is what holds
// after Options.Fix and Options.DropPlaceholders. A zero field is not known.
type Date struct {
	tokens.Place // of the start tag of the element that holds it

	// The identifiers of the article or record that holds the date.
	PMID, PMCID, DOI string // the DOI is in lower case

	Element    string // the local name of the element that holds it
	Type       string // its date-type, pub-type, content-type, PubStatus, DateType or media_type
	InCitation bool   // its Scope is CitedScope
	Text       string // what the document says, with its parts joined by spaces

	Year              int       // the first valid year, even if the date has a problem
	Start, End        string    // YYYY, YYYY-MM or YYYY-MM-DD; equal for a single date
	FirstDay, LastDay time.Time // the days that Start and End cover, at midnight in UTC
	Problem           Kind

	Scope         Scope
	Role          Role
	Medium        Medium
	Journal, ISSN string // of the record: the full title where there is one, and the linking ISSN, else the first
}

// Finding is something that needs a person's judgement.
type Finding struct {
	tokens.Place // of the element's start tag
	Kind         Kind
	Element      string // its local name
	Value        string // the text concerned, cut after about 200 bytes
	Message      string
	Date         string // the text of the whole date around Value, if that says more
}

// ErrSigned is wrapped by the error that [Copy] returns when it meets an XML
// signature after it has written a change. The output then has a broken signature.
var ErrSigned = errors.New("an XML signature follows dates that are already rewritten")
