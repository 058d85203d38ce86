package rewrite

import (
	"encoding/xml"
	"slices"

	"github.com/redate/redate/tokens"
)

// NewTokenReader returns a reader of src's tokens with their dates regularized.
// Pass it to [xml.NewTokenDecoder] to unmarshal regular dates.
//
// A decoder of tokens has no bytes, so it leaves every field with the tag
// ",innerxml" empty, and gives no error. To keep the markup in a title or an
// abstract, use [NewReader].
//
// Changes and findings have places if src is an [*xml.Decoder]. Tokens are no
// copy of the source's bytes, so an XML signature does not stop the rewrite.
func NewTokenReader(src xml.TokenReader, options Options) xml.TokenReader {
	r := &tokenReader{tokenWindow: tokenWindow{src: src}}
	r.decoder, _ = src.(*xml.Decoder)
	r.reset(options, r)
	r.classOf = r.table.ClassOf
	return r
}

// tokenReader drives the transformer from an xml.TokenReader, and carries out
// its edits on the tokens that it holds back.
type tokenReader struct {
	transformer
	tokenWindow
	err error

	buffered []slot // buffered[0] is at position base
	base     int64
	bytes    int // roughly, in buffered
}

// slot is what has become of one token of the source.
type slot struct {
	tokens []xml.Token
	bytes  int
}

func (r *tokenReader) locate(*node)              {} // start has given every element its place
func (r *tokenReader) report(_ int64, f Finding) { r.deliverFinding(f) }

func (r *tokenReader) Token() (xml.Token, error) {
	for {
		switch {
		case len(r.buffered) == 0 && r.err != nil:
			return nil, r.err
		case len(r.buffered) == 0 || r.err == nil && r.base >= r.pin():
			progressed := r.pull()
			if r.err != nil {
				r.releaseFindings(0, "")
			}
			if r.err != nil && r.options.wantsRows() {
				r.rows.Flush()
			}
			if !progressed {
				return nil, nil
			}
		case len(r.buffered[0].tokens) == 0:
			r.bytes -= r.buffered[0].bytes
			r.buffered, r.base = r.buffered[1:], r.base+1
		default:
			first := &r.buffered[0]
			token := first.tokens[0]
			first.tokens = first.tokens[1:]
			return token, nil
		}
	}
}

// pull reads one token. It returns false if the source had neither a token nor an error.
func (r *tokenReader) pull() bool {
	position := r.base + int64(len(r.buffered))
	r.forgetBefore(position)
	token, place, found := r.tokenAt(position)
	if !found {
		r.err = r.srcErr
		return r.err != nil
	}
	span, size := tokens.Span{Start: position, End: position + 1}, sizeOf(token)
	r.buffered = append(r.buffered, slot{[]xml.Token{xml.CopyToken(token)}, size})
	switch token := token.(type) {
	case xml.StartElement:
		r.start(token, r.table.ClassOf(token.Name.Local), span, place)
	case xml.EndElement:
		r.end(span)
	case xml.CharData:
		r.charData(token)
	case xml.Directive:
		r.directive(token)
	default:
		r.noteMarkup()
	}
	r.bytes += size
	if r.refusal != nil {
		r.err = r.refusal
	} else if r.bytes > maxPinned && r.pin() != noPin {
		r.err = &tokens.Error{Place: place, Reason: dateTooLong}
	}
	return true
}

func sizeOf(token xml.Token) int {
	size := 64
	switch token := token.(type) {
	case xml.StartElement:
		for _, a := range token.Attr {
			size += 64 + len(a.Value)
		}
	case xml.CharData:
		size += len(token)
	case xml.Comment:
		size += len(token)
	case xml.ProcInst:
		size += len(token.Inst)
	}
	return size
}

func (r *tokenReader) edit(e *edit) {
	lead, trail := e.spill(runesOf(e.old))
	first := &r.buffered[e.start.Start-r.base]
	at := slices.IndexFunc(first.tokens, func(t xml.Token) bool { _, isStart := t.(xml.StartElement); return isStart })
	start := first.tokens[at].(xml.StartElement)
	if e.attr != nil {
		start.Attr = withAttr(start.Attr, *e.attr, e.text)
		r.announce(e.textChange())
		return
	}
	if len(lead) > 0 && !e.isJoint(lead) { // as Copy does
		r.announce(e.textChange())
	}
	if e.attrRule != "" {
		start.Attr = withAttr(start.Attr, xml.Name{Local: e.attrName}, e.attrValue)
		if !e.isJoint(lead) {
			r.announce(e.attrChange())
		}
	}
	if e.rename != "" {
		start.Name.Local = e.rename
	}
	first.tokens[at] = start
	if e.rule == "" {
		return
	}
	r.announce(e.textChange())
	if !e.keepText {
		for i := e.start.End; i < e.end.Start; i++ {
			r.buffered[i-r.base].tokens = nil
		}
		first.tokens = append(first.tokens, xml.CharData(e.text))
	}
	last := &r.buffered[e.end.Start-r.base]
	last.tokens[0] = start.End()
	if len(lead) > 0 {
		first.tokens = slices.Insert(first.tokens, 0, xml.Token(xml.CharData(lead)))
	}
	if len(trail) > 0 {
		last.tokens = append(last.tokens, xml.CharData(trail))
	}
	for _, next := range e.siblings {
		name := xml.Name{Space: start.Name.Space, Local: next.local}
		last.tokens = append(last.tokens, xml.StartElement{Name: name}, xml.CharData(next.text), xml.EndElement{Name: name})
	}
	if e.remove {
		first.tokens, last.tokens = nil, nil
	}
}

// withAttr sets the last attribute of a name, or adds one.
func withAttr(attrs []xml.Attr, name xml.Name, value string) []xml.Attr {
	for i := len(attrs) - 1; i >= 0; i-- {
		if attrs[i].Name == name {
			attrs[i].Value = value
			return attrs
		}
	}
	return append(attrs, xml.Attr{Name: name, Value: value})
}

func (r *tokenReader) announce(s summary) {
	var change Change
	s.fill(&change)
	r.deliverChange(&change)
}
