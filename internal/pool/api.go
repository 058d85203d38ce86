// Package pool runs a handler over the documents in files, trees, archives and
// buckets, on an errgroup of workers. It knows nothing of dates.
//
// An input goes through three stages, each a value of its own:
//
//	planner   finds it, and asks the destination for its output's name:  an item
//	transfer  reads it, and writes the job's edits to a temporary file:  a draft
//	committer makes drafts durable in batches, and gives them their names
package pool

import (
	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
)

type (
	// Document is one XML stream: a whole file, or a member of an archive.
	Document = container.Document
	// Verdict is what became of a document.
	Verdict = container.Verdict
	// Refusal is the error by which a [Job] has a document carried over unchanged.
	Refusal = container.Refusal
	// Notice tells of a stale checksum file, an output without an input, or a step of a dry run.
	Notice = destination.Notice
)

// ErrLocked is wrapped by the error for an input that another run is rewriting in place.
var ErrLocked = flock.ErrHeld

// Handler does the work on documents, and hears of the results.
type Handler interface {
	// Begin is called from many goroutines.
	Begin(Input) Job
	// Sync makes what jobs have staged durable. It is called from many goroutines.
	Sync() error
	// Progress counts bytes of input. It is called from many goroutines.
	Progress(bytes int64)
	// Finished is called for each input. Its calls, Noted's and Job.End's come one at a time.
	Finished(Result)
	Noted(Notice)
}

// Input is a file that is about to be read.
type Input struct {
	Name    string                   // as the user knows it
	Path    string                   // absolute and without links
	Tree    string                   // the same for the directory that the user has named, if it was found in one
	Output  string                   // where its result goes, if that is another file
	InPlace bool                     // its result replaces it
	Selects func(member string) bool // by the name rules and the globs
}

// Job is given the documents of one input. Its methods are called one at a time.
type Job interface {
	container.Job
	// Stage is called once the output is complete, except in a dry run. The output
	// is published only after Stage and then Handler.Sync have succeeded.
	Stage(Staged) error
	// End comes last, just before Handler.Finished.
	End(Result)
}

// Restorer is a job that may know of a file with the very bytes that its edits stand for.
type Restorer interface {
	// HasBackups reports whether it is worth asking for a Replacement.
	HasBackups() bool
	// Replacement is asked before any document is read. If it finds a file, none is.
	Replacement(current Digest) (path string, content Digest, found bool)
	// Original is asked after the last verdict, with the digest of the input as it is stored.
	Original(current Digest) (path string, content Digest, found bool)
}

// Staged is what is known of an input only when its output is complete.
type Staged struct {
	Backup        string       // where its old bytes are kept, or empty
	Before, After Digest       // of its bytes as they are stored, if there is a backup
	Checksums     []fixity.Sum // that are replaced
}

// Outcome is what became of an input.
type Outcome uint8

// The outcomes.
const (
	Unchanged Outcome = iota // read, with nothing to change
	Rewritten                // under Inspect, never
	Copied                   // no document, and copied to the output
	Skipped                  // done already, by the ledger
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

// Digest is an XXH3-128 hash.
type Digest [16]byte

// Ledger remembers finished inputs. Its methods are called from many goroutines.
type Ledger interface {
	Lookup(input Digest) (Memo, bool)
	Record(input Digest, memo Memo)
}

// Memo is what a ledger holds of one input.
type Memo struct {
	Condition Digest // of its files, and of the options that bear on it
	Checksums []byte // what a mirror's checksum lists say of it; mostly empty
}
