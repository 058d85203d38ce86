package tar

import (
	"archive/tar"
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
)

// tarHeaders is the bytes before a member's data: any PAX records and long
// names, each with a header block, and then the member's own header block.
type tarHeaders struct {
	at  int64 // in the archive
	raw []byte

	// These are indexes in raw, set by locate.
	own int
	pax int // of the PAX header that counts, or -1
}

// maxHeaders is twice the most that archive/tar accepts as a PAX header, two long names and a sparse map.
const maxHeaders = 8 << 20

// Write gathers the bytes as archive/tar reads them.
func (h *tarHeaders) Write(p []byte) (int, error) {
	if len(h.raw) < maxHeaders {
		h.raw = append(h.raw, p...)
	}
	return len(p), nil
}

func (h *tarHeaders) locate() error {
	h.own, h.pax = 0, -1
	for h.own+tarBlock <= len(h.raw) {
		switch flag := h.raw[h.own+typeAt]; {
		case flag == tar.TypeXHeader, h.own == 0 && isSolarisHeader(h.raw):
			h.pax = h.own
		case flag == tar.TypeGNULongName, flag == tar.TypeGNULongLink:
		default:
			return nil
		}
		size := tarSize(h.raw[h.own:])
		h.own += tarBlock + int(size+padding(size))
	}
	return codec.Error("header limit: a tar member has more than 8 MiB of headers")
}

func hasNoData(h *tar.Header) bool {
	return slices.Contains([]byte{tar.TypeLink, tar.TypeSymlink, tar.TypeChar, tar.TypeBlock, tar.TypeDir, tar.TypeFifo}, h.Typeflag)
}

// dataEnd returns the offset after a member's data as it is stored, which for a
// sparse file is not header.Size. archive/tar has read up to the offset read.
func (h *tarHeaders) dataEnd(header *tar.Header, read int64) (int64, error) {
	if err := h.locate(); err != nil {
		return 0, err
	}
	start, size := h.at+int64(h.own)+tarBlock, tarSize(h.raw[h.own:])
	if stated, err := strconv.ParseInt(header.PAXRecords["size"], 10, 64); err == nil && header.Typeflag != tar.TypeXGlobalHeader {
		size = stated
	}
	switch {
	case hasNoData(header):
		return read, nil
	case header.Typeflag == tar.TypeGNUSparse:
		start = read // its header may go on in further blocks
	}
	if size < 0 || size > math.MaxInt64-tarBlock-start {
		return 0, codec.Corrupt(Name, "a member's size is impossible")
	}
	return start + size, nil
}

// resize sends the edits that give the member a new size.
func (h *tarHeaders) resize(edits edit.Sink, size, newSize int64) error {
	if size == newSize {
		return nil
	}
	if h.pax >= 0 {
		if err := h.resizePAX(edits, newSize); err != nil {
			return err
		}
	}
	if tarSize(h.raw[h.own:]) != size { // the PAX record overrides it
		return nil
	}
	return h.setSize(edits, h.own, newSize)
}

// setSize sends the edit for the size and the checksum of the header block at an index.
func (h *tarHeaders) setSize(edits edit.Sink, index int, size int64) error {
	block := h.raw[index : index+tarBlock]
	setTarSize(block, size)
	return edits.Edit(edit.Edit{Offset: h.at + int64(index) + sizeFrom, Len: sumTo - sizeFrom, New: block[sizeFrom:sumTo]})
}

// resizePAX rewrites the size records, if there are any, in their places.
func (h *tarHeaders) resizePAX(edits edit.Sink, size int64) error {
	from := h.pax + tarBlock
	old := h.raw[from : from+int(tarSize(h.raw[h.pax:]))]
	var records []byte
	for rest := old; len(rest) > 0; {
		digits, _, _ := bytes.Cut(rest, []byte(" "))
		length, _ := strconv.Atoi(string(digits)) // archive/tar has accepted it
		record := rest[:length]
		rest = rest[length:]
		if value, isSize := bytes.CutPrefix(record[len(digits):], []byte(" size=")); isSize && len(value) > len("\n") {
			record = paxSizeRecord(digits, bytes.TrimSuffix(value, []byte("\n")), size)
		}
		records = append(records, record...)
	}
	if bytes.Equal(records, old) {
		return nil
	}
	oldLen, newLen := int64(len(old)), int64(len(records))
	if err := h.setSize(edits, h.pax, newLen); err != nil {
		return err
	}
	if err := edits.Edit(edit.Edit{Offset: h.at + int64(from), Len: oldLen, New: records}); err != nil {
		return err
	}
	return repad(edits, h.at+int64(from)+oldLen, oldLen, newLen)
}

// paxSizeRecord returns "LENGTH size=SIZE\n", whose length counts itself. A
// number that had leading zeros keeps its width.
func paxSizeRecord(oldLength, oldSize []byte, size int64) []byte {
	width := func(old []byte) int {
		if old[0] == '0' {
			return len(old)
		}
		return 0
	}
	rest := fmt.Sprintf(" size=%0*d\n", width(oldSize), size)
	for length := len(rest) + 1; ; length++ {
		if record := fmt.Appendf(nil, "%0*d%s", width(oldLength), length, rest); len(record) == length {
			return record
		}
	}
}

var zeroBlock [tarBlock]byte

// repad sends the edit that fits the padding at an offset to a new size of the data before it.
func repad(edits edit.Sink, offset, size, newSize int64) error {
	growth := padding(newSize) - padding(size)
	if growth == 0 {
		return nil
	}
	return edits.Edit(edit.Edit{Offset: offset, Len: max(-growth, 0), New: zeroBlock[:max(growth, 0)]})
}
