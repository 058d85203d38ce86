package spool

import (
	"encoding/binary"
	"os"
)

// Counter counts how often each key has come. Past some tens of thousands of
// keys it goes on in a temporary file, so its memory is bounded. The zero value is ready for use.
//
// The file is a series of hash tables, each four times as large as the one
// before. Only the last takes new keys, and none is ever moved.
type Counter struct {
	near   map[uint64]uint32
	file   *os.File
	tables []table
}

type table struct{ offset, buckets, keys int64 }

const (
	maxNear     = 1 << 15
	slotSize    = 12 // a key and its count, which is 0 in a free slot
	bucketSlots = 16
	bucketSize  = slotSize * bucketSlots
)

// Add counts a key, which should be a hash, and returns how often it has come before.
func (c *Counter) Add(key uint64) (before int, err error) {
	if n, known := c.near[key]; known || len(c.near) < maxNear {
		if c.near == nil {
			c.near = map[uint64]uint32{}
		}
		c.near[key] = n + 1
		return int(n), nil
	}
	if err := c.makeRoom(); err != nil {
		return 0, &Error{err}
	}
	var at int64
	var n uint32
	for _, t := range c.tables {
		at, n, err = c.find(t, key)
		if err != nil || n > 0 {
			break
		}
	}
	if err == nil {
		_, err = c.file.WriteAt(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint64(nil, key), n+1), at)
	}
	if err != nil {
		return 0, &Error{err}
	}
	if n == 0 {
		c.tables[len(c.tables)-1].keys++
	}
	return int(n), nil
}

// makeRoom keeps the last table at most half full.
func (c *Counter) makeRoom() (err error) {
	next := table{buckets: maxNear}
	if c.file == nil {
		c.file, err = TempFile("")
	} else if last := c.tables[len(c.tables)-1]; last.keys < last.buckets*bucketSlots/2 {
		return nil
	} else {
		next = table{offset: last.offset + last.buckets*bucketSize, buckets: 4 * last.buckets}
	}
	if err != nil {
		return err
	}
	c.tables = append(c.tables, next)
	return c.file.Truncate(next.offset + next.buckets*bucketSize)
}

// find returns the place of a key's slot and its count, or else the place of a free slot and 0.
func (c *Counter) find(t table, key uint64) (at int64, n uint32, err error) {
	var bucket [bucketSize]byte
	for i := int64(key % uint64(t.buckets)); ; i = (i + 1) % t.buckets {
		start := t.offset + i*bucketSize
		if _, err := c.file.ReadAt(bucket[:], start); err != nil {
			return 0, 0, err
		}
		for slot := 0; slot < bucketSize; slot += slotSize {
			if n := binary.LittleEndian.Uint32(bucket[slot+8:]); n == 0 || binary.LittleEndian.Uint64(bucket[slot:]) == key {
				return start + int64(slot), n, nil
			}
		}
	}
}

// Close forgets all keys.
func (c *Counter) Close() {
	if c.file != nil {
		Remove(c.file)
	}
	*c = Counter{}
}
