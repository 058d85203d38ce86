package gzpatch

import (
	"io"

	"github.com/redate/redate/internal/spool"
)

// finalHold passes bytes on, or holds them back from the start of a final block
// that is longer than a segment. If the member gets no edit, that block must
// stay as it is. If it gets one, other blocks may have to follow, so the block
// must lose its mark as the final one.
type finalHold struct {
	dst     io.Writer
	holding bool
	held    spool.Buffer
	mark    byte // the bit of the first held byte that makes the block final
}

// hold begins with the next byte, in which the block starts at the given bit.
func (h *finalHold) hold(bit uint) {
	h.holding, h.mark, h.held.Limit = true, 1<<bit, spoolMemory
}

func (h *finalHold) Write(p []byte) (int, error) {
	if h.holding {
		return h.held.Write(p)
	}
	return h.dst.Write(p)
}

// letGo writes what is held, if anything.
func (h *finalHold) letGo(staysFinal bool) error {
	if !h.holding {
		return nil
	}
	defer h.drop()
	held, first := h.held.Reader(), make([]byte, 1)
	if _, err := io.ReadFull(held, first); err != nil {
		return err
	}
	if !staysFinal {
		first[0] &^= h.mark
	}
	if _, err := h.dst.Write(first); err != nil {
		return err
	}
	_, err := io.Copy(h.dst, held)
	return err
}

func (h *finalHold) drop() {
	h.holding = false
	h.held.Close()
}
