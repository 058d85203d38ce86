// Package container holds types that package worker exports by alias. A type's
// package is part of its identity, so they stay here for released programs.
package container

import (
	"io"

	"github.com/redate/redate/internal/container"
)

// Codec is a compression format. The zero value stands for "as the input has it".
type Codec string

// Writable reports whether output can be compressed with c.
func (c Codec) Writable() bool { return container.Codec(c).Writable() }

// For returns the codec of the output, when c is asked for and the input has in.
func (c Codec) For(in Codec) Codec { return Codec(container.Codec(c).For(container.Codec(in))) }

// Document is one XML stream: a whole file, or a member of an archive.
type Document struct {
	Member string // empty for a whole file
	Src    io.Reader
	Dst    io.Writer // nil when nothing is written
	// Changing must be called before a byte that differs from Src goes to Dst.
	Changing func()
}

// Visitor is given the documents of one input, one after another.
type Visitor interface {
	// Opens reports whether a member of an archive is a document.
	Opens(member string) bool
	// Rewrite copies a document with its changes. After a [*Refusal], what it
	// wrote is dropped where that can be done. Any other error ends the input.
	Rewrite(Document) error
	// Refused reports a document that is carried over because of a fault.
	Refused(member string, cause error)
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
