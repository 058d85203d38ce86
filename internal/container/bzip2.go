package container

import (
	"bufio"
	"compress/bzip2"
	"io"
)

// isBzip2 looks past "BZh" and the block size, as a text may begin with those too.
func isBzip2(head []byte) bool {
	const firstMarkAt, blockMark, endMark = 4, "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	if !beginsLike(head, "BZh") {
		return false
	}
	return len(head) <= firstMarkAt || beginsLike(head[firstMarkAt:], blockMark) || beginsLike(head[firstMarkAt:], endMark)
}

func newBzip2Reader(src *bufio.Reader) (io.ReadCloser, error) {
	return io.NopCloser(bzip2.NewReader(src)), nil
}
