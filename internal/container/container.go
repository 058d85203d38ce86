// Package container finds the documents in compressed files and archives, hands
// each to a job, and packs the job's edits as the input was packed.
//
// Bytes are read up a stack, and edits flow down the same stack:
//
//	input -> layer (gzip, zstd, ...) -> archive (tar, zip) -> member's layer -> job
//
// A layer takes a compression off and puts it back on. An archive adds edits of
// its own, for the sizes and checksums in its headers. archives.go lists the archives.
package container

import (
	"io"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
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
// that calls [Rewrite].
type Job interface {
	// Opens reports whether a member of an archive is a document, or an archive to open.
	// It may also be asked early, before the members in between have come.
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

// Tap sees the members of an archive as they are stored, around the job's work on them.
type Tap interface {
	// Wants reports whether a member that the job does not open is to be read even so.
	Wants(member string) bool
	// Link reports a member that is a hard or a symbolic link to another.
	Link(member, target string)
	// Member reads data to its end, usually by calling rewrite.
	Member(member string, data *codec.Cursor, edits codec.Sink, rewrite MemberFunc) (applied bool, err error)
}

// MemberFunc is [codec.Visitor.Member] for one member.
type MemberFunc func(data *codec.Cursor, edits codec.Sink) (applied bool, err error)

// Refusal asks for a document to be carried over unchanged.
type Refusal struct {
	Cause   error
	IsValid bool // the document has no fault, so carrying it over is no failure
}

func (r *Refusal) Error() string { return r.Cause.Error() }
func (r *Refusal) Unwrap() error { return r.Cause }

// Fate is what became of a document.
type Fate uint8

// The fates.
const (
	Accepted Fate = iota
	Spared        // carried over after the refusal of a valid document
	Refused       // it has a fault, or the refusal of a valid document came too late for a Final target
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
	// IsRepeat says that an earlier pass over the input has reported it. Only a caller that repeats passes sets it.
	IsRepeat bool
}

// Result tells what [Rewrite] has done.
type Result struct {
	// Written says that the last writer from Create has the whole output. Otherwise
	// the output is the input's own bytes, and whatever was created must be dropped.
	Written  bool
	Edited   bool // the output has edits in it
	Archive  bool // the input is a tar or a zip, so Opens bore on it
	Unopened bool // it is Guessed, and holds no markup
	Cut      Cut
}
