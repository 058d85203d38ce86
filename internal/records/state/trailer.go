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

// trailer is one that a file has, or had. The zero value stands for none.
type trailer struct {
	at   int64 // the size of the pages
	text []byte
}

// trailerFor returns the trailer for the first size bytes of a file.
func trailerFor(f *os.File, size int64) (trailer, error) {
	text := []byte(trailerMark)
	for _, n := range []int64{min(size, 2*int64(os.Getpagesize())), size} {
		hasher := xxh3.New()
		if _, err := io.Copy(hasher, io.NewSectionReader(f, 0, n)); err != nil {
			return trailer{}, err
		}
		text = hasher.Sum(text)
	}
	return trailer{size, text}, nil
}

// checkTrailer returns the file's trailer, if it has one that matches.
func checkTrailer(f *os.File) (trailer, error) {
	size, err := f.Seek(0, io.SeekEnd)
	pages, stored := size-int64(trailerSize), make([]byte, trailerSize)
	if _, missing := f.ReadAt(stored, pages); missing != nil || !bytes.HasPrefix(stored, []byte(trailerMark)) {
		return trailer{}, err
	}
	want, err := trailerFor(f, pages)
	if err != nil || bytes.Equal(stored, want.text) {
		return want, err
	}
	if headEnd := len(trailerMark) + 8; bytes.Equal(stored[:headEnd], want.text[:headEnd]) {
		return trailer{}, errors.New("its checksum does not match; a newer redate may also have written it")
	}
	return trailer{}, nil // other header pages mean that a redate which knows no trailer has written since
}

// writeTrailer puts a known trailer back, or else computes one. On Windows, bbolt may extend a file that it only opens.
func writeTrailer(f *os.File, known trailer) error {
	size, err := f.Seek(0, io.SeekEnd)
	if err == nil && (known.text == nil || known.at != size) {
		known, err = trailerFor(f, size)
	}
	if err == nil {
		_, err = f.WriteAt(known.text, size)
	}
	return err
}
