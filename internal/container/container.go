// Package container finds the documents in compressed files and archives, hands
// each to a job, and packs the job's edits as the input was packed.
//
// Bytes are read up a stack, and edits flow down the same stack:
//
//	input -> layer (gzip, zstd, ...) -> archive (tar, zip) -> member's layer -> job
//
// A layer takes a compression off and puts it back on. An archive adds edits of
// its own, for the sizes and checksums in its headers. formats.go lists both kinds.
package container

import (
	"io"

	"github.com/redate/redate/internal/edit"
)

// Document is one XML stream: a whole file, or a member of an archive.
type Document struct {
	Member string // empty for a whole file
	Src    io.Reader
	Edits  edit.Sink // nil when nothing is written; offsets count from the start of Src
	// Compressed says that Src is not the bytes of the file or the member, because a codec was taken off.
	Compressed bool
}

// Job is given the documents of one input, one after another, on the goroutine
// that calls [Packer.Rewrite].
type Job interface {
	// Opens reports whether a member of an archive is a document, or an archive to open.
	Opens(member string) bool
	// Edit reads a document, not necessarily to its end, and sends its edits. It
	// returns nil, a [*Refusal], or an error that ends the input.
	Edit(Document) error
	// Judged is called once for each document, before the next begins, and also
	// for one that Edit never saw. When the input ends with an error, the document
	// under way gets no verdict, and the earlier verdicts are void.
	Judged(Verdict)
	// PassedOver names an archive inside an archive that is not opened.
	PassedOver(member string)
	// Warn reports something that is no failure.
	Warn(member, message string)
}

// Refusal asks for a document to be carried over unchanged.
type Refusal struct {
	Cause error
	Sound bool // the document has no fault, so carrying it over is no failure
}

func (r *Refusal) Error() string { return r.Cause.Error() }
func (r *Refusal) Unwrap() error { return r.Cause }

// Fate is what became of a document.
type Fate uint8

// The fates.
const (
	Accepted Fate = iota
	Spared        // carried over after a Sound refusal
	Refused       // it has a fault, or a Sound refusal came too late for a Final target
)

// Verdict is the last word on a document.
type Verdict struct {
	Member string
	Fate   Fate
	Cause  error // nil if it is Accepted
	// Applied says that the job's edits are in the output, or would be if there
	// were one. That holds for an Accepted document, and for a whole file that is
	// refused after edits have gone to a Final target.
	Applied bool
}

// Source is an input.
type Source struct {
	Name  string
	Size  int64     // negative for a pipe
	First io.Reader // the first pass, which may be left before its end
	// Again gives the same bytes from the start. It is called only when First is no
	// longer read, and may be nil if the target is Final or nil.
	Again func() io.Reader
	At    io.ReaderAt // nil for a pipe
	// Guessed says that the name matched only through --include, so the input is
	// opened only if its content looks like XML or an archive.
	Guessed bool
}

// Target is where an input's new bytes go.
type Target struct {
	// Create begins the output. A second call drops what the first writer got; a
	// Final target gets none. The writer is used by one goroutine at a time.
	Create   func(from, to Codec) (io.Writer, error)
	Name     string // that the user has chosen for the output, if any; the content must be what it promises
	Codec    Codec  // empty to keep the input's
	Final    bool   // a stream: nothing can be taken back, so it is written at once, also when unchanged
	TextOnly bool   // a terminal
	InPlace  bool   // the codec must stay, and a patched stream is read back
}

// Result tells what [Packer.Rewrite] has done.
type Result struct {
	// Written says that the last writer from Create has the whole output. Otherwise
	// the output is the input's own bytes, and whatever was created must be dropped.
	Written  bool
	Edited   bool // the output has edits in it
	Archive  bool // the input is a tar or a zip, so Opens bore on it
	Unopened bool // it is Guessed, and holds no markup
}
