package job

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"os"
	"regexp"
	"strings"

	"github.com/redate/redate/internal/text"
	"github.com/redate/redate/worker"
)

// listHead is how far into a list a NUL is looked for. No path is longer.
const listHead = 4096

// wideLetters is what UTF-16 looks like without its byte order mark. Split at the
// NULs, it would give paths such as "." and "/".
var wideLetters = regexp.MustCompile("(\x00[^\x00]){3}\x00|\x00\x00[^\x00]\x00\x00\x00")

// readList reads paths, one a line, or separated by NUL as "find -print0" writes them.
func readList(name string, stdin io.Reader) (iter.Seq2[string, error], error) {
	f := io.NopCloser(stdin)
	if name != worker.Stdin {
		var err error
		if f, err = os.Open(name); err != nil {
			return nil, fmt.Errorf("--files-from: %w", err)
		}
	}
	return func(yield func(string, error) bool) {
		defer f.Close()
		for path, err := range pathsIn(f) {
			if !yield(cmp.Or(path, name), err) {
				return
			}
		}
	}, nil
}

func pathsIn(list io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		r := bufio.NewReaderSize(text.NewReader(list), listHead)
		head, _ := r.Peek(listHead)
		if wideLetters.Match(append(append([]byte{0}, head...), 0)) {
			yield("", fmt.Errorf("line 1: %w", text.ErrEncoding))
			return
		}
		lines, byNUL := bufio.NewScanner(r), bytes.IndexByte(head, 0) >= 0
		if byNUL {
			lines.Split(splitAtNUL)
		}
		for lines.Scan() {
			path := lines.Text()
			isBlank := path == "" || !byNUL && strings.TrimSpace(path) == ""
			if !isBlank && !yield(path, nil) {
				return
			}
		}
		if lines.Err() != nil {
			yield("", lines.Err())
		}
	}
}

func splitAtNUL(data []byte, atEOF bool) (int, []byte, error) {
	if i := bytes.IndexByte(data, 0); i >= 0 {
		return i + 1, data[:i], nil
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}
