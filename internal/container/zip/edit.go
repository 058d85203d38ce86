package zip

import (
	"bytes"
	"cmp"
	"math"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/spool"
)

// editMember sends the edits that replace a member's data by packed, whose text has a sum.
func (w *zipWalk) editMember(m zipMember, packed *spool.Buffer, text codec.Sum) error {
	numbers := zipNumbers{plainSize: text.Size, packedSize: packed.Len()}
	wide := max(numbers[plainSize], numbers[packedSize]) >= math.MaxUint32
	crc, stated := text.CRC, numbers
	var descriptor []byte
	if m.descriptorLen > 0 {
		descriptor = zipDescriptor{m.descriptor.marked, m.descriptor.wide || wide}.bytes(crc, numbers)
		// What the local header leaves to the descriptor stays zero.
		if m.local.crc() == 0 {
			crc = 0
		}
		for i, old := range m.local.numbers() {
			if old == 0 {
				stated[i] = 0
			}
		}
	}
	header, err := m.local.with(crc, stated, wide)
	if err != nil {
		return err
	}
	dataEnd := m.dataAt + m.numbers[packedSize]
	if err := w.edits.Edit(edit.Edit{Offset: m.at, Len: m.dataAt - m.at, New: header}); err != nil {
		return err
	}
	if err := edit.Replace(w.edits, m.dataAt, m.numbers[packedSize], packed.Reader()); err != nil {
		return err
	}
	if err := w.edits.Edit(edit.Edit{Offset: dataEnd, Len: m.descriptorLen, New: descriptor}); err != nil {
		return err
	}
	growth := int64(len(header)+len(descriptor)) + packed.Len() - (dataEnd + m.descriptorLen - m.at)
	return w.changes.add(zipChange{offset: m.numbers[localOffset], text: text, packed: packed.Len(), shift: w.changes.shift + growth})
}

// editDirectory sends the edits of the records, and of what follows them.
func (w *zipWalk) editDirectory() error {
	size := w.zip.size
	err := w.zip.eachRecord(func(at int64, record zipHeader) error {
		crc, numbers := record.crc(), record.numbers()
		before, own, err := w.changes.around(numbers[localOffset])
		if err != nil {
			return err
		}
		if own.offset == numbers[localOffset] {
			crc, numbers[plainSize], numbers[packedSize] = own.text.CRC, own.text.Size, own.packed
		}
		numbers[localOffset] += before.shift
		raw, err := record.with(crc, numbers, false)
		if err != nil || bytes.Equal(raw, record.raw) {
			return err
		}
		size += int64(len(raw) - len(record.raw))
		return w.edits.Edit(edit.Edit{Offset: at, Len: int64(len(record.raw)), New: raw})
	})
	if err != nil {
		return err
	}
	end := w.zip.zipEnd
	return w.edits.Edit(edit.Edit{Offset: end.base + end.offset + end.size, Len: int64(len(end.raw)), New: end.moved(end.offset+w.changes.shift, size, end.count)})
}

// zipChange is what the directory must learn of a changed member.
type zipChange struct {
	offset int64 // of its local header, as the old directory has it
	text   codec.Sum
	packed int64
	shift  int64 // how far the members after it move
}

// zipChanges lists the changed members in the order of their offsets. It is
// spooled, so that memory does not grow with their number.
type zipChanges struct {
	list   spool.Buffer
	window window // on the list
	count  int64
	shift  int64 // of the last

	// The latest answer of around: next is at index, and before is just before it.
	index        int64
	before, next zipChange
}

const zipChangeLen = 5 * 8

func (c *zipChanges) add(change zipChange) error {
	b := make([]byte, 0, zipChangeLen)
	for _, n := range [...]int64{change.offset, int64(change.text.CRC), change.text.Size, change.packed, change.shift} {
		b = le.AppendUint64(b, uint64(n))
	}
	c.list.Limit, c.window.file = codec.SpoolMemory, &c.list
	c.count, c.shift = c.count+1, change.shift
	_, err := c.list.Write(b)
	return err
}

// at returns a change. Before the first and after the last stand ones that change nothing.
func (c *zipChanges) at(index int64) (zipChange, error) {
	switch index {
	case -1:
		return zipChange{offset: -1}, nil
	case c.count:
		return zipChange{offset: math.MaxInt64}, nil
	}
	var b [zipChangeLen]byte
	if err := c.window.move(index*zipChangeLen, zipChangeLen); err != nil {
		return zipChange{}, err
	}
	_, err := c.window.ReadAt(b[:], index*zipChangeLen)
	number := func(i int) int64 { return int64(le.Uint64(b[8*i:])) }
	return zipChange{number(0), codec.Sum{CRC: uint32(number(1)), Size: number(2)}, number(3), number(4)}, err
}

// around returns the last change before an offset, and the one after that. It is
// quickest when the offsets rise from call to call.
func (c *zipChanges) around(offset int64) (before, next zipChange, err error) {
	fits := func() bool { return c.before.offset < offset && offset <= c.next.offset }
	low, high := int64(0), c.count
	for guess := min(c.index+1, high); !fits(); guess = (low + high) / 2 {
		var beforeErr, nextErr error
		c.index = guess
		c.before, beforeErr = c.at(guess - 1)
		c.next, nextErr = c.at(guess)
		if err := cmp.Or(beforeErr, nextErr); err != nil {
			return before, next, err
		}
		if offset > c.next.offset {
			low = guess + 1
		} else {
			high = guess - 1
		}
	}
	return c.before, c.next, nil
}

func (c *zipChanges) Close() { c.list.Close() }
