// Package tokens reads XML as a stream, hands out encoding/xml tokens for the
// elements that its caller asks to see, and copies the source to a writer with
// the caller's edits spliced in.
//
// The caller sees a pruned document that still nests: each wanted element, the
// elements around it, and the directives. Everything else is checked for
// nesting and passed over without allocating. Names keep their prefix in
// Name.Space, as with [xml.Decoder.RawToken].
package tokens

import (
	"io"
)

// Kind says what [Scanner.Next] has found.
type Kind uint8

// The kinds. Text, Comment and ProcInst appear only in detail mode.
const (
	none      Kind = iota
	Start          // a start tag; an empty tag gives a Start and an End of no length
	End            // an end tag
	Text           // character data or one CDATA section
	Comment        // a comment
	ProcInst       // a processing instruction
	Directive      // a DOCTYPE or another <!...> declaration
	Damage         // a fault that recovery passes over; see [Scanner.Damage]
	Pause          // the scanner is about to read; the moment to move the pin forward
	Leaf           // a whole element; only for [Interest.WithLeaves]
	Group          // the leaves in one element; only for [Interest.Grouping]
)

// Span is a range of the scanned stream. It is a handle for [Scanner.Raw] and
// [Scanner.Replace]: in UTF-16 documents it does not count source bytes.
type Span struct{ Start, End int64 }

// Scanner is a streaming XML scanner. Its zero value is ready for [Scanner.Reset].
type Scanner struct {
	window
	open     stack
	interest *Interest
	names    nameCache
	charset  charset
	builder

	recovering bool
	detail     bool
	narrowing  int
	paused     bool   // Pause was returned, and the next call reads
	showNext   bool   // the next element is wanted whatever its name
	resumed    bool   // the token at pos was cut by the buffer's end
	inside     string // the closer of the comment, CDATA or instruction being passed over
	insideAt   Place

	// Tokens pending before scanning goes on: starts until open.shown reaches
	// showTo, then a leaf, then ends until the depth falls to closeTo.
	showTo    int
	owesLeaf  bool
	closeTo   int
	closeSpan Span

	kind    Kind
	span    Span
	class   int
	leaves  [largestGroup]LeafElement
	grouped int
	damage  *Error
}

const noClose = MaxDepth + 1

// Reset starts a new document, read from src and copied to dst. A nil dst
// discards the copy. With recovering set, wrong tags are [Damage] and not errors.
func (s *Scanner) Reset(dst io.Writer, src io.Reader, interest *Interest, recovering bool) {
	if interest != s.interest {
		s.names.clear()
	}
	s.window.reset(dst, src)
	s.open.reset()
	*s = Scanner{
		window: s.window, open: s.open, names: s.names, builder: s.builder,
		interest: interest, recovering: recovering, closeTo: noClose,
	}
}

// SetDetail turns detail mode on or off. In detail mode every token is handed out.
func (s *Scanner) SetDetail(on bool) { s.detail = on }

// SetNarrow lets the scanner pass over the elements that a list of [Interest.Narrowing] does not name. Some may still show. 0 is for none.
func (s *Scanner) SetNarrow(list int) { s.narrowing = list }

// ShowNext asks for the next element, whatever its name.
func (s *Scanner) ShowNext() { s.showNext = true }

// Span returns the extent of the current token. For a [Pause] it is empty, at
// the scanner's position. A [Leaf] and a [Group] have spans of their own.
func (s *Scanner) Span() Span { return s.span }

// Place returns where the current token starts. It is not defined for an [End].
func (s *Scanner) Place() Place {
	if top := s.open.shown - 1; s.kind == Start && top < len(s.open.saved) {
		return s.open.saved[top].place
	}
	return s.placeAt(s.index(s.span.Start))
}

// PlaceOf returns the place of an offset that is pinned, or that is not before the last [Pause].
func (s *Scanner) PlaceOf(offset int64) Place { return s.placeAt(s.index(offset)) }

// Scanned returns the offset up to which the stream has been read. At a [Pause]
// the next token reaches at least that far, less the few bytes of an opener.
func (s *Scanner) Scanned() int64 { return s.base + int64(len(s.buf)) }

// Damage describes the current [Damage] token. The elements that the fault
// closes follow it, and all but a truly matched one end with a span of no length.
func (s *Scanner) Damage() *Error { return s.damage }

// Next moves to the next token. It returns [io.EOF] after the last, an [*Error]
// for a document that it refuses, and the reader's or the writer's error as it
// came. After any of these, call [Scanner.Finish].
func (s *Scanner) Next() (Kind, error) {
	for {
		if s.open.shown < s.showTo {
			s.span = s.open.span(s.open.shown, &s.window)
			s.open.shown++
			s.kind = Start
			return Start, nil
		}
		s.showTo = 0
		if s.owesLeaf {
			s.owesLeaf, s.kind = false, Leaf
			return Leaf, nil
		}
		if s.open.depth() > s.closeTo {
			if s.closeInnermost() {
				s.kind = End
				return End, nil
			}
			continue
		}
		s.closeTo = noClose

		kind, err := s.advance()
		if kind != none || err != nil {
			s.kind = kind
			return kind, err
		}
	}
}

// closeInnermost pops one element, and reports whether the caller has seen its start.
func (s *Scanner) closeInnermost() bool {
	s.span = s.closeSpan
	if s.open.depth()-1 > s.closeTo {
		s.span.End = s.span.Start
	}
	return s.open.pop()
}

// advance scans until it has something to show, or has to read.
func (s *Scanner) advance() (Kind, error) {
	if s.paused {
		s.paused, s.resumed = false, true
		if err := s.refill(); err != nil {
			return none, err
		}
	}
	if !s.resumed && s.inside == "" && !s.showNext {
		if kind, found := s.nextFast(); found {
			return kind, nil
		}
	}
	s.resumed = false
	kind, err := s.step()
	if err != errShort {
		return kind, err
	}
	if s.eof {
		return s.endOfInput()
	}
	if len(s.buf)-s.pos > MaxToken {
		return none, s.tooLong()
	}
	s.paused = true
	s.span = s.spanOf(s.pos, s.pos)
	return Pause, nil
}

func (s *Scanner) refill() error {
	if !s.started {
		cs, err := s.sniff()
		s.charset = cs
		return err
	}
	if from, worthwhile := s.discardable(); worthwhile {
		if err := s.open.save(&s.window); err != nil {
			return err
		}
		s.discard(from)
	}
	// Reading as much again keeps the rescans of a long token linear.
	cut := len(s.buf) - s.pos
	if cut < 1024 {
		cut = 0
	}
	return s.read(max(1, min(cut, MaxToken+1-cut)))
}
