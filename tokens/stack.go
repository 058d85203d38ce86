package tokens

import (
	"bytes"

	"github.com/zeebo/xxh3"
)

// frame is an open element whose start tag is still in the buffer.
// skim_amd64.s depends on its layout.
type frame struct {
	at        int32 // index of the "<"
	nameLen   int32
	tagLen    int32
	skippable bool // it is hidden, and its start tag holds nothing that the caller asks for
}

// savedTag is the start tag of an open element that has outlived the buffer.
type savedTag struct {
	from, to int // in stack.bytes
	span     Span
	place    Place
}

// stack is the open elements, outermost first. Those that are saved and those
// that are shown each form a prefix of it.
type stack struct {
	frames []frame
	saved  []savedTag
	bytes  []byte
	shown  int // how many have been handed out as Start tokens

	// Recovery looks for open elements by name. hashes has the hash of each name
	// in a prefix of the stack, and counts says how often each is in it.
	hashes []uint64
	counts map[uint64]int
}

func (k *stack) reset() {
	if k.frames == nil {
		k.frames = make([]frame, 0, 64)
	}
	*k = stack{frames: k.frames[:0], saved: k.saved[:0], bytes: reusable(k.bytes)}
}

func (k *stack) depth() int   { return len(k.frames) }
func (k *stack) push(f frame) { k.frames = append(k.frames, f) }

// floor is the depth down to which elements can be closed with no further bookkeeping.
func (k *stack) floor() int { return max(k.shown, len(k.saved), len(k.hashes)) }

// pop closes the innermost element and reports whether it was shown.
func (k *stack) pop() bool {
	top := len(k.frames) - 1
	k.frames = k.frames[:top]
	if len(k.saved) > top {
		k.bytes = k.bytes[:k.saved[top].from]
		k.saved = k.saved[:top]
	}
	if len(k.hashes) > top {
		k.forgetName()
	}
	if k.shown > top {
		k.shown = top
		return true
	}
	return false
}

// nearest returns the index of the innermost element with a name, or -1. It
// searches only if there is one, and the elements that it passes are then closed.
func (k *stack) nearest(name, buf []byte) int {
	if k.counts == nil {
		k.counts = map[uint64]int{}
	}
	for i := len(k.hashes); i < len(k.frames); i++ {
		hash := xxh3.Hash(k.name(i, buf))
		k.hashes = append(k.hashes, hash)
		k.counts[hash]++
	}
	if k.counts[xxh3.Hash(name)] == 0 {
		return -1
	}
	i := len(k.frames) - 1
	for i >= 0 && !bytes.Equal(k.name(i, buf), name) {
		i--
	}
	return i
}

func (k *stack) forgetName() {
	top := len(k.hashes) - 1
	hash := k.hashes[top]
	k.hashes = k.hashes[:top]
	k.counts[hash]--
	if k.counts[hash] == 0 {
		delete(k.counts, hash)
	}
}

func (k *stack) tag(i int, buf []byte) []byte {
	if i < len(k.saved) {
		return k.bytes[k.saved[i].from:k.saved[i].to]
	}
	f := k.frames[i]
	return buf[f.at : f.at+f.tagLen]
}

func (k *stack) name(i int, buf []byte) []byte {
	return k.tag(i, buf)[1 : 1+k.frames[i].nameLen]
}

func (k *stack) span(i int, w *window) Span {
	if i < len(k.saved) {
		return k.saved[i].span
	}
	f := k.frames[i]
	return w.spanOf(int(f.at), int(f.at+f.tagLen))
}

// save copies the open start tags out of the buffer, so that it can move.
// Of an element that is already shown, only the name is still needed.
func (k *stack) save(w *window) error {
	for i := len(k.saved); i < len(k.frames); i++ {
		tag, saved := k.tag(i, w.buf), savedTag{from: len(k.bytes), span: k.span(i, w)}
		if i < k.shown {
			tag = tag[:1+k.frames[i].nameLen]
		} else {
			saved.place = w.placeAt(int(k.frames[i].at))
		}
		if len(k.bytes)+len(tag) > maxOpenTags {
			return errorAt(w.placeAt(w.pos), "tag size limit: the open start tags are longer than 32 MiB together")
		}
		k.bytes = append(k.bytes, tag...)
		saved.to = len(k.bytes)
		k.saved = append(k.saved, saved)
	}
	return nil
}
