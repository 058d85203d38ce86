package worker

import (
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
)

// Handler does the work on documents, and receives the results.
type Handler interface {
	// Begin is called from many goroutines.
	Begin(Input) Task
	// Sync makes what tasks have staged durable. It is called from many goroutines.
	Sync() error
	// Finished is called for each input. Its calls and Task.End's come one at a time.
	Finished(Result)
}

// Input is a file that is about to be read.
type Input struct {
	Name    string                   // as the user knows it
	Path    string                   // absolute and without links
	Tree    string                   // the same for the directory that the user has named, if it was found in one
	Output  string                   // where its result goes, if that is another file
	Selects func(member string) bool // by the name rules and the globs
}

// Task is the work on one input. Its methods are called one at a time.
type Task interface {
	// Run makes the output, usually by one call of [Transfer.Rewrite].
	Run(*Transfer) error
	// Stage is called once the output is complete. The output is published only
	// after Stage and then Handler.Sync have succeeded.
	Stage(Staged) error
	// End comes last, just before Handler.Finished.
	End(Result)
}

// Job is what a task gives to [Transfer.Rewrite].
type Job = fixity.Job

// Staged is what is known of an input only when its output is complete.
type Staged struct {
	Backup        string         // where its old bytes are kept, or empty
	Before, After storage.Digest // of its bytes as they are stored, if there is a backup
	Checksums     []fixity.Sum   // that are replaced
}

// Outcome is what became of an input.
type Outcome uint8

// The outcomes.
const (
	Unchanged Outcome = iota // read, with nothing to change
	Rewritten                // never where nothing is written
	Copied                   // no document, and copied to the output
	Skipped                  // done already, by the state
	Ignored                  // left out; Err says why
	Failed                   // Err says why
)

// Result reports on one input.
type Result struct {
	Name    string
	Outcome Outcome
	Err     error
	// Published says that the output has its name. A later step may have failed even so.
	Published bool
}
