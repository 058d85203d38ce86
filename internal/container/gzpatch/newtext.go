package gzpatch

// newTextSize has room for the window and for the most text that a patched block can have.
const newTextSize = textSize + textSize/4

// newText is the latest new text of the current member: buf[:end].
type newText struct {
	buf  [newTextSize + padding]byte
	end  int
	base uint32 // the offset of buf[0] in the new text of the stream; it may wrap
}

func (t *newText) reset() { t.end, t.base = 0, 0 }

func (t *newText) endMember() {
	t.base += uint32(t.end)
	t.end = 0
}

func (t *newText) room() int { return newTextSize - t.end }

// windowBefore returns the text that a match at pos can reach.
func (t *newText) windowBefore(pos int) []byte { return t.buf[max(0, pos-window):pos] }

// slide drops all but the window.
func (t *newText) slide() {
	kept := copy(t.buf[:], t.windowBefore(t.end))
	t.base += uint32(t.end - kept)
	t.end = kept
}

// reserve makes room for n bytes.
func (t *newText) reserve(n int) {
	if n > t.room() {
		t.slide()
	}
}

// extend adds n bytes, and returns them to be filled.
func (t *newText) extend(n int) []byte {
	t.end += n
	return t.buf[t.end-n : t.end]
}
