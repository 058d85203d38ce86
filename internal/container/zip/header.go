package zip

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/redate/redate/internal/container/codec"
)

var le = binary.LittleEndian

// LocalMark begins the header before each member.
const LocalMark = "PK\x03\x04"

// zipLayout says where the fields stand in one of a member's two headers: the
// local one before its data, or its record in the directory.
type zipLayout struct {
	mark      string
	fixed     int   // the length without the name, the extra fields and the comment
	versionAt int   // the other shared fields follow the version that is needed to extract
	numbersAt []int // of the fields that zipNumbers holds
}

var (
	zipLocal  = &zipLayout{LocalMark, 30, 4, []int{22, 18}}
	zipRecord = &zipLayout{"PK\x01\x02", 46, 6, []int{24, 20, 42}}
)

// The shared fields, counted from the version.
const (
	zipFlagsAt, zipMethodAt, zipCRCAt = 2, 4, 10
	zipNameLenAt, zipExtraLenAt       = 22, 24
	zipCommentLenAt                   = 26 // only in a record
)

const (
	zipEncrypted, zipHasDescriptor = 1 << 0, 1 << 3 // flags
	zipStored, zipDeflated         = 0, 8           // methods
	zip64Field, zip64Version       = 1, 45
)

// zipNumbers are the values that move to the Zip64 extra field when they are large, in that field's order.
type zipNumbers [3]int64

const (
	plainSize = iota
	packedSize
	localOffset // only in a record
)

// zipHeader is a local header or a record of the directory.
type zipHeader struct {
	*zipLayout
	raw []byte
}

func (h zipHeader) field(at int) int { return int(le.Uint16(h.raw[h.versionAt+at:])) }
func (h zipHeader) crc() uint32      { return le.Uint32(h.raw[h.versionAt+zipCRCAt:]) }
func (h zipHeader) name() []byte     { return h.raw[h.fixed:][:h.field(zipNameLenAt)] }
func (h zipHeader) hasMark() bool    { return bytes.HasPrefix(h.raw, []byte(h.mark)) }

// length needs only the fixed part.
func (h zipHeader) length() int {
	n := h.fixed + h.field(zipNameLenAt) + h.field(zipExtraLenAt)
	if h.zipLayout == zipRecord {
		n += h.field(zipCommentLenAt)
	}
	return n
}

// The types of a member in a Unix mode.
const typeMask, directoryType, linkType = 0o170000, 0o040000, 0o120000

const attributesAt = 38

// unixType reads a record. It reports false for a zip from another system.
func (h zipHeader) unixType() (_ uint32, isUnix bool) {
	const systemAt, unix, macOS = 5, 3, 19
	return le.Uint32(h.raw[attributesAt:]) >> 16 & typeMask, h.raw[systemAt] == unix || h.raw[systemAt] == macOS
}

// isFile reads a record. What Info-ZIP has read from a pipe has a pipe's mode, and data like any file.
func (h zipHeader) isFile() bool {
	const dosDirectory = 0x10
	switch kind, isUnix := h.unixType(); {
	case bytes.HasSuffix(h.name(), []byte("/")):
		return false
	case isUnix:
		return kind != directoryType && kind != linkType
	}
	return le.Uint32(h.raw[attributesAt:])&dosDirectory == 0 || h.numbers()[plainSize] > 0
}

// isLink reports a symbolic link whose data is its target, as it stands.
func (h zipHeader) isLink() bool {
	const longestPath = 4096
	kind, isUnix := h.unixType()
	return isUnix && kind == linkType && h.field(zipMethodAt) == zipStored && h.numbers()[packedSize] <= longestPath
}

// zip64 returns where in raw the values of the Zip64 field are. Without such a
// field, both indexes are the start of the extra fields.
func (h zipHeader) zip64() (from, to int, found bool) {
	start := h.fixed + h.field(zipNameLenAt)
	end := start + h.field(zipExtraLenAt)
	for at := start; at+4 <= end; at = to {
		to = min(end, at+4+int(le.Uint16(h.raw[at+2:])))
		if le.Uint16(h.raw[at:]) == zip64Field {
			return at + 4, to, true
		}
	}
	return start, start, false
}

