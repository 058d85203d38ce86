package tokens

import (
	"encoding/xml"
)

// builder is the memory that the current token's slices point into.
type builder struct {
	attrs []xml.Attr
	chars []byte
}

// StartElement returns the current [Start] token. Its Attr is valid until the next call.
func (s *Scanner) StartElement() xml.StartElement {
	top := s.open.shown - 1
	tag, i := s.open.tag(top, s.buf), 1+int(s.open.frames[top].nameLen)
	known := s.innermost
	if s.open.shown < s.showTo || known == nil {
		known = s.names.lookup(tag[1:i], s.interest)
	}
	s.class = known.class
	return xml.StartElement{Name: known.name, Attr: s.wantedAttrs(tag, i)}
}

// wantedAttrs reads the attributes of a start tag whose name ends at i.
func (s *Scanner) wantedAttrs(tag []byte, i int) []xml.Attr {
	if i+1 == len(tag) {
		return nil
	}
	s.attrs = s.attrs[:0]
	for {
		var name, value []byte
		name, value, i = nextAttr(tag, i)
		if i < 0 {
			return s.attrs
		}
		if attr := s.names.lookup(name, s.interest); attr.wantedAttr {
			s.attrs = append(s.attrs, xml.Attr{Name: attr.name, Value: s.attrValue(value)})
		}
	}
}

// Class returns the number of the name that [Scanner.StartElement] gave last; see [Interest.Classifying].
func (s *Scanner) Class() int { return s.class }

func (s *Scanner) attrValue(raw []byte) string {
	text := s.characters(raw)
	if len(text) > 0 && '0' <= text[0] && text[0] <= '9' && len(text) > 5 {
		return string(text) // dates and the like seldom repeat
	}
	return s.names.lookup(text, s.interest).raw
}

// CharData returns the current [Text] token in UTF-8, with references resolved
// and line ends normalized. A reference that only a DTD could resolve stays as
// it is written. The result is valid until the next call of any method.
func (s *Scanner) CharData() xml.CharData { return s.characters(s.Raw(s.span)) }

// Directive returns the current [Directive] token, in the source's bytes.
func (s *Scanner) Directive() xml.Directive {
	raw := s.Raw(s.span)
	return raw[len("<!") : len(raw)-len(">")]
}
