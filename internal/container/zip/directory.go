package zip

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/redate/redate/internal/container/codec"
)

// zipFile is a zip whose directory is known to be valid. Package zip holds a
// whole directory in memory and hides its offsets, so this reads it itself.
type zipFile struct {
	file   *io.SectionReader
	window window // on the file
	zipEnd

	// order has the places of the records, in the order of their members. It is nil
	// for the usual zip, whose directory has that order itself.
	order []zipPlace
}

type zipPlace struct{ member, record int64 }

var errNoDirectory = codec.Error("the zip is cut off or corrupt: it has no valid central directory")

func openZip(file *io.SectionReader) (*zipFile, error) {
	z, tailAt := &zipFile{file: file, window: window{file: file}}, max(0, file.Size()-zipTail)
	tail, err := z.read(nil, tailAt, int(file.Size()-tailAt))
	if err != nil {
		return nil, err
	}
	var found bool
	z.zipEnd, found = findZipEnd(tail, tailAt)
	switch {
	case !found || len(z.trailing) >= len(zipEndMark) && IsStart(z.trailing):
		return nil, errNoDirectory
	case z.split && len(z.trailing) == 0:
		return nil, codec.Error("the zip is split into volumes, which is not supported; join them with zip -s 0")
	case z.split:
		return nil, errNoDirectory
	}
	if err := z.checkPrefix(); err != nil {
		return nil, err
	}
	return z, z.survey()
}

// read returns n bytes of the file, in buf if that has room.
func (z *zipFile) read(buf []byte, offset int64, n int) ([]byte, error) {
	buf = slices.Grow(buf[:0], n)[:n]
	got, err := z.window.ReadAt(buf, offset)
	switch {
	case got == n:
		return buf, nil
	case err == io.EOF:
		return nil, codec.CutOff(Name)
	}
	return nil, err
}

// checkPrefix makes sure that what stands before the zip is no other zip. It is
// when two are joined, or when one is cut off after a zip that is its member.
func (z *zipFile) checkPrefix() error {
	if z.base == 0 {
		return nil
	}
	head, err := z.read(nil, 0, len(zipEndMark))
	if err != nil {
		return err
	}
	reach := min(z.base, int64(zipLocal.fixed)+2*math.MaxUint16)
	before, err := z.read(nil, z.base-reach, int(reach))
	if err != nil {
		return err
	}
	for at := range len(before) - zipLocal.fixed {
		if h := (zipHeader{zipLocal, before[at:]}); h.hasMark() && h.length() == len(h.raw) {
			return errNoDirectory
		}
	}
	if IsStart(head) || bytes.Contains(before[max(0, len(before)-zipEndLen):], []byte(zipEndMark)) {
		return errNoDirectory
	}
	return nil
}

// survey checks the directory, and finds the order of the members.
func (z *zipFile) survey() error {
	var count, previous int64
	inOrder := true
	err := z.eachRecord(func(_ int64, record zipHeader) error {
		numbers := record.numbers()
		if slices.Min(numbers[:]) < 0 || numbers[localOffset] > z.offset || numbers[packedSize] > z.offset {
			return codec.Corrupt(Name, "the directory puts a member outside the zip")
		}
		inOrder = inOrder && numbers[localOffset] >= previous
		count, previous = count+1, numbers[localOffset]
		return nil
	})
	switch {
	case err != nil:
		return err
	case uint16(count) != uint16(z.count): // without Zip64, the count wraps
		return errNoDirectory
	}
	z.count = count
	if inOrder {
		return nil
	}
	z.order = make([]zipPlace, 0, count)
	err = z.eachRecord(func(at int64, record zipHeader) error {
		z.order = append(z.order, zipPlace{record.numbers()[localOffset], at})
		return nil
	})
	slices.SortStableFunc(z.order, func(a, b zipPlace) int { return cmp.Compare(a.member, b.member) })
	return err
}

// eachRecord goes through the directory. A record is valid until do returns.
func (z *zipFile) eachRecord(do func(at int64, record zipHeader) error) error {
	start := z.base + z.offset
	records := bufio.NewReaderSize(io.NewSectionReader(z.file, start, z.size), int(min(z.size, 128<<10))+zipRecord.fixed)
	var record zipHeader
	for at := start; at < start+z.size; at += int64(len(record.raw)) {
		var err error
		record, err = readRecord(records, record.raw)
		if err == nil {
			err = do(at, record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func readRecord(src *bufio.Reader, buf []byte) (zipHeader, error) {
	fixed, err := src.Peek(zipRecord.fixed)
	record := zipHeader{zipRecord, fixed}
	if err == nil && !record.hasMark() {
		return record, errNoDirectory
	}
	if err == nil {
		record.raw = slices.Grow(buf[:0], record.length())[:record.length()]
		_, err = io.ReadFull(src, record.raw)
	}
	if codec.NoEOF(err) == io.ErrUnexpectedEOF {
		err = errNoDirectory
	}
	return record, err
}

// eachMember goes through the records in the order in which their members stand in the file.
func (z *zipFile) eachMember(do func(record zipHeader) error) error {
	if z.order == nil {
		return z.eachRecord(func(_ int64, record zipHeader) error { return do(record) })
	}
	var record zipHeader
	for _, place := range z.order {
		var err error
		record, err = z.readHeader(zipRecord, place.record, record.raw)
		if err == nil {
			err = do(record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// usualHeaderLen is enough for most headers, with their names and extra fields.
const usualHeaderLen = 256

// readHeader reads the header at an offset of the file, into buf if that has room.
func (z *zipFile) readHeader(layout *zipLayout, offset int64, buf []byte) (zipHeader, error) {
	raw, err := z.read(buf, offset, max(layout.fixed, int(min(usualHeaderLen, z.file.Size()-offset))))
	h := zipHeader{layout, raw}
	switch {
	case err != nil:
	case !h.hasMark():
		err = codec.Corrupt(Name, "a member's header is not where the directory says")
	case h.length() <= len(raw):
		h.raw = raw[:h.length()]
	default:
		h.raw, err = z.read(raw, offset, h.length())
	}
	return h, err
}
