package listing

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/tokens"
)

const contextLines = 3

// editSpool holds a document's edits until the ends of their lines have been read.
// Each is an editHead and then its new bytes.
type editSpool struct{ spool.Buffer }

type editHead struct{ Offset, OldLen, NewLen int64 }

func (e *editSpool) add(s tokens.Splice) error {
	if err := binary.Write(e, binary.LittleEndian, editHead{s.Offset, int64(len(s.Old)), int64(len(s.New))}); err != nil {
		return err
	}
	_, err := e.Write(s.New)
	return err
}

// patcher writes the unified diff of one document. As for git and patch, a line
// is bytes up to an LF, whatever the encoding.
type patcher struct {
	src   *source
	edits *bufio.Reader
	next  editHead
	done  bool // there is no next edit

	hunk     spool.Buffer // its lines, which wait for the counts in its header
	position int64        // in the old text; the start of a line
	oldLine  int64        // the number of that line
	newLine  int64        // and its number in the new text
	err      error
}

// writePatch leaves out the "diff --git" line. With it, git apply would take
// names from the repository's root, and silently pass over them in a subdirectory.
func writePatch(dst io.Writer, name string, src *source) error {
	if src.edits.Len() == 0 {
		return nil
	}
	p := patcher{src: src, edits: bufio.NewReader(src.edits.Reader()), hunk: spool.Buffer{Limit: inMemory}, oldLine: 1, newLine: 1}
	defer p.hunk.Close()
	name = patchName(name)
	_, p.err = fmt.Fprintf(dst, "--- %s\n+++ %s\n", quoteName("a/"+name), quoteName("b/"+name))
	for p.readEdit(); !p.done && p.err == nil; {
		p.writeHunk(dst)
	}
	return p.err
}

func (p *patcher) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *patcher) readEdit() {
	err := binary.Read(p.edits, binary.LittleEndian, &p.next)
	p.done = err != nil
	if err != io.EOF {
		p.fail(err)
	}
}

// writeHunk takes the next edit, and all that follow it so closely that their contexts touch.
func (p *patcher) writeHunk(dst io.Writer) {
	changed := p.src.lineStart(lineFeed, p.next.Offset)
	start := p.linesBefore(changed)
	skipped := p.src.countLines(lineFeed, p.position, start)
	p.position, p.oldLine, p.newLine = start, p.oldLine+skipped, p.newLine+skipped
	oldStart, newStart := p.oldLine, p.newLine
	for {
		p.writeContext(changed)
		p.writeChangedLines()
		end := p.linesAfter(p.position)
		if !p.done {
			changed = p.src.lineStart(lineFeed, p.next.Offset)
		}
		if p.done || p.err != nil || p.linesBefore(changed) > end {
			p.writeContext(end)
			break
		}
	}
	_, err := fmt.Fprintf(dst, "@@ -%d,%d +%d,%d @@\n", oldStart, p.oldLine-oldStart, newStart, p.newLine-newStart)
	p.fail(err)
	_, err = p.hunk.WriteTo(dst)
	p.fail(err)
	p.hunk.Close()
}

// linesBefore returns where the context before a line starts.
func (p *patcher) linesBefore(start int64) int64 {
	for i := 0; i < contextLines && start > p.position; i++ {
		start = p.src.lineStart(lineFeed, start-1)
	}
	return start
}

// linesAfter returns where the context ends that starts at an offset.
func (p *patcher) linesAfter(end int64) int64 {
	for range contextLines {
		end = p.endOfLine(end)
	}
	return end
}

func (p *patcher) endOfLine(offset int64) int64 {
	end, _ := p.src.lineEnd(lineFeed, offset, math.MaxInt64)
	return end
}

func (p *patcher) writeContext(to int64) {
	lines := signedLines{dst: &p.hunk, sign: ' '}
	p.fail(p.src.copyTo(&lines, p.position, to))
	p.fail(lines.finish())
	p.position, p.oldLine, p.newLine = to, p.oldLine+lines.count, p.newLine+lines.count
}

// writeChangedLines writes the lines that the next edit touches, before and after
// all the edits in them. The old ones go straight to the hunk; the new ones wait.
func (p *patcher) writeChangedLines() {
	waiting := spool.Buffer{Limit: inMemory}
	defer waiting.Close()
	removed, added := signedLines{dst: &p.hunk, sign: '-'}, signedLines{dst: &waiting, sign: '+'}
	copied, end := p.position, p.position
	for first := true; !p.done && (first || p.next.Offset < end); first = false {
		p.fail(p.src.copyTo(&added, copied, p.next.Offset))
		_, err := io.CopyN(&added, p.edits, p.next.NewLen)
		p.fail(err)
		copied = p.next.Offset + p.next.OldLen
		if copied >= end {
			end = p.endOfLine(copied)
		}
		p.readEdit()
	}
	p.fail(p.src.copyTo(&added, copied, end))
	p.fail(p.src.copyTo(&removed, p.position, end))
	p.fail(added.finish())
	p.fail(removed.finish())
	_, err := waiting.WriteTo(&p.hunk)
	p.fail(err)
	p.position, p.oldLine, p.newLine = end, p.oldLine+removed.count, p.newLine+added.count
}

// signedLines puts a sign before each line that passes through it.
type signedLines struct {
	dst     io.Writer
	sign    byte
	count   int64
	midLine bool
}

func (s *signedLines) Write(p []byte) (int, error) {
	for line := range bytes.Lines(p) {
		if !s.midLine {
			s.count++
			if _, err := s.dst.Write([]byte{s.sign}); err != nil {
				return 0, err
			}
		}
		if _, err := s.dst.Write(line); err != nil {
			return 0, err
		}
		s.midLine = line[len(line)-1] != '\n'
	}
	return len(p), nil
}

func (s *signedLines) finish() (err error) {
	if s.midLine {
		_, err = io.WriteString(s.dst, "\n\\ No newline at end of file\n")
	}
	return err
}
