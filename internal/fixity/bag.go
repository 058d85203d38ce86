package fixity

import (
	"context"
	"errors"
	"io/fs"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// oxum is a bag's Payload-Oxum: the bytes and the number of its payload's files.
type oxum struct{ bytes, files int64 }

var (
	oxumLine = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^\x{feff}?Payload-Oxum[ \t]*:[ \t]*(\d{1,18})\.(\d{1,18})\s*$`)
	})
	encodingLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)^Tag-File-Character-Encoding\s*:\s*(\S+)`) })
)

// declaredEncoding returns that of a bag's tag files, or nil for UTF-8.
func (f *folder) declaredEncoding(ctx context.Context) (enc encoding.Encoding) {
	_ = readLines(ctx, f.store, storage.Under(f.dir, checksum.BagDeclaration), nil, func(text string) { // its manifests meet the same error
		switch m := encodingLine().FindStringSubmatch(strings.ToUpper(text)); {
		case m == nil, m[1] == "UTF-8":
		case m[1] == "UTF-16": // a byte order mark has the last word
			enc = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		default:
			enc, _ = ianaindex.IANA.Encoding(m[1])
		}
	})
	return enc
}

// withOxum returns a line of bag-info.txt as it has to be now. It goes by the files in dir, if they are as many as the
// line states, so that the answer is the same before and after a crash. Otherwise it adds what this run has added.
func (f *folder) withOxum(ctx context.Context, text string, store storage.Store, dir string) (string, error) {
	m := oxumLine().FindStringSubmatchIndex(text)
	if m == nil {
		return text, nil
	}
	var stated oxum
	stated.bytes, _ = strconv.ParseInt(text[m[2]:m[3]], 10, 64) // both are digits, and short enough
	stated.files, _ = strconv.ParseInt(text[m[4]:m[5]], 10, 64)
	now, err := measure(ctx, store, storage.Under(dir, checksum.BagPayload))
	if now.files != stated.files || now.files == 0 {
		now.bytes = stated.bytes + f.growth
	}
	if err != nil || now.bytes == stated.bytes {
		return text, err
	}
	return text[:m[2]] + strconv.FormatInt(now.bytes, 10) + text[m[3]:], nil
}

// measure finds no files where store is nil.
func measure(ctx context.Context, store storage.Store, dir string) (now oxum, err error) {
	if store == nil {
		return now, nil
	}
	for entry, err := range store.Walk(ctx, dir) {
		if errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return oxum{}, err
		}
		if entry.Kind != storage.File && entry.Kind != storage.Link {
			continue
		}
		if entry.Info == nil {
			info, err := store.Stat(ctx, entry.Name)
			if entry.Info = &info; err != nil || info.Kind != storage.File {
				continue
			}
		}
		now.bytes, now.files = now.bytes+entry.Info.Stamp.Size, now.files+1
	}
	return now, ctx.Err()
}
