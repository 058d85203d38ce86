package state

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"math"
	"os"
)

// bbolt trusts its pages: one flipped bit can make it loop, or allocate
// gigabytes, and its own check does the same. So the pages are read through
// here first. The layout is that of bbolt's format version 2.
const (
	headerSize, elementSize, bucketHeaderSize = 16, 16, 16
	branchPage, leafPage, freelistPage        = 0x01, 0x02, 0x10
	bucketElement                             = 0x01
	metaSize, metaSummed                      = 64, 56
	manyFree                                  = 0xffff // the count is then the first number of the list
	maxDepth                                  = 64
)

var native = binary.NativeEndian

// pages is a bbolt file under examination.
type pages struct {
	file           io.ReaderAt
	size           uint64 // of a page
	root, freelist uint64
	used           []bool // one for each page that the file claims to have
}

// checkPages returns an error unless each page is used at most once, and all that it points to lies inside it.
func checkPages(f *os.File) error {
	fi, err := f.Stat()
	if err != nil || fi.Size() == 0 {
		return err
	}
	meta := newestMeta(f)
	if meta == nil {
		return errors.New("it has no sound header")
	}
	p := pages{file: f, size: uint64(native.Uint32(meta[8:])), root: native.Uint64(meta[16:]), freelist: native.Uint64(meta[32:])}
	count := native.Uint64(meta[40:])
	if p.size < 512 || count > uint64(fi.Size())/p.size {
		return errors.New("it is cut off")
	}
	p.used = make([]bool, count)
	if _, _, err := p.checkTree(p.root, 0); err != nil {
		return err
	}
	return p.checkFreelist()
}

// newestMeta returns the one that bbolt will use, of the two at the file's start.
func newestMeta(f io.ReaderAt) (newest []byte) {
	read := func(offset int64) []byte {
		meta := make([]byte, metaSize)
		_, err := f.ReadAt(meta, offset+headerSize)
		sum := fnv.New64a()
		sum.Write(meta[:metaSummed])
		if err != nil || sum.Sum64() != native.Uint64(meta[metaSummed:]) {
			return nil
		}
		return meta
	}
	const transactionAt = 48
	pageSize := int64(os.Getpagesize())
	newest = read(0)
	if newest != nil {
		pageSize = int64(native.Uint32(newest[8:]))
	}
	if second := read(pageSize); newest == nil || second != nil && native.Uint64(second[transactionAt:]) > native.Uint64(newest[transactionAt:]) {
		return second
	}
	return newest
}

func unsound(id uint64) error { return fmt.Errorf("page %d is not sound", id) }

func (p *pages) use(id uint64) error {
	if id < 2 || id >= uint64(len(p.used)) || p.used[id] {
		return unsound(id)
	}
	p.used[id] = true
	return nil
}

// read returns a page with its overflow.
func (p *pages) read(id uint64) ([]byte, error) {
	if err := p.use(id); err != nil {
		return nil, err
	}
	page := make([]byte, p.size)
	if _, err := p.file.ReadAt(page, int64(id*p.size)); err != nil {
		return nil, err
	}
	overflow := uint64(native.Uint32(page[12:]))
	for i := range overflow {
		if err := p.use(id + 1 + i); err != nil {
			return nil, unsound(id)
		}
	}
	if native.Uint64(page) != id {
		return nil, unsound(id)
	}
	page = append(page, make([]byte, overflow*p.size)...)
	_, err := p.file.ReadAt(page[p.size:], int64((id+1)*p.size))
	return page, err
}

// checkTree returns the first and the last key under a page.
func (p *pages) checkTree(id uint64, depth int) (first, last []byte, err error) {
	page, err := p.read(id)
	if err != nil {
		return nil, nil, err
	}
	return p.checkNode(id, page, depth)
}

func (p *pages) checkNode(id uint64, page []byte, depth int) (first, last []byte, err error) {
	if len(page) < headerSize || depth > maxDepth {
		return nil, nil, unsound(id)
	}
	kind, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	if kind != leafPage && (kind != branchPage || count == 0) || headerSize+count*elementSize > len(page) {
		return nil, nil, unsound(id)
	}
	for i := range count {
		check := p.checkLeafElement
		if kind == branchPage {
			check = p.checkBranchElement
		}
		from, to, err := check(id, page[headerSize+i*elementSize:], depth)
		if err != nil {
			return nil, nil, err
		}
		if len(from) == 0 || bytes.Compare(from, last) <= 0 {
			return nil, nil, unsound(id)
		}
		if i == 0 {
			first = from
		}
		last = to
	}
	return first, last, nil
}

// within returns size bytes at an offset from an element, or nil if the page ends first.
func within(element []byte, offset, size uint64) []byte {
	if offset+size > uint64(len(element)) {
		return nil
	}
	return element[offset : offset+size]
}

func field(element []byte, n int) uint64 { return uint64(native.Uint32(element[4*n:])) }

func (p *pages) checkBranchElement(id uint64, element []byte, depth int) (first, last []byte, err error) {
	first, last, err = p.checkTree(native.Uint64(element[8:]), depth+1)
	if err == nil && !bytes.Equal(first, within(element, field(element, 0), field(element, 1))) {
		err = unsound(id)
	}
	return first, last, err
}

func (p *pages) checkLeafElement(id uint64, element []byte, depth int) (first, last []byte, err error) {
	flags, at, keySize := field(element, 0), field(element, 1), field(element, 2)
	key, value := within(element, at, keySize), within(element, at+keySize, field(element, 3))
	switch {
	case value == nil || flags > bucketElement || flags == bucketElement && len(value) < bucketHeaderSize:
		err = unsound(id)
	case flags == bucketElement && native.Uint64(value) == 0: // a small bucket stands in its parent's page
		_, _, err = p.checkNode(id, value[bucketHeaderSize:], depth+1)
	case flags == bucketElement:
		_, _, err = p.checkTree(native.Uint64(value), depth+1)
	}
	return key, key, err
}

func (p *pages) checkFreelist() error {
	if p.freelist == math.MaxUint64 { // there is none
		return nil
	}
	page, err := p.read(p.freelist)
	if err != nil {
		return err
	}
	count, ids := uint64(native.Uint16(page[10:])), page[headerSize:]
	if count == manyFree {
		count, ids = native.Uint64(ids), ids[8:]
	}
	if native.Uint16(page[8:]) != freelistPage || count > uint64(len(ids)/8) {
		return unsound(p.freelist)
	}
	for i := range count {
		if err := p.use(native.Uint64(ids[8*i:])); err != nil {
			return unsound(p.freelist)
		}
	}
	return nil
}
