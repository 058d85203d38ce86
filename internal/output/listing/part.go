package listing

import (
	"cmp"
	"io"

	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/rewrite"
)

// Part is what one input adds to the listing. It waits in a spool for its turn.
type Part struct {
	style   *Style
	path    string
	text    spool.Buffer
	counts  counts
	refused bool
	err     error // the first failure of a spool
	line    []byte

	doc document
}

type counts struct {
	listed    int64 // changes and findings
	unpatched int64 // changes that a patch has to leave out
}

// document is the one that is open.
type document struct {
	member string
	packed bool
	source *source // nil unless the style needs it

	// The part as it was before the document.
	textBefore   int64
	countsBefore counts
}

// Begin starts the part for an input.
func (l *Listing) Begin(path string) *Part {
	return &Part{style: &l.style, path: path, text: spool.Buffer{Limit: 64 << 10}}
}

// Open starts a document. The rules must read it through the reader that Open returns.
func (p *Part) Open(member string, compressed bool, src io.Reader) io.Reader {
	p.closeSource()
	p.doc = document{member: member, packed: compressed || member != "", textBefore: p.text.Len(), countsBefore: p.counts}
	if !p.style.needsSource || p.style.isPatch() && p.doc.packed {
		return src
	}
	p.doc.source = newSource()
	return io.TeeReader(src, &p.doc.source.bytes)
}

// Change lists a pending change of the open document.
func (p *Part) Change(c rewrite.Change) {
	p.counts.listed++
	switch {
	case !p.style.isPatch():
		p.add(ofChange(p.path, p.doc.member, c), p.doc)
	case p.doc.packed:
		p.counts.unpatched++
	default:
		p.err = cmp.Or(p.err, p.doc.source.edits.add(c.Splice))
	}
}

// Finding lists a finding of the open document.
func (p *Part) Finding(f rewrite.Finding) {
	if !p.style.changesOnly {
		p.counts.listed++
		p.add(ofFinding(p.path, p.doc.member, f), p.doc)
	}
}

// Drop takes back what the open document has listed so far.
func (p *Part) Drop() {
	p.text.Truncate(p.doc.textBefore)
	p.counts = p.doc.countsBefore
	if p.doc.source != nil {
		p.doc.source.edits.Close()
	}
}

// End ends the open document. After an error the part is of no use.
func (p *Part) End() error {
	if s := p.doc.source; s != nil {
		if p.style.isPatch() && p.err == nil {
			p.err = writePatch(&p.text, p.path, s)
		}
		p.err = cmp.Or(p.err, s.err)
	}
	p.closeSource() // the part may wait long for its turn
	return p.err
}

// Refused names a document that could not be read, in the formats that are meant
// for programs. It may be the open one, or one that never was opened.
func (p *Part) Refused(member string, cause error) {
	p.refused = true
	if p.style.changesOnly {
		return
	}
	doc := p.doc
	if doc.member != member {
		doc = document{member: member, packed: member != ""}
	}
	p.add(ofFailure(p.path, member, cause), doc)
}

func (p *Part) add(it item, doc document) {
	if p.err != nil {
		return
	}
	it.packed, it.source = doc.packed, doc.source
	p.line = p.style.format(append(p.line[:0], p.style.separator...), it)
	if len(p.line) > len(p.style.separator) {
		_, p.err = p.text.Write(p.line)
	}
}

// Close frees the part's spools.
func (p *Part) Close() {
	p.closeSource()
	p.text.Close()
}

func (p *Part) closeSource() {
	if p.doc.source != nil {
		p.doc.source.close()
		p.doc.source = nil
	}
}
