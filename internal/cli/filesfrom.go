package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"iter"
	"os"
	"strings"

	"github.com/redate/redate/internal/pool"
)

// listHead is how far into a list a NUL is looked for. No path is longer.
const listHead = 4096

// readList reads paths, one a line, or parted by NUL as "find -print0" writes them.
func readList(name string) (iter.Seq2[string, error], error) {
	f := os.Stdin
	if name != pool.Stdin {
		var err error
		if f, err = os.Open(name); err != nil {
			return nil, fmt.Errorf("--files-from: %w", err)
		}
	}
	return func(yield func(string, error) bool) {
		defer f.Close()
		r := bufio.NewReaderSize(f, listHead)
		head, _ := r.Peek(listHead)
		lines, byNUL := bufio.NewScanner(r), bytes.IndexByte(head, 0) >= 0
		if byNUL {
			lines.Split(splitAtNUL)
		}
		for first := true; lines.Scan(); first = false {
			path := lines.Text()
			if first && !byNUL {
				path = strings.TrimPrefix(path, "\ufeff")
			}
			if path != "" && !yield(path, nil) {
				return
			}
		}
		if lines.Err() != nil {
			yield(name, lines.Err())
		}
	}, nil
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
