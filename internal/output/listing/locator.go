package listing

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/tokens"
)

// position is a place as editors count it: the column is in units of UTF-16,
// whatever the document's encoding, and a byte order mark takes none.
type position struct{ line, column int64 }

// locator turns a document's offsets and byte columns into positions. It moves
// from the last one that it was asked for, so that a long line is counted once.
type locator struct {
	src *source

	encoding     encoding.Encoding
	isWide       bool  // it is UTF-16
	markLen      int64 // of the byte order mark
	newline      newline
	knowsNewline bool // a second line has been asked for, so the first has ended

	line, lineStart int64 // the current line
	clearTo         int64 // the current line has no end before this offset
	offset, column  int64 // a known column in the current line
}

// locate returns the document's locator. The rules must have read its first tag.
func (s *source) locate() *locator {
	if s.locator.src == nil {
		head, _ := s.blockAt(0)
		enc, markLen := tokens.EncodingOf(head)
		s.locator = locator{src: s, encoding: enc, isWide: tokens.IsWide(head), markLen: int64(markLen)}
		s.locator.newline = s.locator.encode("\n")
		s.locator.enter(1, 0)
	}
	return &s.locator
}

// findNewline follows the scanner: lines end with LF, unless the first ends with CR alone.
func (l *locator) findNewline() {
	lf, cr := l.encode("\n"), l.encode("\r")
	afterLF, hasLF := l.src.lineEnd(lf, 0, math.MaxInt64)
	afterCR, hasCR := l.src.lineEnd(cr, 0, afterLF)
	if hasCR && (!hasLF || afterCR+int64(len(lf)) != afterLF) {
		l.newline = cr
		l.enter(1, 0)
	}
	l.knowsNewline = true
}

func (l *locator) encode(text string) newline {
	text, _ = l.encoding.NewEncoder().String(text) // it is ASCII
	return newline(text)
}

// decode returns some of the document's bytes as text.
func (l *locator) decode(raw []byte) string {
	text, _ := l.encoding.NewDecoder().Bytes(raw) // it replaces what is not valid
	return string(text)
}

// endsLinesWithCR reports a document whose lines other programs may count otherwise.
func (l *locator) endsLinesWithCR() bool { return strings.Contains(string(l.newline), "\r") }

func (l *locator) enter(line, start int64) {
	l.line, l.lineStart, l.clearTo = line, start, start
	l.offset, l.column = max(start, l.markLen), 1
}

func (l *locator) previousLine() {
	l.enter(l.line-1, l.src.lineStart(l.newline, l.lineStart-int64(len(l.newline))))
}

// nextLine moves on if the current line ends before an offset.
func (l *locator) nextLine(before int64) bool {
	end, found := l.src.lineEnd(l.newline, l.clearTo, before)
	if found {
		l.enter(l.line+1, end)
	}
	return found
}

// ofPlace converts a line and a column in bytes.
func (l *locator) ofPlace(line, column int64) position {
	if line > 1 && !l.knowsNewline {
		l.findNewline()
	}
	for l.line > max(line, 1) {
		l.previousLine()
	}
	for l.line < line {
		if !l.nextLine(math.MaxInt64) {
			return position{line, column}
		}
	}
	return l.ofOffset(l.lineStart + column - 1)
}

// ofOffset converts an offset at which a character starts.
func (l *locator) ofOffset(offset int64) position {
	offset = max(offset, l.markLen)
	for offset < l.lineStart {
		l.previousLine()
	}
	for l.nextLine(offset) {
	}
	l.clearTo = max(l.clearTo, offset)
	if offset < l.offset {
		l.column -= l.width(offset, l.offset)
	} else {
		l.column += l.width(l.offset, offset)
	}
	l.offset = offset
	return position{l.line, l.column}
}

// width counts the units of UTF-16 that the text between two offsets has.
func (l *locator) width(from, to int64) (units int64) {
	if l.isWide {
		return (to - from) / 2
	}
	var buffer [1024]byte
	for to = min(to, l.src.bytes.Len()); from < to; {
		piece := buffer[:min(int64(len(buffer)), to-from)]
		if _, err := l.src.bytes.ReadAt(piece, from); err != nil && err != io.EOF {
			l.src.err = cmp.Or(l.src.err, err)
		}
		if from+int64(len(piece)) < to {
			piece = wholeCharacters(piece)
		}
		for _, r := range l.decode(piece) {
			units += int64(utf16.RuneLen(r))
		}
		from += int64(len(piece))
	}
	return units
}

// wholeCharacters cuts a piece after a byte that is a character of its own in
// every encoding, or failing that before the last character of UTF-8.
func wholeCharacters(piece []byte) []byte {
	if i := bytes.LastIndexAny(piece, " <>"); i >= 0 {
		return piece[:i+1]
	}
	end := len(piece) - 1
	for end > len(piece)-utf8.UTFMax && !utf8.RuneStart(piece[end]) {
		end--
	}
	return piece[:end]
}
