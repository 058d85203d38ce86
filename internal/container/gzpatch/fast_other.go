//go:build !amd64 || purego

package gzpatch

import "hash/crc32"

// Without assembly, the loops in Go and the standard library do all the work.

func (c *cursor) inflateFast() {}

func shiftFast(matches []match, in []byte, shifts *shiftMap, shift int32) int { return 0 }

func updateCRC(crc uint32, text []byte) uint32 { return crc32.Update(crc, crc32.IEEETable, text) }
