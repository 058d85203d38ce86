package gzpatch

import (
	"io"

	"github.com/redate/redate/internal/spool"
)

// finalBuffer passes bytes on, or holds them back from the start of a final block
// that is longer than a segment. If the member gets no edit, that block must
// stay as it is. If it gets one, other blocks may have to follow, so the block
// must lose its mark as the final one.
type finalBuffer struct {
	dst         io.Writer
	isBuffering bool
	buffered    spool.Buffer
	mark        byte // the bit of the first buffered byte that makes the block final
}

// start buffers from the next byte, in which the block starts at the given bit.
func (h *finalBuffer) start(bit uint) {
	h.isBuffering, h.mark, h.buffered.Limit = true, 1<<bit, spoolMemory
}

func (h *finalBuffer) Write(p []byte) (int, error) {
	if h.isBuffering {
		return h.buffered.Write(p)
	}
	return h.dst.Write(p)
}

// flush writes what is buffered, if anything.
func (h *finalBuffer) flush(staysFinal bool) error {
	if !h.isBuffering {
		return nil
	}
	defer h.drop()
	buffered, first := h.buffered.Reader(), make([]byte, 1)
	if _, err := io.ReadFull(buffered, first); err != nil {
		return err
	}
	if !staysFinal {
		first[0] &^= h.mark
	}
	if _, err := h.dst.Write(first); err != nil {
		return err
	}
	_, err := io.Copy(h.dst, buffered)
	return err
}

func (h *finalBuffer) drop() {
	h.isBuffering = false
	h.buffered.Close()
}
