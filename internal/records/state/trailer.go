package state

import (
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/zeebo/xxh3"
)

// bbolt trusts its pages: one flipped bit can make it loop, or allocate gigabytes.
// So a file that is closed gets a trailer after its last page, and is checked by
// that before bbolt sees it. The trailer is a mark, the hash of bbolt's two header
// pages, and the hash of all pages. A file that a crash has left has none.
const (
	trailerMark = "redate-1"
	trailerSize = len(trailerMark) + 16
)

// trailerFor returns the trailer for the first size bytes of a file.
func trailerFor(f *os.File, size int64) ([]byte, error) {
	trailer := []byte(trailerMark)
	for _, n := range []int64{min(size, 2*int64(os.Getpagesize())), size} {
		hasher := xxh3.New()
		if _, err := io.Copy(hasher, io.NewSectionReader(f, 0, n)); err != nil {
			return nil, err
		}
		trailer = hasher.Sum(trailer)
	}
	return trailer, nil
}

// checkTrailer returns the size of the pages if there is a trailer after them, and otherwise 0.
func checkTrailer(f *os.File) (pages int64, err error) {
	size, err := f.Seek(0, io.SeekEnd)
	pages, stored := size-int64(trailerSize), make([]byte, trailerSize)
	if _, missing := f.ReadAt(stored, pages); missing != nil || !bytes.HasPrefix(stored, []byte(trailerMark)) {
		return 0, err
	}
	want, err := trailerFor(f, pages)
	// Other header pages mean that a redate which knows no trailer has written since.
	if headEnd := len(trailerMark) + 8; err == nil && bytes.Equal(stored[:headEnd], want[:headEnd]) && !bytes.Equal(stored, want) {
		err = errors.New("its checksum does not match; a newer redate may also have written it")
	}
	return pages, err
}

func writeTrailer(f *os.File) error {
	size, err := f.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	trailer, err := trailerFor(f, size)
	if err == nil {
		_, err = f.WriteAt(trailer, size)
	}
	return err
}
