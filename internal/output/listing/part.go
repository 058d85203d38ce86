package listing

import (
	"cmp"
	"fmt"
	"io"

	"github.com/redate/redate/internal/event"
)

// part is what one input adds to the listing.
type part struct {
	*Listing
	path      string
	refused   bool
	unpatched int64 // changes that a patch has to leave out
	line      []byte
	doc       document
}

// document is the one that is open.
type document struct {
	packed    bool
	unpatched int64
	source    *source // nil unless the style needs it
}

// Begin implements [event.Output].
func (l *Listing) Begin(path string) event.Part { return &part{Listing: l, path: path} }

func (*part) Takes() event.Kind { return event.Change }

func (p *part) Encode(dst io.Writer, e *event.Event) error {
	isPatch := p.style.isPatch()
	switch source := p.doc.source; {
	case e.Kind == event.Opened:
		p.doc = document{packed: e.Document.Compressed || e.Member != ""}
		if p.style.needsSource && !(isPatch && p.doc.packed) {
			p.doc.source = newSource()
			e.Document.Src = io.TeeReader(e.Document.Src, &p.doc.source.bytes)
		}
	case e.Kind == event.Change && p.omitsChanges:
	case e.Kind == event.Change && !isPatch:
		return p.add(dst, ofChange(p.path, e.Member, e.Change))
	case e.Kind == event.Change && p.doc.packed:
		p.doc.unpatched++
	case e.Kind == event.Change:
		return source.edits.add(e.Change.Splice)
	case e.Kind == event.Dropped:
		p.doc.unpatched = 0
		if source != nil {
			source.edits.Close()
		}
	case e.Kind == event.Judged:
		return p.endDocument(dst)
	case p.style.changesOnly:
	case e.Kind == event.Finding:
		return p.add(dst, ofFinding(p.path, e.Member, e.Finding))
	case e.Kind == event.Failure: // only the formats for programs have it
		p.refused, p.doc.packed = true, p.doc.packed || e.Member != ""
		return p.add(dst, ofFailure(p.path, e.Member, e.Err))
	}
	return nil
}

func (p *part) add(dst io.Writer, it item) (err error) {
	it.packed, it.source = p.doc.packed, p.doc.source
	p.line = p.style.format(append(p.line[:0], p.style.separator...), it)
	if len(p.line) > len(p.style.separator) {
		_, err = dst.Write(p.line)
	}
	return err
}

func (p *part) endDocument(dst io.Writer) (err error) {
	defer p.Close() // the part may wait long for its turn
	p.unpatched += p.doc.unpatched
	s := p.doc.source
	if s == nil {
		return nil
	}
	if p.style.isPatch() {
		err = writePatch(dst, p.path, s)
	}
	return cmp.Or(err, s.err)
}

func (p *part) Commit(text *io.SectionReader, sink event.Sink) error {
	p.failed = p.failed || p.refused
	if p.unpatched > 0 {
		sink(&event.Event{Kind: event.Warning, Path: p.path, Err: fmt.Errorf("a patch cannot reach into a compressed file or an archive, "+
			"so it lacks this file's changes (%d); diff without --unified shows them, and -w makes them", p.unpatched)})
	}
	if text.Size() == 0 {
		return nil
	}
	err := p.writeHead()
	if !p.hasItem { // each item follows a separator, which the very first must not
		_, _ = text.Seek(int64(len(p.style.separator)), io.SeekStart)
	}
	p.hasItem = true
	if err == nil {
		_, err = io.CopyBuffer(struct{ io.Writer }{p.out}, text, p.buffer[:])
	}
	return cannotWrite(err)
}

func (p *part) Close() {
	if p.doc.source != nil {
		p.doc.source.close()
	}
	p.doc = document{}
}
