// Package listing formats what check and diff print.
//
// Workers encode each input's items into a [Part] of its own. The [Listing] joins
// the parts in the order of the inputs, between the format's head and tail.
package listing

import (
	"fmt"
	"io"
)

// format appends an item's lines to dst. It may leave the item out.
type format func(dst []byte, it item) []byte

// Style is a way to print a whole listing.
type Style struct {
	head      string
	separator string                       // between items
	tail      func(successful bool) string // may be nil
	format    format                       // nil for a patch, which is made from each document's edits

	changesOnly bool                      // findings do not count
	needsSource bool                      // it looks at the documents' bytes
	filter      func(io.Writer) io.Writer // may be nil
}

// CheckFormats returns the names that [ForCheck] takes. The first is the default.
func CheckFormats() []string { return []string{"text", "json", "csv", "sarif", "github"} }

// ForCheck returns one of [CheckFormats]. The version is redate's own.
func ForCheck(name, version string) Style {
	switch name {
	case "json":
		return Style{format: jsonLine}
	case "csv":
		return Style{head: csvHeader, format: csvRow}
	case "sarif":
		return Style{head: sarifHead(version), separator: ",", tail: sarifTail, format: sarifItem, needsSource: true}
	case "github":
		return Style{format: workflowCommand, needsSource: true}
	}
	return Style{format: textLine}
}

// ForDiff shows each change in a short context. It needs rewrite.Options.Excerpts.
func ForDiff(coloured bool) Style { return Style{format: excerptLines(coloured), changesOnly: true} }

// ForPatch gives a unified diff. On a terminal, its control characters are made visible.
func ForPatch(coloured, terminal bool) Style {
	style := Style{changesOnly: true, needsSource: true}
	if coloured || terminal {
		style.filter = func(w io.Writer) io.Writer { return &patchViewer{dst: w, coloured: coloured} }
	}
	return style
}

func (s *Style) isPatch() bool { return s.format == nil }

// Listing is one run's output. Only Begin may be called concurrently.
type Listing struct {
	out   io.Writer
	style Style

	hasHead, hasItem bool
	listed, failed   bool
}

// New writes nothing yet.
func New(out io.Writer, style Style) *Listing {
	if style.filter != nil {
		out = style.filter(out)
	}
	return &Listing{out: out, style: style}
}

// Listed reports whether there was a pending change or, in a check, a finding.
func (l *Listing) Listed() bool { return l.listed }

// Append prints the part of an input that has ended well. The warning, if there
// is one, is about that input.
func (l *Listing) Append(p *Part) (warning string, err error) {
	l.listed = l.listed || p.counts.listed > 0
	l.failed = l.failed || p.refused
	if p.counts.unpatched > 0 {
		warning = fmt.Sprintf("a patch cannot reach into a compressed file or an archive, so it lacks this file's changes (%d); "+
			"diff without --unified shows them, and -w makes them", p.counts.unpatched)
	}
	if p.err != nil || p.text.Len() == 0 {
		return warning, p.err
	}
	if err := l.writeHead(); err != nil {
		return warning, err
	}
	// Each item of a part follows a separator, which the very first must not.
	var skip int64
	if !l.hasItem {
		skip = int64(len(l.style.separator))
	}
	l.hasItem = true
	text := p.text.Reader()
	if _, err := text.Seek(skip, io.SeekStart); err != nil {
		return warning, err
	}
	_, err = io.Copy(l.out, text)
	return warning, err
}

// Failed names an input that could not be read as a whole, in the formats that are meant for programs.
func (l *Listing) Failed(path string, cause error) error {
	p := l.Begin(path)
	defer p.Close()
	p.Refused("", cause)
	_, err := l.Append(p)
	return err
}

// Close ends the listing. A run that was cut short is not complete.
func (l *Listing) Close(complete bool) error {
	if err := l.writeHead(); err != nil || l.style.tail == nil {
		return err
	}
	_, err := io.WriteString(l.out, l.style.tail(complete && !l.failed))
	return err
}

func (l *Listing) writeHead() error {
	if l.hasHead || l.style.head == "" {
		return nil
	}
	l.hasHead = true
	_, err := io.WriteString(l.out, l.style.head)
	return err
}
