package tokens

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
)

// endingFilter tells the wanted names from nearly all others. It has an entry at the hash of the last four
// bytes of "<name", which a prefix does not change. In that entry, each wanted name has its [beginningBit].
// skim_amd64.s computes both too.
type endingFilter [1 << endingBits]uint16

const (
	endingBits       = 11
	endingMultiplier = 0x1e35a7bd
)

func endingHash(last4 []byte) uint32 {
	return (binary.LittleEndian.Uint32(last4) | 0x20202020) * endingMultiplier >> (32 - endingBits)
}

// beginningBit follows from a local name's length and its first letter, in either case.
func beginningBit(length int, first byte) uint16 { return 1 << ((length + 3*int(first)) % 16) }

// add admits a name after a "<" or a prefix. The bytes of one that is not ASCII depend on the encoding.
func (f *endingFilter) add(name string) {
	if len(name) < 2 || !isASCII([]byte(name)) || strings.Contains(name, ":") {
		f.admitAll()
		return
	}
	tails := []string{"<" + name, ":" + name}
	for c := 0; c < 256 && len(name) == 2; c++ { // any byte may come before those
		tails = append(tails, string([]byte{byte(c), '<'})+name, string([]byte{byte(c), ':'})+name)
	}
	for _, tail := range tails {
		if len(tail) >= 4 {
			f[endingHash([]byte(tail[len(tail)-4:]))] |= beginningBit(len(name), name[0])
		}
	}
}

func (f *endingFilter) admitAll() {
	for i := range f {
		f[i] = math.MaxUint16
	}
}

// admits reports whether the name that ends before buf[end] may be wanted.
func (f *endingFilter) admits(buf []byte, end, nameLen int) bool {
	entry := f[endingHash(buf[end-4:])]
	if entry == 0 {
		return false
	}
	start := end - nameLen
	start += bytes.IndexByte(buf[start:end], ':') + 1
	return entry&beginningBit(end-start, buf[start]) != 0
}
