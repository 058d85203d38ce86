package gzpatch

import (
	"io"
	"sync"
)

// patcher takes each segment with its edits, and chooses how each block is written.
type patcher struct {
	text    newText
	applier applier
	shifts  shiftMap
	mender  mender
	blocks  blockWriter
	members memberWriter
	edited  bool // the current member has had an edit
	hadText bool // the current member has had text in the input
}

// Patching does not pay for a block with more than one edit in denseEdits
// bytes, or if the edits delete and insert more than a quarter of its size, or
// if nearly all of it needs repair. Starting the compressor has a price too, so
// amounts up to smallText never count as too much.
const (
	denseEdits = 64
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
	p.applier.seg, p.mender.seg, p.mender.part = nil, nil, nil
	patchers.Put(p)
}

func (p *patcher) patch(seg *segment) error {
	p.applier = applier{text: &p.text, seg: seg}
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

func isTooMuch(edits share, size int) bool {
	return edits.count*denseEdits > max(size, smallText) || edits.deleted+edits.inserted > int64(max(size/4, smallText))
}

func (p *patcher) writeBlock(seg *segment, pt *part) error {
	edits, size := p.applier.shareOf(pt), pt.to-pt.from
	p.hadText = p.hadText || size > 0
	if !p.edited && edits.deleted+edits.inserted > 0 {
		if err := p.markEdited(); err != nil {
			return err
		}
	}
	if isTooMuch(edits, size) || p.blocks.isCompressing() && size < smallText {
		if err := p.blocks.beginAnew(p.text.windowBefore(p.text.end)); err != nil {
			return err
		}
		return p.applier.apply(pt, edits, p.addAndCompress)
	}

	p.text.reserve(size + int(edits.inserted))
	start := p.text.end
	if err := p.applier.apply(pt, edits, p.members.addText); err != nil {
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
	pays := p.mender.mend(seg, pt, edits, start)
	if pays {
		return p.blocks.writeMended(seg, pt, &p.mender.mended)
	}
	if err := p.blocks.beginAnew(p.text.windowBefore(start)); err != nil {
		return err
	}
	return p.blocks.compress(text)
}

func (p *patcher) markEdited() error {
	p.edited = true
	if err := p.members.markEdited(); err != nil {
		return err
	}
	return p.blocks.markEdited()
}

func (p *patcher) addAndCompress(text []byte) error {
	if err := p.members.addText(text); err != nil {
		return err
	}
	return p.blocks.compress(text)
}
