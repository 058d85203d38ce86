package gzpatch

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/redate/redate/internal/spool"
)

const (
	maxBuffered = 24      // segments, so about 6 MiB of text
	spoolMemory = 1 << 20 // what a spool keeps in memory
)

// backlog is the queue of segments that are read and may still get edits. The
// oldest are buffered whole. Of the others only the input is kept, in a spool, and
// is decoded a second time when there is room.
type backlog struct {
	buffered []*segment

	spooled spool.Buffer // for each segment, the size of its input in four bytes, then that input
	readAt  int64        // the start of the first of those that is still in the queue
	again   *decoder     // ready for that segment; nil if there is none
	in      []byte
}

// push adds a segment, and reports whether the backlog now owns it.
func (b *backlog) push(seg *segment) (owned bool, err error) {
	if b.again == nil && len(b.buffered) < maxBuffered {
		b.buffered = append(b.buffered, seg)
		return true, nil
	}
	if b.again == nil {
		b.again, b.spooled.Limit = new(decoder), spoolMemory
		b.again.resume(seg)
	}
	if _, err := b.spooled.Write(binary.LittleEndian.AppendUint32(nil, uint32(len(seg.in)))); err != nil {
		return false, err
	}
	_, err = b.spooled.Write(seg.in)
	return false, err
}

// oldest returns nil if the queue is empty.
func (b *backlog) oldest() *segment {
	if len(b.buffered) == 0 {
		return nil
	}
	return b.buffered[0]
}

// pop removes the oldest segment, which the caller then owns.
func (b *backlog) pop() error {
	b.buffered = slices.Delete(b.buffered, 0, 1)
	if b.again == nil {
		return nil
	}
	var prefix [4]byte
	if _, err := b.spooled.ReadAt(prefix[:], b.readAt); err != nil {
		return err
	}
	size := int(binary.LittleEndian.Uint32(prefix[:]))
	b.in = slices.Grow(b.in[:0], size+padding)[:size]
	clear(b.in[size : size+padding])
	if _, err := b.spooled.ReadAt(b.in, b.readAt+int64(len(prefix))); err != nil {
		return err
	}
	seg, _ := b.again.decode(b.in, io.EOF, true)
	b.buffered = append(b.buffered, seg)
	b.readAt += int64(len(prefix) + size)
	if b.readAt == b.spooled.Len() {
		b.dropSpool()
	}
	if seg.err == io.EOF {
		return nil
	}
	return seg.err
}

func (b *backlog) dropSpool() {
	b.spooled.Close()
	b.readAt, b.again = 0, nil
}

// clear empties the queue, and releases its segments except for one that is still in use.
func (b *backlog) clear(inUse *segment) {
	for _, seg := range b.buffered {
		if seg != inUse {
			seg.release()
		}
	}
	b.buffered = nil
	b.dropSpool()
}
