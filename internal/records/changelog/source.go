package changelog

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"os"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/spool"
)

// source is a log that can be read at any place.
type source struct {
	io.ReaderAt
	name  string
	close func()
	cut   error // why a compressed or piped log ends early
}

// openSource copies a log that is compressed, or comes through a pipe, to a temporary file.
func openSource(name string) (*source, error) {
	f := os.Stdin
	if name != "-" {
		var err error
		f, err = os.Open(name)
		if err != nil {
			return nil, fmt.Errorf("the log: %w", err)
		}
	}
	if fi, err := f.Stat(); err == nil && fi.Mode().IsRegular() && beginsAsLog(f) {
		return &source{ReaderAt: f, name: name, close: func() { f.Close() }}, nil
	}
	defer f.Close()
	plain, err := container.Decompress(f, name)
	if err != nil {
		return nil, fmt.Errorf("the log %s: %w", name, err)
	}
	defer plain.Close()
	whole := &spool.Buffer{Limit: 4 << 20}
	s := &source{ReaderAt: whole, name: name, close: whole.Close}
	if _, err := io.Copy(whole, plain); err != nil {
		s.cut = fmt.Errorf("the log %s: %w", name, err)
	}
	if !beginsAsLog(whole) {
		s.close()
		return nil, notALog(name)
	}
	return s, nil
}

func (s *source) lines(from, to int64) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		r := bufio.NewReaderSize(io.NewSectionReader(s, from, to-from), int(min(to-from, 64<<10)))
		for {
			line, err := r.ReadBytes('\n')
			if err != nil && err != io.EOF {
				yield(nil, fmt.Errorf("the log: %w", err))
				return
			}
			if len(line) == 0 || !yield(line, nil) {
				return
			}
		}
	}
}

func (s *source) entryAt(offset int64) (e entry, err error) {
	if err := json.NewDecoder(io.NewSectionReader(s, offset, math.MaxInt64-offset)).Decode(&e); err != nil {
		return e, fmt.Errorf("the log: %w", err)
	}
	return e, nil
}
