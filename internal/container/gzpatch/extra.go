package gzpatch

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"iter"
	"slices"

	"github.com/redate/redate/internal/spool"
)

// subfieldHead is the size of a subfield's two-letter name and its length.
const subfieldHead = 4

// subfields yields the position and the bytes of each whole subfield in the
// extra field. front is a header up to the end of that field, if it has one.
func subfields(front []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := extraAt; at+subfieldHead <= len(front); {
			end := at + subfieldHead + int(binary.LittleEndian.Uint16(front[at+2:]))
			if end > len(front) || !yield(at, front[at:end]) {
				return
			}
			at = end
		}
	}
}

// isIndex reports whether a subfield is known to give sizes or offsets of its
// member's bytes, which an edit makes false.
func isIndex(subfield []byte) bool {
	switch string(subfield[:2]) {
	case "RA", // dictzip
		"BC", // BGZF's size, in a member that cannot be kept as BGZF
		"IG", // mgzip and pgzip for Python
		"MZ", // MiGz
		"QZ", // QATzip
		"sl": // WARC's skip lengths
		return true
	}
	return false
}

func hasIndex(front []byte) bool {
	for _, subfield := range subfields(front) {
		if isIndex(subfield) {
			return true
		}
	}
	return false
}

// withoutIndex returns a copy of front that lacks those subfields.
func withoutIndex(front []byte) []byte {
	kept, end := slices.Clone(front[:extraAt]), extraAt
	for at, subfield := range subfields(front) {
		if !isIndex(subfield) {
			kept = append(kept, subfield...)
		}
		end = at + len(subfield)
	}
	kept = append(kept, front[end:]...)
	if len(kept) == extraAt {
		kept[flagsAt] &^= flagExtra
		return kept[:fixedHeader]
	}
	binary.LittleEndian.PutUint16(kept[fixedHeader:], uint16(len(kept)-extraAt))
	return kept
}

// writeWithoutIndex writes a header, which begins with front, less its indexes.
func writeWithoutIndex(dst io.Writer, front []byte, header *spool.Buffer) error {
	hasCRC := front[flagsAt]&flagHeaderCRC != 0
	strings := header.Len() - int64(len(front)) // the name and the comment
	if hasCRC {
		strings -= 2
	}
	crc := crc32.NewIEEE()
	both := io.MultiWriter(dst, crc)
	if _, err := both.Write(withoutIndex(front)); err != nil {
		return err
	}
	if _, err := io.Copy(both, io.NewSectionReader(header, int64(len(front)), strings)); err != nil || !hasCRC {
		return err
	}
	_, err := dst.Write(binary.LittleEndian.AppendUint16(nil, uint16(crc.Sum32())))
	return err
}
