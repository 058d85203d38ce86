package tokens

import (
	"io"
	"strconv"
)

// brokenTag reports a tag without its ">". Recovery reads its "<" as text.
func (s *Scanner) brokenTag(head []byte) (Kind, error) {
	kind, err := s.fault(s.errorHere(`the tag %s does not end with ">"`, s.quotable(head)))
	s.pos++
	return kind, err
}

// wrongEndTag reports an end tag of n bytes that does not match the innermost
// element. Recovery closes the nearest element of its name, if one is open.
func (s *Scanner) wrongEndTag(name []byte, n int) (Kind, error) {
	var fault *Error
	top := s.open.depth() - 1
	if top < 0 {
		fault = s.errorHere("end tag </%s> has no start tag", s.quotable(name))
	} else {
		fault = s.errorHere("end tag </%s> does not match the open <%s>", s.quotable(name), s.quotable(s.open.name(top, s.buf)))
	}
	kind, err := s.fault(fault)
	if err == nil {
		if i := s.open.nearest(name, s.buf); i >= 0 {
			s.closeTo, s.closeSpan = i, s.spanOf(s.pos, s.pos+n)
		}
	}
	s.pos += n
	return kind, err
}

// endOfInput reports what the input left unfinished, innermost first.
func (s *Scanner) endOfInput() (Kind, error) {
	var fault *Error
	switch top := s.open.depth() - 1; {
	case s.inside != "":
		fault = errorAt(s.insideAt, "the input ends before the %s that closes this markup", strconv.Quote(s.inside))
	case s.pos < len(s.buf):
		fault = s.errorHere("the input ends inside a tag")
	case top >= 0:
		fault = s.errorHere("the input ends before the end tag of <%s>", s.quotable(s.open.name(top, s.buf)))
	default:
		return none, io.EOF
	}
	s.inside, s.pos = "", len(s.buf)
	s.closeTo, s.closeSpan = 0, s.spanOf(s.pos, s.pos)
	return s.fault(fault)
}

// quotable decodes as much of a name as a message can show.
func (s *Scanner) quotable(name []byte) string { return s.Decode(name[:min(len(name), 400)]) }
