package gzpatch

import (
	"io"
	"sync"
)

// patcher makes the edits of each segment, and chooses how each block is written.
type patcher struct {
	text    newText
	shifts  shiftMap
	mender  mender
	blocks  blockWriter
	members memberWriter
	edited  bool // the current member has had an edit
	hadText bool // the current member has had text in the input

	// These say how far the current segment's edits are made.
	nextEdit   int
	nextInsert int64 // an offset of segment.inserted
}

// Patching does not pay for a block with more than one edit in denseEdits
// bytes, or if the edits delete and insert more than a quarter of its size, or
// if half of it needs repair. Starting the compressor has a price too, so
// amounts up to smallText never count as too much.
const (
	denseEdits = 48
	smallText  = 2 << 10
)

var patchers = sync.Pool{New: func() any { return new(patcher) }}

func newPatcher(dst io.Writer, format Format) *patcher {
	p := patchers.Get().(*patcher)
	p.text.reset()
	p.shifts.reset()
	p.mender.reset(&p.text, &p.shifts)
	p.members.reset(dst, format)
	p.blocks.reset(&p.members)
	p.edited, p.hadText = false, false
	return p
}

func (p *patcher) release() {
	p.blocks.release()
	p.members.release()
	p.mender.seg, p.mender.part = nil, nil
	patchers.Put(p)
}

func (p *patcher) patch(seg *segment) error {
	p.nextEdit, p.nextInsert = 0, 0
	p.shifts.load(seg)
	for i := range seg.parts {
		if err := p.writePart(seg, &seg.parts[i]); err != nil {
			return err
		}
	}
	return nil
}

func (p *patcher) writePart(seg *segment, pt *part) error {
	switch pt.kind {
	case headerPart:
		return p.members.addHeader(seg.bytesOf(pt))
	case paddingPart:
		return p.members.addPadding(seg.bytesOf(pt))
	case trailerPart:
		return p.endMember(seg, pt)
	}
	if err := p.members.beginBody(); err != nil {
		return err
	}
	if err := p.writeBlock(seg, pt); err != nil {
		return err
	}
	return p.blocks.flush()
}

func (p *patcher) endMember(seg *segment, trailer *part) error {
	var err error
	if p.edited {
		err = p.blocks.end()
	} else {
		err = p.blocks.endUnchanged(seg, trailer)
	}
	if err != nil {
		return err
	}
	wasEmpty := !p.hadText
	p.edited, p.hadText = false, false
	p.text.endMember()
	return p.members.end(wasEmpty)
}

// share is what a block has of its segment's edits.
type share struct {
	first, count      int // in segment.edits; the first and last may reach into other blocks
	deleted, inserted int64
}

func (p *patcher) shareOf(seg *segment, pt *part) share {
	s := share{first: p.nextEdit}
	for _, c := range seg.edits[s.first:] {
		if c.to > pt.to && c.from >= pt.to {
			break
		}
		s.count++
		s.deleted += int64(min(c.to, pt.to) - max(c.from, pt.from))
		if c.to <= pt.to {
			s.inserted += c.size
		}
	}
	return s
}

func (s share) isTooMuchFor(size int) bool {
	return s.count*denseEdits > max(size, smallText) || s.deleted+s.inserted > int64(max(size/4, smallText))
}

func (p *patcher) writeBlock(seg *segment, pt *part) error {
	edits, size := p.shareOf(seg, pt), pt.to-pt.from
	p.hadText = p.hadText || size > 0
	if !p.edited && edits.deleted+edits.inserted > 0 {
		p.edited = true
		if err := p.members.markEdited(); err != nil {
			return err
		}
		if err := p.blocks.markEdited(); err != nil {
			return err
		}
	}
	if edits.isTooMuchFor(size) || p.blocks.isCompressing() && size < smallText {
		if err := p.blocks.beginAnew(p.text.windowBefore(p.text.end)); err != nil {
			return err
		}
		return p.makeEdits(seg, pt, edits, true)
	}

	p.text.reserve(size + int(edits.inserted))
	start := p.text.end
	if err := p.makeEdits(seg, pt, edits, false); err != nil {
		return err
	}
	text := p.text.buf[start:p.text.end]
	switch {
	case !p.edited:
		p.blocks.copyUnchanged(seg, pt)
		return nil
	case pt.kind == storedPart:
		return p.blocks.writeStored(text, pt.final)
	}
	m := &p.mender
	if m.mend(seg, pt, edits, start) {
		return p.blocks.writeMended(seg, pt, &m.mended)
	}
	if err := p.blocks.beginAnew(p.text.windowBefore(start)); err != nil {
		return err
	}
	return p.blocks.compress(text)
}

// makeEdits adds a block's new text to p.text. With compress it also feeds it to
// the compressor, and the text may be of any size.
func (p *patcher) makeEdits(seg *segment, pt *part, edits share, compress bool) error {
	pos, passed := pt.from, p.text.end // the new text from passed on is yet to be passed on
	pass := func() error {
		text := p.text.buf[passed:p.text.end]
		if err := p.members.addText(text); err != nil || !compress {
			return err
		}
		return p.blocks.compress(text)
	}
	add := func(from io.ReaderAt, offset, size int64) error {
		for size > 0 {
			if p.text.room() == 0 {
				if err := pass(); err != nil {
					return err
				}
				p.text.slide()
				passed = p.text.end
			}
			n := min(size, int64(p.text.room()))
			if _, err := from.ReadAt(p.text.extend(int(n)), offset); err != nil {
				return err
			}
			offset, size = offset+n, size-n
		}
		return nil
	}
	old := (*oldText)(seg.text)
	for _, c := range seg.edits[edits.first : edits.first+edits.count] {
		if err := add(old, int64(pos), int64(c.from-pos)); err != nil {
			return err
		}
		pos = min(c.to, pt.to)
		if c.to > pt.to {
			break
		}
		if err := add(&seg.inserted, p.nextInsert, c.size); err != nil {
			return err
		}
		p.nextEdit++
		p.nextInsert += c.size
	}
	if err := add(old, int64(pos), int64(pt.to-pos)); err != nil {
		return err
	}
	return pass()
}

// oldText lets a segment's text be read like its inserted bytes.
type oldText [textSize]byte

func (t *oldText) ReadAt(p []byte, offset int64) (int, error) { return copy(p, t[offset:]), nil }
