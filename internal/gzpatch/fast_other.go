//go:build !amd64 || purego

package gzpatch

// Without assembly, the loops in Go do all the work.

func (c *cursor) inflateFast() {}

func shiftFast(matches []match, in []byte, shifts *shiftMap, shift int32) int { return 0 }
