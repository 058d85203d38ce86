//go:build !purego

package gzpatch

import "github.com/klauspost/cpuid/v2"

// The assembly does the common cases of the two loops that take most time.
// It leaves every other case to the loops in Go, so the results are the same without it.

func hasAssembly() bool {
	return cpuid.CPU.Has(cpuid.AVX2) && cpuid.CPU.Has(cpuid.BMI2) && cpuid.CPU.Has(cpuid.LZCNT)
}

// inflateFast decodes tokens, and stops before the first that is near a limit,
// invalid, or the end of the block.
func (c *cursor) inflateFast() {
	const longestToken = 48 // bits
	if hasAssembly() {
		inflateAVX2(c, 8*min(len(c.in), hardInput)-longestToken)
	}
}

//go:noescape
func inflateAVX2(c *cursor, bitLimit int)

// shiftFast does what shiftMatch does, for the leading matches that are easy,
// and returns their number.
func shiftFast(matches []match, in []byte, shifts *shiftMap, shift int32) int {
	if !hasAssembly() {
		return 0
	}
	return shiftBMI2(matches, in, shifts, shift)
}

//go:noescape
func shiftBMI2(matches []match, in []byte, shifts *shiftMap, shift int32) int
