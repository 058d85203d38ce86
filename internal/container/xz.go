package container

import (
	"bufio"
	"io"

	"github.com/ulikunitz/xz"
)

const xzMagic = "\xfd7zXZ\x00"

func newXZReader(src *bufio.Reader) (io.ReadCloser, error) {
	r, err := xz.NewReader(src)
	return io.NopCloser(r), err
}
