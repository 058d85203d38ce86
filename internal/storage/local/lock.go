package local

import (
	"math/rand/v2"
	"os"
	"sync"
	"time"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/flock"
)

// lockSet keeps other runs off what this one rewrites in place. No lock leaves a
// file in the tree. The zero value is ready for use.
type lockSet struct {
	mu    sync.Mutex
	files map[string]*lockFile
}

// LockedFiles returns how many descriptors the locks take up.
func (l *Store) LockedFiles() int {
	l.locks.mu.Lock()
	defer l.locks.mu.Unlock()
	return len(l.locks.files)
}

// WaitForDirectory takes a lock that is apart from all claims. Where directories have none, it does nothing.
func (*Store) WaitForDirectory(name string) (release func()) {
	dir, err := os.Open(name)
	if err != nil {
		return func() {}
	}
	_ = flock.Wait(dir)
	return func() { dir.Close() }
}

// lockFile is an open file that carries locks for one or more claims.
type lockFile struct {
	*os.File
	users int
}

// Lock returns [flock.ErrHeld] if another run has a claim that overlaps.
func (l *Store) Lock(c storage.Claim) (release func(), err error) {
	// Two runs that start together may each see the other, so they back off.
	for tries := 3; ; tries-- {
		l.locks.mu.Lock()
		undo, free := l.locks.take(c)
		if !free {
			undo()
		}
		l.locks.mu.Unlock()
		if free {
			return func() { l.locks.mu.Lock(); undo(); l.locks.mu.Unlock() }, nil
		} else if tries == 1 {
			return nil, flock.ErrHeld
		}
		time.Sleep(rand.N(20 * time.Millisecond))
	}
}

// use opens a file once for all claims. It returns nil where that is not permitted.
func (l *lockSet) use(name string, flags int) *lockFile {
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

func (l *lockSet) leave(f *lockFile) {
	f.users--
	if f.users == 0 {
		delete(l.files, f.Name())
		f.Close()
	}
}
