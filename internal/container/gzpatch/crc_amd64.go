//go:build !purego

package gzpatch

import (
	"hash/crc32"

	"github.com/klauspost/cpuid/v2"
)

const (
	foldSize = 128
	minFold  = 2 << 10
)

// updateCRC is [crc32.Update]. The standard library multiplies wide vectors only
// with AVX-512. Where they come with AVX2 alone, this takes half the time.
func updateCRC(crc uint32, text []byte) uint32 {
	if len(text) >= minFold && cpuid.CPU.Has(cpuid.VPCLMULQDQ) && hasAssembly() && !cpuid.CPU.Has(cpuid.AVX512F) {
		var folded [foldSize]byte
		size := len(text) / foldSize * foldSize
		foldAVX2(&folded, ^crc, text[:size])
		crc, text = crc32.Update(^uint32(0), crc32.IEEETable, folded[:]), text[size:]
	}
	return crc32.Update(crc, crc32.IEEETable, text)
}

// foldAVX2 reduces text, a multiple of foldSize bytes, to foldSize bytes that
// leave the same remainder. start is the remainder of the text before.
//
//go:noescape
func foldAVX2(folded *[foldSize]byte, start uint32, text []byte)
