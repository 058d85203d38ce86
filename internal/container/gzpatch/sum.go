package gzpatch

import "hash/crc32"

// Sum is the CRC-32 and the size of a text.
type Sum struct {
	CRC  uint32
	Size int64
}

func (s *Sum) add(text []byte) {
	s.CRC = updateCRC(s.CRC, text)
	s.Size += int64(len(text))
}

func (s *Sum) Write(p []byte) (int, error) {
	s.add(p)
	return len(p), nil
}

// trailer returns the eight bytes that end a gzip member, as a little-endian number.
func (s Sum) trailer() uint64 { return uint64(s.CRC) | uint64(s.Size)<<32 }

// join returns the sum of s's text followed by next's. A CRC is the remainder
// of a polynomial, and each byte that follows multiplies it by x^8.
func (s Sum) join(next Sum) Sum {
	crc, factor := s.CRC, uint32(1<<31>>8)
	for n := next.Size; n > 0 && crc != 0; n >>= 1 {
		if n&1 != 0 {
			crc = multiply(crc, factor)
		}
		factor = multiply(factor, factor)
	}
	return Sum{crc ^ next.CRC, s.Size + next.Size}
}

// multiply returns a*b modulo the CRC's polynomial. The highest bit stands for x^0.
func multiply(a, b uint32) (product uint32) {
	for ; a != 0; a <<= 1 {
		product ^= b * (a >> 31)
		b = b>>1 ^ crc32.IEEE*(b&1)
	}
	return product
}
