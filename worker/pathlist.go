package worker

import (
	"encoding/binary"
	"iter"
	"sync"

	"github.com/redate/redate/internal/spool"
)

// pathList lets the planner and the guard each read a list of paths that comes only once.
type pathList struct {
	mu    sync.Mutex
	next  func() (string, error, bool)
	stop  func()
	paths spool.Buffer    // each after its length
	errs  map[int64]error // by the place of their path
	// broken is a failure of the temporary file. It ends the list for every reader, since one may have missed a path.
	broken error
}

const lengthSize = 4

func newPathList(paths iter.Seq2[string, error]) *pathList {
	l := &pathList{paths: spool.Buffer{Limit: 1 << 20}, errs: map[int64]error{}}
	l.next, l.stop = iter.Pull2(paths)
	return l
}

// at returns the entry at a place, and the place of the next. That is 0 after the last.
func (l *pathList) at(place int64) (name string, next int64, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.broken == nil && place == l.paths.Len() {
		listed, err, more := l.next()
		if !more {
			return "", 0, nil
		}
		if err != nil {
			l.errs[place] = err
		}
		_, l.broken = l.paths.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(len(listed))), listed...))
	}
	var length [lengthSize]byte
	l.read(length[:], place)
	text := make([]byte, binary.LittleEndian.Uint32(length[:]))
	l.read(text, place+lengthSize)
	if l.broken != nil {
		return "the list of paths", 0, l.broken
	}
	return string(text), place + lengthSize + int64(len(text)), l.errs[place]
}

func (l *pathList) read(p []byte, place int64) {
	if l.broken == nil {
		_, l.broken = l.paths.ReadAt(p, place)
	}
}

// all gives the list from its start.
func (l *pathList) all(yield func(string, error) bool) {
	for place := int64(0); ; {
		name, next, err := l.at(place)
		if next == 0 && err == nil || !yield(name, err) || next == 0 {
			return
		}
		place = next
	}
}

func (l *pathList) names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for name, err := range l.all {
			if err == nil && !yield(name) {
				return
			}
		}
	}
}

func (l *pathList) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stop()
	l.paths.Close()
}
