package tar

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

// The layout of a tar header block.
const (
	tarBlock         = 512
	sizeFrom, sizeTo = 124, 136
	sumFrom, sumTo   = 148, 156
	typeAt           = 156

	base256 = 0x80 // in a number's first byte: the number is binary, not octal
)

func padding(size int64) int64 { return -size & (tarBlock - 1) }

func octal(field []byte) (int64, error) {
	digits, _, _ := bytes.Cut(bytes.Trim(field, " \x00"), []byte{0})
	return strconv.ParseInt(string(digits), 8, 64)
}

// tarSize reads the size in a header block that archive/tar has accepted.
func tarSize(block []byte) int64 {
	if block[sizeFrom]&base256 != 0 {
		return int64(binary.BigEndian.Uint64(block[sizeTo-8:]))
	}
	size, _ := octal(block[sizeFrom:sizeTo])
	return size
}

// headerSums returns the checksum as it is defined, and as old Sun tars computed it.
func headerSums(block []byte) (unsigned, signed int64) {
	unsigned = ' ' * (sumTo - sumFrom)
	var high int64 // how many bytes are negative when signed
	for _, part := range [][]byte{block[:sumFrom], block[sumTo:tarBlock]} {
		for _, c := range part {
			unsigned += int64(c)
			high += int64(c >> 7)
		}
	}
	return unsigned, unsigned - 256*high
}

func IsHeader(block []byte) bool {
	if len(block) < tarBlock {
		return false
	}
	stated, err := octal(block[sumFrom:sumTo])
	if err != nil {
		return false
	}
	unsigned, signed := headerSums(block)
	return stated == unsigned || stated == signed
}

// isSolarisHeader reports whether a block is a PAX header as tar -E on Solaris
// writes it. Only its type differs, and archive/tar takes it for a member.
func isSolarisHeader(block []byte) bool {
	return len(block) >= tarBlock && block[typeAt] == 'X' && IsHeader(block)
}

func setTarType(block []byte, flag byte) {
	block[typeAt] = flag
	sum, _ := headerSums(block)
	copy(block[sumFrom:sumTo], fmt.Sprintf("%06o\x00 ", sum))
}

// setTarSize changes a header block's size and checksum. Each keeps its form, so
// that setting the old size again gives the old bytes.
func setTarSize(block []byte, size int64) {
	stated, _ := octal(block[sumFrom:sumTo])
	oldSum, _ := headerSums(block)
	field := block[sizeFrom:sizeTo]
	if digits, fits := octalLike(field, size); fits && field[0]&base256 == 0 {
		copy(field, digits)
	} else {
		copy(field, binary.BigEndian.AppendUint64([]byte{base256, 0, 0, 0}, uint64(size)))
	}
	sum, signed := headerSums(block)
	if stated != oldSum && signed >= 0 {
		sum = signed
	}
	digits, _ := octalLike(block[sumFrom:sumTo], sum) // six digits are always enough
	copy(block[sumFrom:sumTo], digits)
}

// octalLike writes a number in the form of an old field: padded on the left with
// zeros or with spaces, or not at all, and ended by the same bytes.
func octalLike(field []byte, n int64) (_ string, fits bool) {
	digits := strconv.FormatInt(n, 8)
	if len(digits) > len(field) {
		return "", false
	}
	start := len(field) - len(bytes.TrimLeft(field, " \x00"))
	width := len(field) - len(bytes.TrimLeft(field[start:], "01234567"))
	ending := string(field[width:])
	isPadded := start > 0 || field[0] == '0' || len(ending) <= 2
	switch {
	case !isPadded || len(digits) > width:
		fits = len(digits) < len(field)
		filler := strings.Repeat(string(field[len(field)-1:]), len(field))
		if ending == "" || strings.Trim(ending, " \x00") != "" {
			ending, filler = "", string(zeroBlock[:len(field)])
		}
		return (digits + ending + filler)[:len(field)], fits
	case start > 0:
		return strings.Repeat(string(field[:1]), width-len(digits)) + digits + ending, true
	}
	return strings.Repeat("0", width-len(digits)) + digits + ending, true
}
