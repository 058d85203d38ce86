package gzpatch

import (
	"sync"

	"github.com/redate/redate/internal/spool"
)

// A segment ends between blocks once it has reached a soft limit, and within a
// block at a hard one. A stored block or an extra field, which are never cut,
// fits between the two.
const (
	hardText   = 256 << 10
	softText   = hardText - 64<<10
	hardInput  = 128 << 10
	softInput  = hardInput - 64<<10
	maxMatches = 24 << 10
	maxParts   = 2048
	maxCodes   = 256

	inputNeeded = hardInput + 1<<10         // no segment takes more input than this
	textSize    = window + hardText + 2*512 // the last match may pass the limit, and is copied in whole words
)

// segment is a stretch of the stream, decoded. Positions in its text are
// indexes of text, and positions in its input count bits from the start of in.
//
//	text: | the window before | this segment's own text | unused |
//	      0                   window                    end
type segment struct {
	offset int64 // of text[window] in the stream's text
	text   *[textSize]byte
	end    int
	err    error // what Read returns after the text; io.EOF in the last segment

	before  progress // the decoder's state at the start, from which it can decode in again
	in      []byte   // its first and last byte may be shared with a neighbour
	parts   []part
	matches []match
	codes   []codeLengths

	edits    []change
	inserted spool.Buffer // the new bytes of the edits, in a row
}

// match is a match token. The literals are not recorded: they are the text
// between the matches. The assembly knows this layout.
type match struct {
	start  int32 // where its copy begins in the text
	endBit int32 // where the token ends in the input, with the distance's extra bits
	dist   uint16
	length uint16
}

func (m match) end() int { return int(m.start) + int(m.length) }

type partKind uint8

const (
	headerPart  partKind = iota // a gzip header or a piece of one
	storedPart                  // a whole stored block
	codedPart                   // a Huffman-coded block or a piece of one
	trailerPart                 // the rest of the last block's byte, and in gzip the checksum and size
	paddingPart                 // bytes after the last member
)

// part is a stretch of a segment's input. The parts cover it without gaps.
type part struct {
	kind           partKind
	fromBit, toBit int

	// The rest describes a block.
	from, to     int  // its text
	final        bool // it is the last block of its member
	starts, ends bool // this part holds the block's header; its end

	// The rest describes a coded block.
	tokensFrom, tokensTo int // the bits between the header and the end-of-block symbol
	matches              []match
	code                 int // an index of segment.codes, or fixedCode
}

const fixedCode = -1

func (p *part) isBlock() bool { return p.kind == storedPart || p.kind == codedPart }

// change is an edit within one segment: text[from:to] is replaced by size new
// bytes. These count as lying at to, and belong to the first block that reaches
// that far. No two changes touch.
type change struct {
	from, to int
	size     int64
}

var segments = sync.Pool{New: func() any {
	return &segment{
		text:     new([textSize]byte),
		matches:  make([]match, 0, maxMatches),
		inserted: spool.Buffer{Limit: 256 << 10},
	}
}}

func newSegment() *segment { return segments.Get().(*segment) }

func (s *segment) release() {
	s.inserted.Close()
	s.parts, s.matches, s.codes, s.edits = s.parts[:0], s.matches[:0], s.codes[:0], s.edits[:0]
	s.err = nil
	segments.Put(s)
}

// endOffset returns the offset after the segment in the stream's text.
func (s *segment) endOffset() int64 { return s.offset + int64(s.end-window) }

func (s *segment) hasBlock() bool {
	for i := range s.parts {
		if s.parts[i].isBlock() {
			return true
		}
	}
	return false
}

// bytesOf returns the input of a part that is made of whole bytes.
func (s *segment) bytesOf(p *part) []byte { return s.in[p.fromBit/8 : p.toBit/8] }

// addEdit records an edit that lies within the segment. It joins edits that
// touch, so it makes no difference in which pieces a replacement comes.
func (s *segment) addEdit(offset, end int64, text []byte) error {
	c := change{int(offset-s.offset) + window, int(end-s.offset) + window, int64(len(text))}
	last := len(s.edits) - 1
	switch {
	case c.from == c.to && c.size == 0:
		return nil
	case last >= 0 && s.edits[last].to == c.from:
		s.edits[last].to = c.to
		s.edits[last].size += c.size
	default:
		s.edits = append(s.edits, c)
	}
	_, err := s.inserted.Write(text)
	return err
}
