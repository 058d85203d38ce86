package s3

import (
	"bufio"
	"container/heap"
	"io"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/redate/redate/internal/spool"
)

// keySorter sorts a listing of any length. Keys gather in memory, go to a spool
// as sorted runs, and are merged from there.
type keySorter struct {
	runLimit int // about the most bytes that pending may take

	pending     []s3Key
	pendingSize int
	spool       spool.Buffer
	runs        keyRuns
}

func newKeySorter() *keySorter {
	return &keySorter{runLimit: 4 << 20, spool: spool.Buffer{Limit: 1 << 20}}
}

func (s *keySorter) close() { s.spool.Close() }

// compareKeys orders by bytes, and puts a folder before an object of its name.
func compareKeys(a, b s3Key) int {
	switch {
	case a.rel != b.rel || a.isFolder == b.isFolder:
		return strings.Compare(a.rel, b.rel)
	case a.isFolder:
		return -1
	}
	return 1
}

func (s *keySorter) add(key s3Key) error {
	const overhead = 100 // the struct, its slack in the slice, and the prefix that rel is cut from
	s.pending = append(s.pending, key)
	s.pendingSize += len(key.rel) + len(key.etag) + overhead
	if s.pendingSize < s.runLimit {
		return nil
	}
	return s.writeRun()
}

// addWithFolders adds a page's objects, and the folders that they are in.
func (s *keySorter) addWithFolders(keys []s3Key) (err error) {
	previous := ""
	for i := 0; i < len(keys) && err == nil; i++ {
		rel := keys[i].rel
		for dir, _ := path.Split(rel); !strings.HasPrefix(previous, dir) && err == nil; dir, _ = path.Split(dir) {
			dir = dir[:len(dir)-1]
			err = s.add(s3Key{rel: dir, isFolder: true})
		}
		if previous = rel; !strings.HasSuffix(rel, "/") && err == nil {
			err = s.add(keys[i])
		}
	}
	return err
}

func (s *keySorter) writeRun() error {
	slices.SortFunc(s.pending, compareKeys)
	start := s.spool.Len()
	if err := writeKeys(&s.spool, s.pending); err != nil {
		return err
	}
	s.runs = append(s.runs, &keyRun{reader: keyReader{src: bufio.NewReader(io.NewSectionReader(&s.spool, start, s.spool.Len()-start))}})
	s.pending, s.pendingSize = s.pending[:0], 0
	return nil
}

// sorted gives all keys, once. An error ends it.
func (s *keySorter) sorted() iter.Seq2[s3Key, error] {
	return func(yield func(s3Key, error) bool) {
		err := s.startMerge()
		for err == nil && len(s.runs) > 0 {
			if !yield(s.runs[0].key, nil) {
				return
			}
			if err = s.runs[0].advance(); err == io.EOF {
				heap.Pop(&s.runs)
				err = nil
			} else {
				heap.Fix(&s.runs, 0)
			}
		}
		if err != nil {
			yield(s3Key{}, err)
		}
	}
}

func (s *keySorter) startMerge() error {
	if len(s.pending) > 0 {
		if err := s.writeRun(); err != nil {
			return err
		}
	}
	s.pending = nil
	for _, run := range s.runs {
		if err := run.advance(); err != nil {
			return err
		}
	}
	heap.Init(&s.runs)
	return nil
}

// keyRun reads one sorted run.
type keyRun struct {
	reader keyReader
	key    s3Key // the latest that was read
}

func (r *keyRun) advance() (err error) {
	if err = r.reader.advance(); err == nil {
		r.key = r.reader.key()
	}
	return err
}

// keyRuns is a [heap.Interface] with the run of the smallest key first.
type keyRuns []*keyRun

func (h keyRuns) Len() int           { return len(h) }
func (h keyRuns) Less(i, j int) bool { return compareKeys(h[i].key, h[j].key) < 0 }
func (h keyRuns) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *keyRuns) Push(run any)      { *h = append(*h, run.(*keyRun)) }

func (h *keyRuns) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
