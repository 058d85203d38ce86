// Package text decodes the files that people write for redate: sheets, settings and lists.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewReader takes a byte order mark off a file, and gives UTF-16 as UTF-8. All other bytes pass as they are.
func NewReader(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// EncodingOf returns the encoding in which to write back a file that begins with head.
// It keeps a byte order mark as a character of the text.
func EncodingOf(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}

// ReadAll returns a file's bytes as they are, unless it has more than so many mebibytes.
func ReadAll(r io.Reader, mebibytes int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, mebibytes<<20+1))
	if int64(len(data)) > mebibytes<<20 {
		return nil, fmt.Errorf("size limit: it is larger than %d MiB", mebibytes)
	}
	return data, err
}

// ErrEncoding is the cause for text in a code page, which cannot be told from its bytes.
var ErrEncoding = errors.New("it is not in UTF-8, or in UTF-16 with a byte order mark; save the file as UTF-8")

// Decode returns a whole file in UTF-8. Its error names the first line that is in another encoding.
func Decode(data []byte) ([]byte, error) {
	decoded, err := io.ReadAll(NewReader(bytes.NewReader(data)))
	line := 1
	for at, r := range string(decoded) {
		if r == 0 || r == utf8.RuneError && !bytes.HasPrefix(decoded[at:], []byte(string(utf8.RuneError))) {
			return nil, fmt.Errorf("line %d: %w", line, ErrEncoding)
		}
		if r == '\n' || r == '\r' && !bytes.HasPrefix(bytes.TrimLeft(decoded[at:min(at+3, len(decoded))], "\r"), []byte("\n")) {
			line++
		}
	}
	return decoded, err
}
