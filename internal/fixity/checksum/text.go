package checksum

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/text"
)

// maxLine is far above a sum with the longest path. A longer line comes in pieces, cut after a quote or a tag.
const maxLine = 64 << 10

// EachLine gives visit the lines of a file with their ends, as UTF-8, and returns the file's encoding.
// declared, which may be nil, is that of a file without a byte order mark.
func EachLine(src io.Reader, declared encoding.Encoding, visit func(text string) error) (encoding.Encoding, error) {
	r := bufio.NewReader(src)
	head, err := r.Peek(2)
	if err != nil && err != io.EOF {
		return nil, err
	}
	enc := text.EncodingOf(head)
	if enc == encoding.Nop && declared != nil {
		enc = declared
	}
	if enc != encoding.Nop {
		r = bufio.NewReader(enc.NewDecoder().Reader(r))
	}
	ends := "\r\n"
	if head, _ := r.Peek(r.Size()); bytes.IndexByte(head, 0) >= 0 {
		ends = "\x00" // as after sha256sum -z
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, 2*maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		n := bytes.IndexAny(data, ends) + 1
		if n == 0 && (atEOF || len(data) >= maxLine) {
			n = len(data)
			if cut := bytes.LastIndexAny(data, `">`); cut > 0 && !atEOF {
				n = cut + 1
			}
		}
		if n == 0 {
			return 0, nil, nil
		}
		return n, data[:n], nil
	})
	for lines.Scan() {
		if err := visit(lines.Text()); err != nil {
			return enc, err
		}
	}
	return enc, lines.Err()
}
