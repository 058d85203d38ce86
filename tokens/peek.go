package tokens

import (
	"bytes"
	"encoding/xml"
)

const (
	// MaxLookBack is how far before a pinned token [Scanner.StartBefore] can go.
	MaxLookBack = 2 << 10

	longestPeek = 64 << 10
)

// Peeked is a token that [Scanner.Peek] has read. Its slices are valid until the next call of any method.
type Peeked struct {
	Kind    Kind // Start, End or Text; Comment stands for all other markup
	IsEmpty bool // a Start that is its own end
	Class   int
	Attr    []xml.Attr
	Text    xml.CharData
	Next    int64 // where the next token starts
}

// Peek reads the token at an offset without moving the scanner. The offset may be
// ahead of it, or one from [Scanner.StartBefore]. It finds nothing at the end of
// the input, in broken markup, or in a token of more than 64 KiB.
func (s *Scanner) Peek(offset int64) (token Peeked, found bool) {
	for {
		rest := s.buf[s.index(offset):]
		rest = rest[:min(len(rest), longestPeek)]
		if n := s.peekToken(&token, rest); n > 0 {
			token.Next = offset + int64(n)
			return token, true
		}
		if s.readErr != nil || s.writeErr != nil || len(rest) == longestPeek {
			return token, false
		}
		_ = s.read(max(len(rest), 1)) // the error stays, and the scan meets it
	}
}

// peekToken returns the length of the token that starts rest, or 0 if rest does not hold all of it.
func (s *Scanner) peekToken(token *Peeked, rest []byte) int {
	through := func(opener, closer string) int {
		if n, found := s.charset.find(rest[len(opener):], closer); found {
			return len(opener) + n + len(closer)
		}
		return 0
	}
	switch {
	case len(rest) < 2:
		return 0
	case bytes.HasPrefix(rest, []byte(cdataOpen)):
		n := through(cdataOpen, cdataClose)
		token.Kind, token.Text = Text, s.characters(rest[:n])
		return n
	case bytes.HasPrefix(rest, []byte(commentOpen)):
		token.Kind = Comment
		return through(commentOpen, commentClose)
	case rest[0] != '<':
	case rest[1] == '?':
		token.Kind = Comment
		return through("<?", "?>")
	case rest[1] == '!':
		token.Kind = Comment
		return through("<!", ">")
	case rest[1] == '/':
		token.Kind = End
		return through("</", ">")
	case class[rest[1]]&nameStart != 0:
		afterName := nameEnd(rest, 1)
		n, ended := tagEnd(rest, afterName)
		if n < 0 || !ended {
			return 0
		}
		token.Kind, token.IsEmpty = Start, rest[n-2] == '/'
		token.Class, token.Attr = s.nameOf(rest[1:afterName]).class, s.wantedAttrs(rest[:n], afterName, false)
		return n
	}
	n := 1 + bytes.IndexByte(rest[1:], '<')
	token.Kind, token.Text = Text, s.characters(rest[:n])
	return n
}

// StartBefore returns an offset from which [Scanner.Peek] can read on to a pinned
// token. It is about reach bytes before that token, and not before floor, which
// must be the start of a token itself.
func (s *Scanner) StartBefore(token, floor int64, reach int) int64 {
	behind := s.buf[s.index(max(floor, token-MaxLookBack)):s.index(token)]
	// Only in a comment or the like can a "<" be something other than the start of a token.
	if len(behind) > reach && !bytes.Contains(behind, []byte("<!")) && !bytes.Contains(behind, []byte("<?")) {
		behind = behind[len(behind)-reach:]
	}
	start := token - int64(len(behind))
	if start == floor {
		return floor
	}
	cut, _, _ := bytes.Cut(behind, []byte("<"))
	return start + int64(bytes.LastIndexByte(cut, '>')+1)
}
