package verify

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"path"
	"slices"

	"github.com/klauspost/compress/flate"
)

// Package archive/zip keeps its whole directory in memory, so this reads one record at a time.
// The offsets are those of PKWARE's APPNOTE.TXT, section 4.3.

var errZip = errors.New("the zip is damaged")

// fields is a header of a zip.
type fields []byte

func (f fields) u16(at int) int64 { return int64(binary.LittleEndian.Uint16(f[at:])) }
func (f fields) u32(at int) int64 { return int64(binary.LittleEndian.Uint32(f[at:])) }
func (f fields) u64(at int) int64 { return int64(binary.LittleEndian.Uint64(f[at:]) & math.MaxInt64) }

func readFields(src io.Reader, length int64, signature string) (fields, error) {
	f := make(fields, length)
	if _, err := io.ReadFull(src, f); err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, err
	} else if err != nil || !bytes.HasPrefix(f, []byte(signature)) {
		return nil, errZip
	}
	return f, nil
}

// zipFacts is what the directory says of a member's data.
type zipFacts struct{ method, crc, size, packedSize int64 }

// zipFlaws says where a zip disagrees with its directory. Readers that stream it, or that count, would see something else.
type zipFlaws uint8

const (
	otherFacts zipFlaws = 1 << iota // in the local header or the data descriptor
	strayBytes                      // before the member or the directory
	otherCount                      // of the members
)

func flawIf(isFlawed bool, flaw zipFlaws) zipFlaws {
	if isFlawed {
		return flaw
	}
	return 0
}

// zipFile is where the parts of a zip are.
type zipFile struct {
	*io.SectionReader
	base                 int64 // to which the directory's offsets are added
	directory, end, tail int64
	unread               int64 // how many more members the end record counts
	next                 int64 // where the latest member ends, or 0
}

func (z zipFile) from(offset int64) io.Reader {
	return io.NewSectionReader(z, offset, max(0, z.Size()-offset))
}

func openZip(src *io.SectionReader) (z zipFile, err error) {
	const endLen, locatorLen, end64Len, farthest = 22, 20, 56, 1 << 17
	z.SectionReader = src
	from := max(0, z.Size()-farthest)
	last, err := readFields(z.from(from), z.Size()-from, "")
	if err != nil {
		return z, err
	}
	for at := len(last) - endLen; at >= 0; at-- {
		if string(last[at:at+4]) != "PK\x05\x06" {
			continue
		}
		size, offset := last.u32(at+12), last.u32(at+16)
		z.unread = last.u16(at + 10)
		z.end, z.tail = from+int64(at), from+int64(at)+endLen-2
		if wide := at - locatorLen - end64Len; wide >= 0 && string(last[wide:wide+4]) == "PK\x06\x06" {
			z.unread, size, offset, z.end = last.u64(wide+32), last.u64(wide+40), last.u64(wide+48), from+int64(wide)
		}
		z.directory, z.base = z.end-size, z.end-size-offset
		if _, err := readFields(z.from(max(0, z.directory)), 4, "PK\x01\x02"); z.directory >= 0 && (err == nil || size == 0 && offset <= z.end) {
			return z, nil
		}
	}
	return z, errZip
}

// zipMembers gives the members, then what stands before the first of them, and then the comment.
func zipMembers(src *io.SectionReader) archive {
	return func(yield func(member, error) bool) {
		z, err := openZip(src)
		records, first := bufio.NewReader(io.NewSectionReader(z, z.directory, z.end-z.directory)), z.directory
		data := &zipData{packed: bufio.NewReaderSize(nil, bufferSize)}
		for err == nil {
			if _, err = records.Peek(1); err == nil {
				var m member
				var at int64
				if m, at, err = z.nextMember(records, data); err == nil && !yield(m, nil) {
					return
				}
				first = min(first, at)
			}
		}
		if err != io.EOF {
			yield(member{}, err)
		} else if yield(member{header: "the start", side: side{src: io.NewSectionReader(z, 0, first)}}, nil) {
			flaws := flawIf(uint16(z.unread) != 0, otherCount) | flawIf(z.next != z.directory, strayBytes)
			yield(member{header: "the end", side: side{src: z.from(z.tail)}, flaws: flaws}, nil)
		}
	}
}

