//go:build !purego

package tokens

import "golang.org/x/sys/cpu"

var useVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// skimVectors is skimPortable in AVX2. It stops earlier in three cases: near
// the buffer's end, at a name of 32 bytes or more, and at a "<" inside a tag.
//
//go:noescape
func skimVectors(buf []byte, pos int, frames []frame, depth, floor int, endings *endingFilter) (newPos, newDepth int)

// blocksWithout returns the length of the whole blocks of 128 bytes at the start of b that hold none of x, y and z.
//
//go:noescape
func blocksWithout(b []byte, x, y, z byte) (n int)
