// Package bulk does the whole job of the redate command: it regularizes the
// dates in streams, files, trees and buckets, through their compression and
// their archives, on all cores. An output file appears whole or not at all.
package bulk

import (
	"errors"
	"io"

	"github.com/redate/redate/rewrite"
)

// Job says what to read, where the result goes, and which callbacks to call.
type Job struct {
	// Paths names files, directories and s3:// URLs. Src is a stream, which is
	// read if there are no paths, and for the path "-".
	Paths []string
	Src   io.Reader

	// At most one of these is set. With none, nothing is written, and the
	// changes are those that a rewrite would make.
	Dst     io.Writer // takes the result of a single input
	Output  string    // a file, or a directory or s3:// prefix that mirrors the inputs
	InPlace bool      // each file that has something to change is replaced

	// Rules must leave its On functions nil. Its Fix is called from many goroutines.
	Rules rewrite.Options

	Include, Exclude, Omit, Only []string // one glob each, as for the flags of these names
	Compress                     string   // "none", "gzip" or "zstd"; empty to keep each input's
	Log                          string   // a file to which every change is appended, for "redate undo"
	Workers                      int      // 0 for one on each core

	// These are the flags of the same names.
	State, BackupDir         string
	DryRun, Delete, Relative bool
	Level                    int
	Shard                    Shard
	S3                       S3Options

	// The callbacks may be nil. They are called one at a time, on any goroutine,
	// and may keep their arguments.
	//
	// An input's changes and findings, and then its dates and its records, come when its output
	// is in place; until then they wait in a temporary file. Nothing is reported of
	// a document that is carried over, or of an input that fails. If nothing is
	// written, the inputs come in their order.
	OnChange  func(Source, rewrite.Change)
	OnFinding func(Source, rewrite.Finding)
	OnDate    func(Source, rewrite.Date)
	OnRecord  func(Source, rewrite.Record)

	// OnError is called for each document and file that could not be done. A fault
	// in the XML wraps a *tokens.Error, which has its place.
	OnError   func(Source, error)
	OnWarning func(Source, string)
	// OnDryRun is called for each action that a dry run leaves out: "would write", "would replace" or "would delete".
	OnDryRun func(step, name string)
}

// Shard is one part of a split job, counted from zero. The zero value is the whole job.
type Shard struct{ Part, Parts int }

// S3Options are the flags that begin with --s3-.
type S3Options struct {
	Endpoint, Profile                      string
	Anonymous, RequesterPays, InstanceRole bool
	OutputEndpoint, OutputProfile          string
}

// Source names a document.
type Source struct {
	Path   string // as it was given or found; "<stdin>" for Job.Src
	Member string // in an archive, or empty
}

// Summary counts what a run has done.
type Summary struct {
	rewrite.Stats
	Files struct {
		Changed, Unchanged int64
		Copied             int64 // into Output, without being opened
		Skipped            int64 // done already, by the state
		Failed             int64
		Deleted            int64 // outputs whose input is gone
	}
	Documents struct {
		Read    int64
		Changed int64
		Refused int64 // carried over because of a fault
	}
}

// ErrIncomplete is wrapped by the error of a run that has done all its inputs
// but for some documents or files. That error names the first of them.
var ErrIncomplete = errors.New("not every input could be done")
