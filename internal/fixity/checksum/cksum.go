package checksum

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"slices"
)

// cksum is the CRC of POSIX's program of that name. It is CRC-32 with the bits
// of each byte in the other order, from zero, and over the length too.
type cksum struct {
	crc  uint32 // as package crc32 would give it for the reversed bytes, but inverted
	size uint64
}

func (c *cksum) Write(p []byte) (int, error) {
	var reversed [4096]byte
	for piece := range slices.Chunk(p, len(reversed)) {
		for i, b := range piece {
			reversed[i] = bits.Reverse8(b)
		}
		c.crc = ^crc32.Update(^c.crc, crc32.IEEETable, reversed[:len(piece)])
	}
	c.size += uint64(len(p))
	return len(p), nil
}

func (c *cksum) Sum(dst []byte) []byte {
	end := *c
	for n := c.size; n > 0; n >>= 8 {
		end.Write([]byte{byte(n)})
	}
	return binary.BigEndian.AppendUint32(dst, ^bits.Reverse32(end.crc))
}

func (c *cksum) Reset()       { *c = cksum{} }
func (*cksum) Size() int      { return 4 }
func (*cksum) BlockSize() int { return 1 }
