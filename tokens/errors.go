package tokens

import (
	"errors"
	"fmt"
)

// The limits. Text, comments and CDATA outside detail mode have none.
const (
	MaxDepth = 10_000   // open elements
	MaxToken = 16 << 20 // bytes in a tag, in a DOCTYPE, or in any token in detail mode

	maxOpenTags = 2 * MaxToken // bytes in the start tags of all open elements
)

// Error is a fault in the document, with its place.
type Error struct {
	Place
	Reason string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Reason)
}

// errShort means that the buffer ends inside the token at the scanner's position.
var errShort = errors.New("tokens: more input needed")

func (s *Scanner) errorHere(format string, args ...string) *Error {
	return errorAt(s.placeHere(), format, args...)
}

// errorAt shortens its arguments, which are document text of any length.
func errorAt(place Place, format string, args ...string) *Error {
	clipped := make([]any, len(args))
	for i, arg := range args {
		clipped[i] = fmt.Sprintf("%.80s", arg)
	}
	return &Error{place, fmt.Sprintf(format, clipped...)}
}

func (s *Scanner) tooLong() *Error {
	if rest := s.buf[s.pos:]; s.detail && (rest[0] != '<' || rest[1] == '!' || rest[1] == '?') {
		return s.errorHere("hold limit: more than 16 MiB in one date")
	}
	return s.errorHere("tag size limit: a tag is longer than 16 MiB")
}

// fault ends the scan, or in recovery becomes a Damage token.
func (s *Scanner) fault(err *Error) (Kind, error) {
	if !s.recovering {
		return none, err
	}
	s.damage = err
	s.span = s.spanOf(s.pos, s.pos)
	return Damage, nil
}
