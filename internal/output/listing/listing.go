// Package listing formats what check and diff print.
//
// Workers encode each input's items into a part of its own. The [Listing] joins
// the parts in the order of the inputs, between the format's head and tail.
package listing

import (
	"fmt"
	"io"
)

// format appends an item's lines to dst. It may leave the item out.
type format func(dst []byte, it item) []byte

// style is a way to print a whole listing.
type style struct {
	head      string
	separator string                       // between items
	tail      func(successful bool) string // may be nil
	format    format                       // nil for a patch, which is made from each document's edits

	changesOnly bool // findings do not count
	needsSource bool // it looks at the documents' bytes
}

// CheckFormats returns the names that Options.Format takes. The first is the default.
func CheckFormats() []string { return []string{"text", "json", "csv", "sarif", "github"} }

func (s *style) isPatch() bool { return s.format == nil }

// Options says what a listing is like.
type Options struct {
	Format       string // for check; one of [CheckFormats]
	Diff         bool   // each change in a short context, which needs rewrite.Options.Excerpts
	Unified      bool   // with Diff, a patch
	Coloured     bool
	OmitsChanges bool
	IsTerminal   bool   // control characters in a patch are made visible
	Version      string // redate's own
}

func (o Options) style() style {
	switch {
	case o.Unified:
		return style{changesOnly: true, needsSource: true}
	case o.Diff:
		return style{format: excerptLines(o.Coloured), changesOnly: true}
	case o.Format == "json":
		return style{format: jsonLine}
	case o.Format == "csv":
		return style{head: csvHeader, format: csvRow}
	case o.Format == "sarif":
		return style{head: sarifHead(o.Version), separator: ",", tail: sarifTail, format: sarifItem, needsSource: true}
	case o.Format == "github":
		return style{format: workflowCommand, needsSource: true}
	}
	return style{format: textLine}
}

// Listing is the [event.Output] of check and diff.
type Listing struct {
	out          io.Writer
	style        style
	omitsChanges bool

	hasHead, hasItem bool
	failed           bool
	buffer           [32 << 10]byte
}

// New writes nothing yet.
func New(out io.Writer, o Options) *Listing {
	if o.Unified && (o.Coloured || o.IsTerminal) {
		out = &patchViewer{dst: out, coloured: o.Coloured}
	}
	return &Listing{out: out, style: o.style(), omitsChanges: o.OmitsChanges}
}

func cannotWrite(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write the listing: %w", err)
	}
	return nil
}

// Close ends the listing. A run that was cut short is not complete.
func (l *Listing) Close(complete bool) error {
	if err := l.writeHead(); err != nil || l.style.tail == nil {
		return cannotWrite(err)
	}
	_, err := io.WriteString(l.out, l.style.tail(complete && !l.failed))
	return cannotWrite(err)
}

func (l *Listing) writeHead() error {
	if l.hasHead || l.style.head == "" {
		return nil
	}
	l.hasHead = true
	_, err := io.WriteString(l.out, l.style.head)
	return err
}