func (h zipHeader) numbers() (numbers zipNumbers) {
	from, to, _ := h.zip64()
	for i, at := range h.numbersAt {
		numbers[i] = int64(le.Uint32(h.raw[at:]))
		if numbers[i] == math.MaxUint32 && from+8 <= to {
			numbers[i] = int64(le.Uint64(h.raw[from:]))
			from += 8
		}
	}
	return numbers
}

// with returns the header's bytes with other values. Each stays where it was,
// unless it has outgrown its field. wide moves both sizes to the Zip64 field.
func (h zipHeader) with(crc uint32, numbers zipNumbers, wide bool) ([]byte, error) {
	old := h.numbers()
	from, to, hadField := h.zip64()
	raw, rest := slices.Clone(h.raw), h.raw[from:to]
	le.PutUint32(raw[h.versionAt+zipCRCAt:], crc)
	var values []byte
	for i, at := range h.numbersAt {
		wasMoved := le.Uint32(raw[at:]) == math.MaxUint32 && len(rest) >= 8
		// Some writers repeat a small value in the Zip64 field.
		isRepeated := !wasMoved && to-from == 8*len(h.numbersAt) && len(rest) == 8*(len(h.numbersAt)-i) &&
			int64(le.Uint64(rest)) == old[i] && !h.hasMovedAfter(i)
		moves := wasMoved || numbers[i] >= math.MaxUint32 || wide && i != localOffset
		if wasMoved || isRepeated {
			rest = rest[8:]
		}
		if moves || isRepeated {
			values = le.AppendUint64(values, uint64(numbers[i]))
		}
		if moves {
			le.PutUint32(raw[at:], math.MaxUint32)
		} else {
			le.PutUint32(raw[at:], uint32(numbers[i]))
		}
	}
	values = append(values, rest...)
	if len(values) == to-from {
		copy(raw[from:], values)
		return raw, nil
	}
	field := append(le.AppendUint16(le.AppendUint16(nil, zip64Field), uint16(len(values))), values...)
	if hadField {
		from -= 4
	}
	extraLen := h.field(zipExtraLenAt) + len(field) - (to - from)
	if extraLen > math.MaxUint16 {
		return nil, codec.Errorf("the zip header of %s has no room for a Zip64 field", h.name())
	}
	le.PutUint16(raw[h.versionAt+zipExtraLenAt:], uint16(extraLen))
	raw[h.versionAt] = max(raw[h.versionAt], zip64Version)
	return slices.Replace(raw, from, to, field...), nil
}

func (h zipHeader) hasMovedAfter(i int) bool {
	return slices.ContainsFunc(h.numbersAt[i+1:], func(at int) bool { return le.Uint32(h.raw[at:]) == math.MaxUint32 })
}

// zipDescriptor is the form of what may follow a member's data, to give its checksum and sizes.
type zipDescriptor struct{ marked, wide bool }

const zipDescriptorMark, maxDescriptorLen = "PK\x07\x08", 24

func (d zipDescriptor) bytes(crc uint32, numbers zipNumbers) []byte {
	b := make([]byte, 0, maxDescriptorLen)
	if d.marked {
		b = append(b, zipDescriptorMark...)
	}
	b = le.AppendUint32(b, crc)
	if d.wide {
		return le.AppendUint64(le.AppendUint64(b, uint64(numbers[packedSize])), uint64(numbers[plainSize]))
	}
	return le.AppendUint32(le.AppendUint32(b, uint32(numbers[packedSize])), uint32(numbers[plainSize]))
}

// findDescriptor returns the form in which b begins with the values, and its length.
func findDescriptor(b []byte, crc uint32, numbers zipNumbers) (form zipDescriptor, length int64, found bool) {
	for _, d := range []zipDescriptor{{true, false}, {true, true}, {false, false}, {false, true}} {
		if want := d.bytes(crc, numbers); bytes.HasPrefix(b, want) {
			return d, int64(len(want)), true
		}
	}
	return form, 0, false
}
