package storage

import (
	"math/rand/v2"
	"os"
	"sync"
	"time"

	"github.com/redate/redate/internal/storage/flock"
)

// MaxParts is the most parts into which a job can be split.
const MaxParts = 1<<20 - 1

// Locks keeps other runs off what this one rewrites in place. No lock leaves a
// file in the tree. The zero value is ready for use.
type Locks struct {
	mu    sync.Mutex
	files map[string]*lockFile
}

// OpenFiles returns how many descriptors the locks take up.
func (l *Locks) OpenFiles() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.files)
}

// lockFile is an open file that carries locks for one or more claims.
type lockFile struct {
	*os.File
	users int
}

// Claim is a directory tree, or one part of it, or a single file.
type Claim struct {
	Path        string // resolved
	IsTree      bool
	Part, Parts int
}

// Take returns [flock.ErrHeld] if another run has a claim that overlaps.
func (l *Locks) Take(c Claim) (release func(), err error) {
	// Two runs that start together may each see the other, so they back off.
	for tries := 3; ; tries-- {
		l.mu.Lock()
		undo, free := l.take(c)
		if !free {
			undo()
		}
		l.mu.Unlock()
		if free {
			return func() { l.mu.Lock(); undo(); l.mu.Unlock() }, nil
		} else if tries == 1 {
			return nil, flock.ErrHeld
		}
		time.Sleep(rand.N(20 * time.Millisecond))
	}
}

// use opens a file once for all claims. It returns nil where that is not permitted.
func (l *Locks) use(name string, flags int) *lockFile {
	if l.files[name] == nil {
		f, err := os.OpenFile(name, flags, 0o666)
		if err != nil {
			return nil
		}
		if l.files == nil {
			l.files = map[string]*lockFile{}
		}
		l.files[name] = &lockFile{File: f}
	}
	l.files[name].users++
	return l.files[name]
}

func (l *Locks) leave(f *lockFile) {
	f.users--
	if f.users == 0 {
		delete(l.files, f.Name())
		f.Close()
	}
}
