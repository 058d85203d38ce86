package tokens

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// UTF-16 is scanned as UTF-8 and written back as it came. The usual converters
// replace what is invalid, so this one carries it through: a lone surrogate takes
// the three bytes that UTF-8 would give it, and an odd last byte becomes
// oddByte followed by its two halves.
const oddByte = 0xff

const surrogatePairLen = 4

// utf16Encoding converts between UTF-16 in one byte order and that superset of UTF-8.
//
// Runs of ASCII go eight characters at a time. Big-endian ASCII is little-endian
// ASCII after one zero byte, so the same two loops serve both orders.
type utf16Encoding struct{ isBigEndian bool }

// highByte returns the index of a unit's more significant byte.
func (e utf16Encoding) highByte() int {
	if e.isBigEndian {
		return 0
	}
	return 1
}

// decode needs three bytes in dst for each unit of src, and for an odd byte.
// Unless atEOF, it may leave up to three bytes of src for the next call.
func (e utf16Encoding) decode(dst, src []byte, atEOF bool) (wrote, read int) {
	high := e.highByte()
	low := 1 - high
	unitAt := func(i int) rune { return rune(src[i+high])<<8 | rune(src[i+low]) }
	end := len(src) - 1
	if !atEOF {
		end = len(src) - (surrogatePairLen - 1)
	}
	for read < end {
		if src[read+high] == 0 {
			n := narrowASCII(dst[wrote:], src[read+low:])
			wrote, read = wrote+n, read+2*n
		}
		for stop := min(end, read+16); read < stop; read += 2 {
			r := unitAt(read)
			switch {
			case r < utf8.RuneSelf:
				dst[wrote] = byte(r)
				wrote++
			case r < 0x800:
				binary.BigEndian.PutUint16(dst[wrote:], uint16(0xc080|r>>6<<8|r&0x3f))
				wrote += 2
			case r&0xfc00 == 0xd800 && read+surrogatePairLen <= len(src) && unitAt(read+2)&0xfc00 == 0xdc00:
				read += 2
				wrote += utf8.EncodeRune(dst[wrote:], utf16.DecodeRune(r, unitAt(read)))
			default:
				dst[wrote+2], dst[wrote+1], dst[wrote] = 0x80|byte(r)&0x3f, 0x80|byte(r>>6)&0x3f, 0xe0|byte(r>>12)
				wrote += 3
			}
		}
	}
	if atEOF && read < len(src) {
		return wrote + copy(dst[wrote:], []byte{oddByte, 0x80 | src[read]>>4, 0x80 | src[read]&15}), read + 1
	}
	return wrote, read
}

// appendEncoded is the inverse of decode. rest begins at the first character that is incomplete or invalid.
func (e utf16Encoding) appendEncoded(dst, text []byte) (encoded, rest []byte) {
	high := e.highByte()
	low, wrote := 1-high, len(dst)
	dst = slices.Grow(dst, 2*len(text)+1)[:wrote+2*len(text)+1]
	put := func(unit rune) {
		dst[wrote+high], dst[wrote+low] = byte(unit>>8), byte(unit)
		wrote += 2
	}
	for len(text) > 0 {
		if text[0] < utf8.RuneSelf {
			dst[wrote] = 0
			n := widenASCII(dst[wrote+low:], text)
			for wrote, text = wrote+2*n, text[n:]; len(text) > 0 && text[0] < utf8.RuneSelf; text = text[1:] {
				put(rune(text[0]))
			}
			continue
		}
		r, n := utf8.DecodeRune(text)
		switch {
		case r > 0xffff:
			first, second := utf16.EncodeRune(r)
			put(first)
			put(second)
		case n > 1:
			put(r)
		case len(text) >= 3 && text[0] == 0xed:
			put(0xd000 | rune(text[1]&0x3f)<<6 | rune(text[2]&0x3f))
			n = 3
		case len(text) >= 3 && text[0] == oddByte:
			dst[wrote] = text[1]<<4 | text[2]&15
			wrote, n = wrote+1, 3
		default:
			return dst[:wrote], text
		}
		text = text[n:]
	}
	return dst[:wrote], nil
}

const (
	topBits    = 0x8080808080808080
	evenBytes  = 0x00ff00ff00ff00ff
	evenUnits  = 0x0000ffff0000ffff
	asciiUnits = 0x007f007f007f007f
)

// narrowASCII converts groups of eight little-endian units while they are ASCII, and returns the number of units.
func narrowASCII(dst, src []byte) (n int) {
	for limit := min(len(dst), len(src)/2) - 8; n <= limit; n += 8 {
		from, to := src[2*n:2*n+16:2*n+16], dst[n:n+8:n+8]
		a, b := binary.LittleEndian.Uint64(from), binary.LittleEndian.Uint64(from[8:])
		if (a|b)&^asciiUnits != 0 {
			break
		}
		a, b = (a|a>>8)&evenUnits, (b|b>>8)&evenUnits
		binary.LittleEndian.PutUint32(to, uint32(a|a>>16))
		binary.LittleEndian.PutUint32(to[4:], uint32(b|b>>16))
	}
	return n
}

// widenASCII is the inverse of narrowASCII.
func widenASCII(dst, src []byte) (n int) {
	for limit := min(len(dst)/2, len(src)) - 8; n <= limit; n += 8 {
		word, to := binary.LittleEndian.Uint64(src[n:n+8:n+8]), dst[2*n:2*n+16:2*n+16]
		if word&topBits != 0 {
			break
		}
		a, b := word&0xffffffff, word>>32
		a, b = (a|a<<16)&evenUnits, (b|b<<16)&evenUnits
		binary.LittleEndian.PutUint64(to, (a|a<<8)&evenBytes)
		binary.LittleEndian.PutUint64(to[8:], (b|b<<8)&evenBytes)
	}
	return n
}

// utf16Len returns how many source bytes a piece of converted text stands for.
// A character counts with its first byte, so the piece may cut one.
func utf16Len(text []byte) int64 {
	n := 2 * int64(len(text))
	for ; len(text) >= 32; text = text[32:] {
		a, b := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])
		c, d := binary.LittleEndian.Uint64(text[16:]), binary.LittleEndian.Uint64(text[24:])
		if (a|b|c|d)&topBits != 0 {
			n += beyondASCII(a) + beyondASCII(b) + beyondASCII(c) + beyondASCII(d)
		}
	}
	for _, c := range text {
		if c >= utf8.RuneSelf {
			n += beyondASCII(uint64(c))
		}
	}
	return n
}

// beyondASCII returns how many more source bytes than two each the bytes of a word stand for:
// a continuation byte (10xxxxxx) stands for none, 11110xxx for four, and oddByte for one.
func beyondASCII(word uint64) int64 {
	top := word & topBits
	n := -2 * bits.OnesCount64(top&^(word<<1))
	if long := top & (word << 1) & (word << 2) & (word << 3); long != 0 {
		n += 2*bits.OnesCount64(long) - 3*bits.OnesCount64(long&(word<<4))
	}
	return int64(n)
}
