package zip

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// farFile is a large file of zeros that ends with some bytes.
type farFile struct {
	zeros int64
	tail  []byte
}

func (f farFile) ReadAt(p []byte, offset int64) (int, error) {
	n := int(min(max(f.zeros-offset, 0), int64(len(p))))
	clear(p[:n])
	if n == len(p) {
		return n, nil
	}
	m, err := bytes.NewReader(f.tail).ReadAt(p[n:], offset+int64(n)-f.zeros)
	return n + m, err
}

// The directory of a small zip gets ever other values, and archive/zip must read each.
func TestZip64IsAddedWhereValuesOutgrowTheirFields(t *testing.T) {
	const limit, far = math.MaxUint32, 7 << 30
	small := smallZip(t)
	end, _ := findZipEnd(small, 0)
	for _, steps := range [][]zipNumbers{
		{{limit - 1, limit - 1, limit - 1}, {limit, 5, 6}, {4, 5, 6}},
		{{4, 5, far}, {far + 1, 5, far}, {far + 1, far + 2, far}, {4, 5, 6}},
		{{4, limit, 6}, {far, far + 1, limit}},
	} {
		record, end := zipHeader{zipRecord, small[end.offset:][:end.size]}, end
		for _, numbers := range steps {
			var err error
			record.raw, err = record.with(7, numbers, false)
			testkit.Must(t, err)
			offset, size := numbers[localOffset]+numbers[packedSize]+100, int64(len(record.raw))
			end.raw = end.moved(offset, size, 1)
			file := farFile{offset, append(bytes.Clone(record.raw), end.raw...)}
			section := io.NewSectionReader(file, 0, offset+int64(len(file.tail)))
			r, err := zip.NewReader(section, section.Size())
			testkit.Must(t, err)
			got := r.File[0]
			if record.numbers() != numbers || got.Name != "a.xml" || got.CRC32 != 7 ||
				got.UncompressedSize64 != uint64(numbers[plainSize]) || got.CompressedSize64 != uint64(numbers[packedSize]) {
				t.Errorf("%v reads back as %v and %+v", numbers, record.numbers(), got.FileHeader)
			}
			if z, err := openZip(section); err != nil || z.base != 0 || z.offset != offset || z.size != size {
				t.Errorf("%v: the end reads back as %+v, %v", numbers, z, err)
			}
		}
	}
}

func TestALocalHeaderGetsBothSizesInZip64(t *testing.T) {
	local := zipHeader{zipLocal, smallZip(t)}
	local.raw = local.raw[:local.length()]
	raw, err := local.with(7, zipNumbers{1 << 32, 9}, true)
	testkit.Must(t, err)
	testkit.Same(t, "the header from its checksum on", string(raw[14:]), ("\x07\x00\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff\x05\x00\x14\x00a.xml" +
		"\x01\x00\x10\x00" + "\x00\x00\x00\x00\x01\x00\x00\x00" + "\x09\x00\x00\x00\x00\x00\x00\x00"))
}

func smallZip(t *testing.T) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, err := w.CreateHeader(&zip.FileHeader{Name: "a.xml"})
	testkit.Must(t, errors.Join(err, w.Close()))
	return b.Bytes()
}