// nextMember also returns the offset of the member's local header.
func (z *zipFile) nextMember(records io.Reader, data *zipData) (m member, at int64, err error) {
	const recordLen, localLen, stored, deflated, symbolicLink = 46, 30, 0, 8, 0xa
	r, err := readFields(records, recordLen, "PK\x01\x02")
	if err != nil {
		return m, 0, err
	}
	texts, err := readFields(records, r.u16(28)+r.u16(30)+r.u16(32), "")
	if err != nil {
		return m, 0, err
	}
	name, extra, comment := texts[:r.u16(28)], texts[r.u16(28):][:r.u16(30)], texts[r.u16(28)+r.u16(30):]
	m.name, m.facts, at = string(name), zipFacts{r.u16(10), r.u32(16), r.u32(24), r.u32(20)}, r.u32(42)
	wide, extra := splitExtra(extra)
	wide.widen(&m.facts.size, &m.facts.packedSize, &at)
	at += z.base
	local, err := readFields(z.from(max(0, at)), localLen, "PK\x03\x04")
	if err != nil {
		return m, 0, err
	}
	localTexts, err := readFields(z.from(at+localLen), local.u16(26)+local.u16(28), "")
	if err != nil {
		return m, 0, err
	}
	localWide, localExtra := splitExtra(localTexts[local.u16(26):])
	m.header = string(slices.Concat(r[5:6], r[8:16], r[36:42], extra, comment, local[6:14], localTexts[:local.u16(26)], localExtra))
	dataAt := at + localLen + int64(len(localTexts))
	m.flaws = flawIf(z.next != 0 && z.next != at, strayBytes)
	z.unread, z.next = z.unread-1, dataAt+m.facts.packedSize
	stated := zipFacts{m.facts.method, local.u32(14), local.u32(22), local.u32(18)}
	if hasDescriptor := local.u16(6)&8 != 0; hasDescriptor {
		stated = z.passDescriptor(m.facts.method, len(localWide) > 0 || max(m.facts.size, m.facts.packedSize) >= math.MaxUint32)
	} else {
		localWide.widen(&stated.size, &stated.packedSize)
	}
	m.flaws |= flawIf(stated != m.facts, otherFacts)
	m.packed = io.NewSectionReader(z, dataAt, m.facts.packedSize)
	m.src, m.size = io.NewSectionReader(z, dataAt, m.facts.packedSize), m.facts.packedSize
	if isEncrypted := r.u16(8)&1 != 0; isEncrypted || m.facts.method != stored && m.facts.method != deflated {
		m.header += string(r[16:28]) // redate does not open it
		return m, at, nil
	}
	m.isInflated = m.facts.method == deflated && m.facts.packedSize > 0
	data.reset(m.src, m.isInflated, m.facts)
	if m.src, m.size = data, m.facts.size; r.u16(40)>>12 == symbolicLink {
		target, err := io.ReadAll(io.LimitReader(data, bufferSize))
		m.header, m.link = m.header+string(target), path.Join(path.Dir(m.name), string(target))
		return m, at, err
	}
	return m, at, nil
}

// widen replaces each number that did not fit its field with the next one of Zip64.
func (f fields) widen(numbers ...*int64) {
	for _, number := range numbers {
		if *number == math.MaxUint32 && len(f) >= 8 {
			*number, f = f.u64(0), f[8:]
		}
	}
}

// passDescriptor returns what stands after the latest member's data.
func (z *zipFile) passDescriptor(method int64, isWide bool) zipFacts {
	f, err := readFields(z.from(z.next), 24, "") // the directory follows, so there are that many
	if err != nil {
		return zipFacts{size: -1}
	} else if rest, isSigned := bytes.CutPrefix(f, []byte("PK\x07\x08")); isSigned {
		f, z.next = rest, z.next+4
	}
	if z.next += 12; isWide {
		z.next += 8
		return zipFacts{method, f.u32(0), f.u64(12), f.u64(4)}
	}
	return zipFacts{method, f.u32(0), f.u32(8), f.u32(4)}
}

// splitExtra parts the extra fields into the numbers of Zip64, which change with the sizes, and all others.
func splitExtra(extra fields) (wide, others fields) {
	for len(extra) >= 4 && 4+extra.u16(2) <= int64(len(extra)) {
		field := extra[:4+extra.u16(2)]
		if extra = extra[len(field):]; field.u16(0) == 1 {
			wide = field[4:]
		} else {
			others = append(others, field...)
		}
	}
	return wide, append(others, extra...)
}

// zipData reads one member after another, and holds each against its size and its CRC.
type zipData struct {
	packed   *bufio.Reader
	inflater io.Reader // nil until one is needed
	src      io.Reader
	want     zipFacts
	size     int64
	crc      uint32
}

func (d *zipData) reset(packed io.Reader, isDeflated bool, want zipFacts) {
	d.src, d.want, d.size, d.crc = packed, want, 0, 0
	if !isDeflated {
		return
	}
	if d.packed.Reset(packed); d.inflater == nil {
		d.inflater = flate.NewReader(d.packed)
	}
	_ = d.inflater.(flate.Resetter).Reset(d.packed, nil) // it reads nothing
	d.src = d.inflater
}

func (d *zipData) Read(p []byte) (int, error) {
	n, err := d.src.Read(p)
	d.size, d.crc = d.size+int64(n), crc32.Update(d.crc, crc32.IEEETable, p[:n])
	if err == io.EOF && (d.size != d.want.size || int64(d.crc) != d.want.crc) {
		err = errors.New("the member does not match its size or its CRC")
	}
	return n, err
}
