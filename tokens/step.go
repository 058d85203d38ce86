package tokens

import (
	"bytes"
)

// step scans the one token at pos. It returns errShort, with pos at the first
// byte that is still needed, when the buffer ends first.
func (s *Scanner) step() (Kind, error) {
	if s.inside != "" {
		return none, s.passOver()
	}
	rest := s.buf[s.pos:]
	if len(rest) > 0 && rest[0] != '<' {
		return s.text(rest)
	}
	if len(rest) < 2 {
		return none, errShort
	}
	switch c := rest[1]; {
	case c == '/':
		return s.endTag(rest)
	case class[c]&nameStart != 0:
		return s.startTag(rest)
	case c == '?':
		return s.instruction(rest)
	case c == '!':
		return s.declaration(rest)
	}
	return s.take(Text, 1) // the "<" of "p < 0.05" opens nothing
}

// take consumes a token of n bytes, which only detail mode shows.
func (s *Scanner) take(kind Kind, n int) (Kind, error) {
	if s.detail && n > MaxToken {
		return none, s.tooLong()
	}
	s.span = s.spanOf(s.pos, s.pos+n)
	s.pos += n
	if !s.detail {
		return none, nil
	}
	return kind, nil
}

func (s *Scanner) text(rest []byte) (Kind, error) {
	var passed int
	if !s.detail {
		passed = s.countLongLine()
	}
	n := bytes.IndexByte(rest[passed:], '<')
	if n >= 0 {
		return s.take(Text, passed+n)
	}
	if s.detail && !s.eof {
		return none, errShort
	}
	return s.take(Text, len(rest))
}

func (s *Scanner) startTag(rest []byte) (Kind, error) {
	nameLen := nameEnd(rest, 1) - 1
	n, ended := tagEnd(rest, 1+nameLen)
	switch {
	case n < 0:
		return none, errShort
	case n > MaxToken:
		return none, s.tooLong()
	case !ended:
		return s.brokenTag(rest[:1+nameLen])
	case s.open.depth() == MaxDepth:
		return none, s.errorHere("nesting limit: elements nest more than 10,000 deep")
	}
	name := s.nameOf(rest[1 : 1+nameLen])
	s.open.push(frame{at: int32(s.pos), nameLen: int32(nameLen), tagLen: int32(n)})
	s.pos += n
	if s.detail || name.wanted || s.showNext || s.showsByAttr(rest[:n], 1+nameLen) {
		s.showTo, s.showNext = s.open.depth(), false
	}
	if name.wanted && name.isASCII && s.interest.leaves && n == nameLen+len("<>") {
		s.names.leaves.learn(name)
	}
	if rest[n-2] == '/' {
		s.closeTo, s.closeSpan = s.open.depth()-1, s.spanOf(s.pos, s.pos)
	}
	return none, nil
}

func (s *Scanner) endTag(rest []byte) (Kind, error) {
	afterName := nameEnd(rest, 2)
	n := skipSpace(rest, afterName) + 1
	switch {
	case n > len(rest):
		return none, errShort
	case n > MaxToken:
		return none, s.tooLong()
	case rest[n-1] != '>':
		return s.brokenTag(rest[:afterName])
	}
	name := rest[2:afterName]
	if top := s.open.depth() - 1; top < 0 || !bytes.Equal(s.open.name(top, s.buf), name) {
		return s.wrongEndTag(name, n)
	}
	s.span = s.spanOf(s.pos, s.pos+n)
	s.pos += n
	if s.open.pop() {
		return End, nil
	}
	return none, nil
}

// endTagLen returns the length of the tag at pos, if it ends the innermost
// element and has no space in it, and else 0.
func (s *Scanner) endTagLen() int {
	top, rest := s.open.depth()-1, s.buf[s.pos:]
	if top < 0 {
		return 0
	}
	n := int(s.open.frames[top].nameLen) + len("</>")
	if len(rest) < n || n > MaxToken || rest[1] != '/' || rest[0] != '<' || rest[n-1] != '>' || !bytes.Equal(rest[2:n-1], s.open.name(top, s.buf)) {
		return 0
	}
	return n
}

func (s *Scanner) instruction(rest []byte) (Kind, error) {
	const opener = "<?xml"
	if len(rest) <= len(opener) && !s.eof {
		return none, errShort
	}
	if len(rest) <= len(opener) || string(rest[:len(opener)]) != opener || class[rest[len(opener)]]&space == 0 {
		return s.delimited(ProcInst, len("<?"), "?>")
	}
	n := bytes.Index(rest, []byte("?>"))
	if n < 0 {
		return none, errShort
	}
	if err := s.declareEncoding(rest[:n]); err != nil {
		return none, err
	}
	return s.take(ProcInst, n+len("?>"))
}

const (
	commentOpen, commentClose = "<!--", "-->"
	cdataOpen, cdataClose     = "<![CDATA[", "]]>"
)

func (s *Scanner) declaration(rest []byte) (Kind, error) {
	switch {
	case bytes.HasPrefix(rest, []byte(commentOpen)):
		return s.delimited(Comment, len(commentOpen), commentClose)
	case bytes.HasPrefix(rest, []byte(cdataOpen)):
		return s.delimited(Text, len(cdataOpen), cdataClose)
	case len(rest) < len(cdataOpen) && !s.eof:
		return none, errShort
	}
	n := directiveEnd(rest)
	if n < 0 {
		return none, errShort
	}
	if n > MaxToken {
		return none, s.tooLong()
	}
	s.span = s.spanOf(s.pos, s.pos+n)
	s.pos += n
	return Directive, nil
}

// delimited scans a token that runs to a fixed closer. Outside detail mode it
// may be longer than the buffer.
func (s *Scanner) delimited(kind Kind, openerLen int, closer string) (Kind, error) {
	n, found := s.charset.find(s.buf[s.pos+openerLen:], closer)
	if found {
		return s.take(kind, openerLen+n+len(closer))
	}
	if !s.detail || s.eof {
		s.inside, s.insideAt = closer, s.placeHere()
		s.pos += openerLen + n
	}
	return none, errShort
}

func (s *Scanner) passOver() error {
	n, found := s.charset.find(s.buf[s.pos:], s.inside)
	s.pos += n
	if !found {
		return errShort
	}
	s.pos += len(s.inside)
	s.inside = ""
	return nil
}
