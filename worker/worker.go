// Package worker runs a handler over the documents in files, trees, archives
// and buckets, on a pool of goroutines, and publishes each output whole or not
// at all. It knows nothing of dates.
//
// It is a front for the pool that the redate command runs on, for programs with a
// rewrite of their own. Programs that want regular dates use package rewrite/bulk.
package worker

import (
	"io"
	"iter"

	"github.com/redate/redate/internal/flock"
	"github.com/redate/redate/worker/internal/container"
	"github.com/redate/redate/worker/internal/storage"
)

// Mode says where the results go.
type Mode uint8

// The modes.
const (
	Inspect  Mode = iota // nowhere; inputs end in their order
	ToStream             // to Config.Stdout
	ToOutput             // to Config.Output
	InPlace              // over the inputs
)

// Stdin is the path that stands for Config.Stdin.
const Stdin = "-"

// Config describes a run.
type Config struct {
	Mode   Mode
	Paths  []string                 // files, directories, s3:// URLs or [Stdin]
	Listed iter.Seq2[string, error] // more of them, read as the run goes, and to their end before an output replaces a file; may be nil
	Output string

	Stdin    io.Reader
	Stdout   io.Writer
	TextOnly bool // Stdout must not get compressed bytes

	Include, Exclude []string // globs
	Part, Parts      int      // do one part of a split job, counted from zero; Parts may be 0

	Jobs     int   // at least 1
	Compress Codec // empty to keep each input's
	Level    int   // 0 to patch gzip, and for another codec's default
	S3       S3Options
}

type (
	// Codec is "none", "gzip" or "zstd".
	Codec = container.Codec
	// S3Options is what the AWS_* variables do not say.
	S3Options = storage.S3Options
	// Document is one XML stream: a whole file, or a member of an archive.
	Document = container.Document
	// Refusal is the error by which a [Job] has a document carried over unchanged.
	Refusal = container.Refusal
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
	// Finished is called for each input, one call at a time.
	Finished(Result)
}

// Input is a file that is about to be opened.
type Input struct {
	Name    string                   // as the user knows it
	Path    string                   // absolute and without links
	Output  string                   // where its result goes, under ToOutput
	Selects func(member string) bool // by the name rules and the globs
}

// Job is given the documents of one input. Its methods are called one at a time.
type Job interface {
	container.Visitor
	// Stage is called once the output is complete. It is published only after
	// Stage and then Handler.Sync have succeeded.
	Stage() error
	// End comes last, just before Handler.Finished.
	End(Result)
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
	Failed                   // it has no output; Err says why
)

// Result reports on one input.
type Result struct {
	Name    string
	Outcome Outcome
	Err     error
}

// Digest stands for a name or for a condition of files.
type Digest [16]byte

// Ledger remembers finished inputs. Its methods are called from many goroutines.
type Ledger interface {
	Lookup(input Digest) (condition Digest, found bool)
	Record(input, condition Digest)
}
