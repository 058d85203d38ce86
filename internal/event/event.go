// Package event carries what happens in a run. A [Sink] receives only what really
// happened, so what a document yields first waits in a [Spool].
package event

import (
	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

// Kind says what an event is about, and which of its fields are set.
type Kind uint8

// The events of one document come in this order. They go into a [Spool].
const (
	Opened Kind = iota // Document is set, and may be given other readers
	Change             // these four have a field of their name
	Finding
	Date
	Record
	Dropped // the document's edits are not applied, so its events so far are void; see KeepsDates
	Judged  // it is over

	// These go to the sink at once. A Failure goes into the spools too.
	Failure // Err says why a document, an input or, if Path is empty, the run could not be done
	Warning // Err says what is amiss
	Notice
	Difference // that verify has found; Finding is set
)

// Event is one thing that has happened. It is valid only during the call that is given it.
type Event struct {
	Kind         Kind
	Path, Member string

	Document   *container.Document
	Change     rewrite.Change
	Finding    rewrite.Finding
	Date       rewrite.Date
	Record     rewrite.Record
	KeepsDates bool // the document has no fault, so its dates still count
	Err        error
	Notice     storage.Notice
}

// Sink receives events.
type Sink func(*Event)
