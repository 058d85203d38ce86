package gzpatch

import "io"

// share is what a block has of its segment's edits.
type share struct {
	first, count      int // in segment.edits; the first and last may reach into other blocks
	deleted, inserted int64
}

// applier makes the new text of a segment, block by block.
type applier struct {
	text       *newText
	seg        *segment
	nextEdit   int
	nextInsert int64 // an offset of seg.inserted
	consumed   int   // how much of text is passed on
}

// shareOf returns the edits of the next block.
func (a *applier) shareOf(pt *part) share {
	s := share{first: a.nextEdit}
	for _, c := range a.seg.edits[s.first:] {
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

// apply adds the next block's new text to a.text, and gives it to consume: in
// one piece if there is room for it, and otherwise in several.
func (a *applier) apply(pt *part, edits share, consume func(text []byte) error) error {
	a.consumed = a.text.end
	old, pos := (*oldText)(a.seg.text), pt.from
	for _, c := range a.seg.edits[edits.first : edits.first+edits.count] {
		if err := a.add(old, int64(pos), int64(c.from-pos), consume); err != nil {
			return err
		}
		pos = min(c.to, pt.to)
		if c.to > pt.to { // the deletion goes on, and its new bytes belong to a later block
			break
		}
		if err := a.add(&a.seg.inserted, a.nextInsert, c.size, consume); err != nil {
			return err
		}
		a.nextEdit++
		a.nextInsert += c.size
	}
	if err := a.add(old, int64(pos), int64(pt.to-pos), consume); err != nil {
		return err
	}
	return consume(a.text.buf[a.consumed:a.text.end])
}

// add copies size bytes, if that is positive, to the new text.
func (a *applier) add(src io.ReaderAt, offset, size int64, consume func(text []byte) error) error {
	for size > 0 {
		if a.text.room() == 0 {
			if err := consume(a.text.buf[a.consumed:a.text.end]); err != nil {
				return err
			}
			a.text.slide()
			a.consumed = a.text.end
		}
		n := min(size, int64(a.text.room()))
		if _, err := src.ReadAt(a.text.extend(int(n)), offset); err != nil {
			return err
		}
		offset, size = offset+n, size-n
	}
	return nil
}

// oldText lets a segment's text be read like its inserted bytes.
type oldText [textSize]byte

func (t *oldText) ReadAt(p []byte, offset int64) (int, error) { return copy(p, t[offset:]), nil }
