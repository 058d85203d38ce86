package listing

import (
	"bytes"
	"cmp"
	"io"
	"sync"

	"github.com/redate/redate/internal/spool"
)

const (
	inMemory  = 1 << 20  // what each spool of a document keeps in memory
	blockSize = 16 << 10 // even, so that no block cuts a unit of UTF-16
)

// source is a copy of a document's bytes, as far as the rules have read it. A
// line may be of any length, so everything here works block by block.
type source struct {
	bytes spool.Buffer
	err   error // the first failure to read it back

	block      []byte // the block that was read last
	blockStart int64

	edits   editSpool // for a patch
	locator locator   // for places in characters
}

var sources = sync.Pool{New: func() any {
	return &source{bytes: spool.Buffer{Limit: inMemory}, edits: editSpool{spool.Buffer{Limit: inMemory}}, block: make([]byte, 0, blockSize)}
}}

func newSource() *source { return sources.Get().(*source) }

func (s *source) close() {
	s.bytes.Close()
	s.edits.Close()
	*s = source{bytes: s.bytes, edits: s.edits, block: s.block[:0]}
	sources.Put(s)
}

// blockAt returns the block that holds an offset, and where it starts. After a
// failure, which s.err keeps, a block has the right length and no meaning.
func (s *source) blockAt(offset int64) (block []byte, start int64) {
	start = offset - offset%blockSize
	size := max(0, min(blockSize, s.bytes.Len()-start))
	if start != s.blockStart || size != int64(len(s.block)) {
		s.block, s.blockStart = s.block[:size], start
		_, err := s.bytes.ReadAt(s.block, start)
		s.err = cmp.Or(s.err, err)
	}
	return s.block, start
}

// copyTo writes the bytes between two offsets.
func (s *source) copyTo(w io.Writer, from, to int64) error {
	for to = min(to, s.bytes.Len()); from < to; {
		block, start := s.blockAt(from)
		piece := block[from-start : min(to-start, int64(len(block)))]
		if _, err := w.Write(piece); err != nil {
			return err
		}
		from += int64(len(piece))
	}
	return nil
}

// newline is the character that ends a line, in a document's encoding: one byte, or two in UTF-16.
type newline string

const lineFeed newline = "\n"

// lineEnd returns the offset after the first newline between two offsets. Without one, it returns to.
func (s *source) lineEnd(nl newline, from, to int64) (end int64, found bool) {
	for to = min(to, s.bytes.Len()); from < to; {
		block, start := s.blockAt(from)
		piece := block[from-start : min(to-start, int64(len(block)))]
		i := bytes.Index(piece, []byte(nl))
		switch {
		case i < 0:
			from += int64(len(piece))
		case (from+int64(i))%int64(len(nl)) == 0:
			return from + int64(i+len(nl)), true
		default:
			from += int64(i) + 1 // these were the halves of two characters
		}
	}
	return to, false
}

// lineStart returns the offset after the last newline before an offset, or 0.
func (s *source) lineStart(nl newline, before int64) int64 {
	for before = min(before, s.bytes.Len()); before > 0; {
		block, start := s.blockAt(before - 1)
		i := bytes.LastIndex(block[:before-start], []byte(nl))
		switch {
		case i < 0:
			before = start
		case i%len(nl) == 0:
			return start + int64(i+len(nl))
		default:
			before = start + int64(i) + 1 // these were the halves of two characters
		}
	}
	return 0
}

// countLines returns how many newlines stand between two offsets.
func (s *source) countLines(nl newline, from, to int64) (n int64) {
	for {
		end, found := s.lineEnd(nl, from, to)
		if !found {
			return n
		}
		from, n = end, n+1
	}
}
