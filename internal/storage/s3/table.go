package s3

import (
	"bufio"
	"encoding/binary"
	"io"
	"sort"
	"strings"
	"sync"

	"github.com/redate/redate/internal/spool"
)

// keyTable is sorted keys in a spool. Only the first of each block stays in memory.
// Once it is filled, it is safe for concurrent use.
type keyTable struct {
	spool  spool.Buffer
	blocks []keyBlock
}

type keyBlock struct {
	first  string
	offset int64
}

const blockKeys = 256

func newKeyTable() keyTable { return keyTable{spool: spool.Buffer{Limit: 1 << 20}} }

func (t *keyTable) close() { t.spool.Close() }

// addBlock takes keys that follow all earlier ones.
func (t *keyTable) addBlock(keys []s3Key) error {
	if len(keys) == 0 {
		return nil
	}
	t.blocks = append(t.blocks, keyBlock{strings.Clone(keys[0].rel), t.spool.Len()})
	return writeKeys(&t.spool, keys)
}

var keyReaders = sync.Pool{New: func() any { return &keyReader{src: bufio.NewReader(nil)} }}

// each gives the keys from one on, for as long as yield returns true.
func (t *keyTable) each(from string, yield func(s3Key) bool) error {
	var offset int64
	if n := sort.Search(len(t.blocks), func(i int) bool { return t.blocks[i].first >= from }); n > 0 {
		offset = t.blocks[n-1].offset
	}
	r := keyReaders.Get().(*keyReader)
	defer keyReaders.Put(r)
	r.src.Reset(io.NewSectionReader(&t.spool, offset, t.spool.Len()-offset))
	for {
		if err := r.advance(); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if string(r.rel()) >= from && !yield(r.key()) {
			return nil
		}
	}
}

// A stored key has a header of its size, the lengths of its name and its ETag, and whether it is a folder.
const keyHeaderSize = 8 + 4 + 4 + 1

func writeKeys(dst io.Writer, keys []s3Key) error {
	var record []byte
	for _, key := range keys {
		record = binary.LittleEndian.AppendUint64(record[:0], uint64(key.size))
		record = binary.LittleEndian.AppendUint32(record, uint32(len(key.rel)))
		record = append(binary.LittleEndian.AppendUint32(record, uint32(len(key.etag))), 0)
		if key.isFolder {
			record[keyHeaderSize-1] = 1
		}
		record = append(append(record, key.rel...), key.etag...)
		if _, err := dst.Write(record); err != nil {
			return err
		}
	}
	return nil
}

// keyReader reads what writeKeys has written.
type keyReader struct {
	src    *bufio.Reader
	header [keyHeaderSize]byte
	text   []byte
}

func (r *keyReader) advance() error {
	if _, err := io.ReadFull(r.src, r.header[:]); err != nil {
		return err
	}
	length := binary.LittleEndian.Uint32(r.header[8:]) + binary.LittleEndian.Uint32(r.header[12:])
	r.text = append(r.text[:0], make([]byte, length)...)
	_, err := io.ReadFull(r.src, r.text)
	return err
}

func (r *keyReader) rel() []byte { return r.text[:binary.LittleEndian.Uint32(r.header[8:])] }

func (r *keyReader) key() s3Key {
	text, n := string(r.text), len(r.rel())
	return s3Key{text[:n], int64(binary.LittleEndian.Uint64(r.header[:])), text[n:], r.header[keyHeaderSize-1] == 1}
}
