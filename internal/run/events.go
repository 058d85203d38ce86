// Package run applies the date rules to the documents that the pool finds. It
// prints nothing: it keeps the account and the log, and tells the rest as events.
//
// What a document yields counts only after its verdict, and what an input yields
// only once that input has ended well.
package run

import (
	"io"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/rewrite"
)

// Events is where a run tells what happens. Every field may be nil.
type Events struct {
	// Feed is given the changes, findings and dates.
	Feed Feed
	// Progress counts bytes of input. It is called from many goroutines.
	Progress func(bytes int64)
	// Notice is given the pool's notices. If it is nil, a stale checksum file is a Warning.
	Notice func(pool.Notice)

	// The functions below, Feed.Failed and Observer.Publish are called one at a time.

	// Error tells of a document or a file that could not be done.
	Error func(path, member string, cause error)
	// Warning tells of something that is no failure.
	Warning func(path, member, message string)
}

// Feed makes something of a run's changes, findings or dates, such as a listing or a table.
type Feed interface {
	// WantsDates reports whether observers need dates, which cost time.
	WantsDates() bool
	// Begin starts an input. It is called from many goroutines.
	Begin(path string) Observer
	// Failed names an input that could not be done. An error ends the run.
	Failed(path string, cause error) error
}

// Observer follows the documents of one input, and holds what they yield until Publish.
type Observer interface {
	// Open starts a document, and returns the reader that the rules must read.
	Open(doc container.Document) io.Reader
	Change(rewrite.Change)
	Finding(rewrite.Finding)
	Date(rewrite.Date)
	// DropEdits takes back the open document's changes and findings.
	DropEdits()
	// DropDates takes back its dates.
	DropDates()
	// Refused names a document that could not be read. It may never have been opened.
	Refused(member string, cause error)
	// End ends the open document. An error fails the input.
	End() error
	// Publish is called if the input has ended well. An error ends the run.
	Publish() error
	// Close always comes last.
	Close()
}
