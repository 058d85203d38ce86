package zip

import (
	"bytes"
	"math"
	"slices"
)

// zipEnd is the records that follow a zip's directory, and what they say.
type zipEnd struct {
	// base is what must be added to the zip's offsets to get those of the file. It
	// is above zero where a program was put before a finished zip.
	base                int64
	offset, size, count int64 // of the directory; offset counts from base
	split               bool  // the zip has other volumes

	raw      []byte // from the end of the directory up to the zip's comment
	trailing []byte // what follows the comment
}

// The records that follow the directory, in their order.
const (
	zip64EndMark, zip64EndLen         = "PK\x06\x06", 56
	zip64LocatorMark, zip64LocatorLen = "PK\x06\x07", 20
	zipEndMark, zipEndLen             = "PK\x05\x06", 22

	// zipTail has room for those, the longest comment, and padding to a block.
	zipTail = 128 << 10
)

// findZipEnd reads the last bytes of a file, which start at tailAt. It prefers
// end records whose offsets are the file's own.
func findZipEnd(tail []byte, tailAt int64) (end zipEnd, found bool) {
	for at := len(tail); ; {
		at = bytes.LastIndex(tail[:at], []byte(zipEndMark))
		if at < 0 {
			return end, found
		}
		candidate, isValid := parseZipEnd(tail, at, tailAt)
		if isValid && candidate.base == 0 && !candidate.split {
			return candidate, true
		}
		if isValid && !found {
			end, found = candidate, true
		}
	}
}

func parseZipEnd(tail []byte, at int, tailAt int64) (e zipEnd, isValid bool) {
	record := tail[at:]
	if len(record) < zipEndLen || len(record) < zipEndLen+int(le.Uint16(record[20:])) {
		return e, false
	}
	e.count, e.size, e.offset = int64(le.Uint16(record[10:])), int64(le.Uint32(record[12:])), int64(le.Uint32(record[16:]))
	e.split = le.Uint16(record[4:]) != 0
	e.trailing = record[zipEndLen+int(le.Uint16(record[20:])):]
	from := at
	if locator := at - zip64LocatorLen; locator >= 0 && bytes.HasPrefix(tail[locator:], []byte(zip64LocatorMark)) {
		from = findZip64End(tail[:locator])
		if from < 0 {
			return e, false
		}
		record = tail[from:]
		e.count, e.size, e.offset = int64(le.Uint64(record[32:])), int64(le.Uint64(record[40:])), int64(le.Uint64(record[48:]))
		e.split = le.Uint32(record[16:]) != 0
	}
	e.raw = tail[from : at+zipEndLen]
	directoryEnd := tailAt + int64(from)
	e.base = directoryEnd - e.size - e.offset
	return e, e.split || e.size >= 0 && e.size <= directoryEnd && e.offset >= 0 && e.base >= 0
}

// findZip64End returns the index of the Zip64 end record that fills the rest of b, or -1.
func findZip64End(b []byte) int {
	const beforeCounted = 12 // its length does not count its mark and itself
	for at := len(b) - zip64EndLen; at >= 0; at-- {
		if bytes.HasPrefix(b[at:], []byte(zip64EndMark)) && le.Uint64(b[at+4:]) == uint64(len(b)-at-beforeCounted) {
			return at
		}
	}
	return -1
}

// moved returns raw for a directory with a new offset and size. It adds the Zip64 records if they become necessary.
func (e zipEnd) moved(offset, size, count int64) []byte {
	raw := slices.Clone(e.raw)
	if len(raw) == zipEndLen && max(offset, size) >= math.MaxUint32 {
		added := le.AppendUint64([]byte(zip64EndMark), zip64EndLen-12)
		added = le.AppendUint16(le.AppendUint16(added, zip64Version), zip64Version)
		for _, n := range []int64{0, count, count, 0, 0} { // two disk numbers, two counts, the size and the offset
			added = le.AppendUint64(added, uint64(n))
		}
		added = le.AppendUint64(le.AppendUint32(append(added, zip64LocatorMark...), 0), 0)
		raw = append(le.AppendUint32(added, 1), raw...)
	}
	hasZip64, record := len(raw) > zipEndLen, raw[len(raw)-zipEndLen:]
	if hasZip64 {
		le.PutUint64(raw[40:], uint64(size))
		le.PutUint64(raw[48:], uint64(offset))
		le.PutUint64(raw[len(raw)-zipEndLen-zip64LocatorLen+8:], uint64(offset+size))
	}
	for i, n := range []int64{size, offset} {
		if field := record[12+4*i:]; le.Uint32(field) != math.MaxUint32 || !hasZip64 {
			le.PutUint32(field, uint32(min(n, math.MaxUint32)))
		}
	}
	return raw
}
