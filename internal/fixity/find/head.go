package find

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/redate/redate/internal/text"
)

// The limits of the search.
const (
	headSize    = 64 << 10 // how far into a table its first digest, and into XML its root, must stand
	longestPath = 1 << 10  // that is sought in running text
)

// hasSealRoot reports whether a document is METS, PREMIS or DFXML. It reads little more than the prolog.
func hasSealRoot(src io.Reader) (bool, error) {
	var head []byte
	for size := 1 << 10; size <= headSize; size *= 4 {
		head = slices.Grow(head, size-len(head))
		n, err := io.ReadFull(src, head[len(head):size])
		head = head[:len(head)+n]
		if isSeal, isKnown := IsSealRoot(head); isKnown || err == io.EOF || err == io.ErrUnexpectedEOF {
			return isSeal, nil
		} else if err != nil {
			return false, err
		}
	}
	return false, nil
}

// IsSealRoot looks at the beginning of a document. isKnown is false if that is too short to decide.
func IsSealRoot(head []byte) (isSeal, isKnown bool) {
	if len(head) > 0 && head[0] >= 0xfe {
		head, _ = io.ReadAll(text.NewReader(bytes.NewReader(head))) // it may end within a character
	}
	for {
		_, head, isKnown = bytes.Cut(head, []byte("<"))
		switch {
		case !isKnown:
			return false, false
		case bytes.HasPrefix(head, []byte("!--")):
			_, head, _ = bytes.Cut(head, []byte("-->"))
		case bytes.HasPrefix(head, []byte("?")):
			_, head, _ = bytes.Cut(head, []byte("?>"))
		case bytes.HasPrefix(head, []byte("!")):
			head = afterDeclaration(head)
		default:
			tag, _, isWhole := bytes.Cut(head, []byte(">"))
			end := bytes.IndexAny(head, " \t\r\n/>")
			local := head[bytes.IndexByte(head[:max(end, 0)], ':')+1 : max(end, 0)]
			if string(local) == "object" { // PREMIS allows that root too
				return bytes.Contains(tag, []byte("premis")), isWhole
			}
			return slices.Contains([]string{"mets", "premis", "dfxml"}, strings.ToLower(string(local))), end >= 0
		}
	}
}

// afterDeclaration skips to the end of a declaration, or to the first one inside it. Its literals may hold tags.
func afterDeclaration(head []byte) []byte {
	for {
		at := bytes.IndexAny(head, `"'[>`)
		if at < 0 {
			return nil
		} else if head[at] == '[' || head[at] == '>' {
			return head[at:]
		}
		_, head, _ = bytes.Cut(head[at+1:], head[at:at+1])
	}
}
