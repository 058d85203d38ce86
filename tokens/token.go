package tokens

import (
	"encoding/xml"
)

// builder is the memory that the current token's slices point into.
type builder struct {
	attrs   []xml.Attr
	chars   []byte
	unusual knownTag // the last that the cache has not taken
}

// StartElement returns the current [Start] token. Its Attr is valid until the next call, and must not be changed.
func (s *Scanner) StartElement() xml.StartElement {
	top := s.open.shown - 1
	tag := s.readTag(s.open.tag(top, s.buf), int(s.open.frames[top].nameLen))
	s.class = tag.name.class
	return xml.StartElement{Name: tag.name.name, Attr: tag.attrs}
}

// knownTag is a start tag that has been read.
type knownTag struct {
	length uint8
	bytes  [79]byte
	name   *knownName
	attrs  []xml.Attr // those that are wanted
}

// tagCache spares the reading of a tag that comes again, as most do.
type tagCache [256]knownTag

func (s *Scanner) readTag(raw []byte, nameLen int) *knownTag {
	n := len(raw)
	tag := &s.names.tags[uint8(n*37+int(raw[1])+int(raw[n/2])*5+int(raw[n-3])*17)]
	if string(tag.bytes[:tag.length]) == string(raw) {
		return tag
	}
	name := s.nameOf(raw[1 : 1+nameLen])
	attrs := s.wantedAttrs(raw, 1+nameLen, s.interest.allAttrs != nil && s.interest.allAttrs(name.class))
	// Other bytes may mean something else in the next document's encoding.
	if n > len(tag.bytes) || !name.isASCII || len(attrs) > 0 && !isASCII(raw) {
		s.unusual.name, s.unusual.attrs = name, attrs
		return &s.unusual
	}
	tag.length, tag.name, tag.attrs = uint8(copy(tag.bytes[:], raw)), name, append(tag.attrs[:0], attrs...)
	return tag
}

// wantedAttrs reads the attributes of a start tag whose name ends at i.
func (s *Scanner) wantedAttrs(tag []byte, i int, wantsAll bool) []xml.Attr {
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
		if attr := s.nameOf(name); attr.wantedAttr || wantsAll {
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
