package checksum

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

// The files of a BagIt bag, besides its manifests.
const (
	BagDeclaration = "bagit.txt"
	BagPayload     = "data/"
	BagInfo        = "bag-info.txt"
	OldBagInfo     = "package-info.txt" // before BagIt 0.96
)

// IsBagInfo reports the file that holds a bag's Payload-Oxum.
func IsBagInfo(base string) bool { return base == BagInfo || base == OldBagInfo }

// IsBagManifest reports the name of a bag's manifest, or of its tag manifest.
func IsBagManifest(base string) bool {
	return strings.HasPrefix(strings.TrimPrefix(base, "tag"), "manifest-") && strings.HasSuffix(base, ".txt")
}

var (
	oxumLine = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(\x{feff}?Payload-Oxum[ \t]*:[ \t]*)(\d{1,18})(\.(\d{1,18})\s*)$`)
	})
	encodingLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^TAG-FILE-CHARACTER-ENCODING\s*:\s*(\S+)`) })
)

// BagEncoding returns the encoding that a bagit.txt declares for the other tag files, or nil for UTF-8.
func BagEncoding(declaration io.Reader) (enc encoding.Encoding, err error) {
	_, err = EachLine(declaration, nil, func(text string) error {
		switch m := encodingLine().FindStringSubmatch(strings.ToUpper(text)); {
		case m == nil, m[1] == "UTF-8":
		case m[1] == "UTF-16": // a byte order mark has the last word
			enc = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		default:
			enc, _ = ianaindex.IANA.Encoding(m[1])
		}
		return nil
	})
	return enc, err
}

// Oxum is the line Payload-Oxum of a bag: the bytes and the number of its payload's files.
type Oxum struct {
	Bytes, Files  int64
	before, after string // around the bytes
}

// ParseOxum reports whether a line is that one.
func ParseOxum(text string) (o Oxum, found bool) {
	m := oxumLine().FindStringSubmatch(text)
	if m == nil {
		return o, false
	}
	o.before, o.after = m[1], m[3]
	o.Bytes, _ = strconv.ParseInt(m[2], 10, 64) // both are digits, and short enough
	o.Files, _ = strconv.ParseInt(m[4], 10, 64)
	return o, true
}

// With returns the line's text with another number of bytes.
func (o Oxum) With(bytes int64) string { return o.before + strconv.FormatInt(bytes, 10) + o.after }
