package local

import (
	"os"
	"path/filepath"

	"github.com/zeebo/xxh3"
	"golang.org/x/sys/unix"

	"github.com/redate/redate/internal/storage"
)

// A directory can be opened only for reading, so it takes only shared locks.
// A run therefore marks bytes of it with those, and then asks whether anybody
// else has marked a byte that contradicts its claim.
const (
	belowMark = 0                    // a run works on something inside this directory
	partMarks = storage.MaxParts + 1 // plus (parts-1)*partMarks+part: on the whole tree, or that part
	fileMarks = partMarks << 21      // plus a hash of the name: on one file in it
)

func (l *lockSet) take(c storage.Claim) (undo func(), free bool) {
	var used []*lockFile
	var own *lockFile
	var ownMark int64
	undo = func() {
		if own != nil && !c.IsTree {
			own.lock(unix.F_OFD_SETLK, unix.F_UNLCK, ownMark, ownMark+1)
		}
		for _, f := range used {
			l.leave(f)
		}
	}
	dir := c.Path
	if c.IsTree {
		ownMark = int64(c.Parts)*partMarks + int64(c.Part)
	} else {
		dir, ownMark = filepath.Dir(c.Path), fileMarks+int64(xxh3.HashString(filepath.Base(c.Path))>>2)
	}
	free = true
	own = l.use(dir, os.O_RDONLY)
	if own != nil {
		used = append(used, own)
		own.mark(ownMark)
		free = own.free(ownMark, ownMark+1)
		if siblings := ownMark - int64(c.Part); c.IsTree {
			free = free && own.free(belowMark, siblings) && own.free(siblings+partMarks, fileMarks)
		}
	}
	for inner := c.Path; free && filepath.Dir(inner) != inner; inner = filepath.Dir(inner) {
		if outer := l.use(filepath.Dir(inner), os.O_RDONLY); outer != nil {
			used = append(used, outer)
			outer.mark(belowMark)
			free = outer.free(partMarks, fileMarks)
		}
	}
	return undo, free
}

func (f *lockFile) mark(at int64) { f.lock(unix.F_OFD_SETLK, unix.F_RDLCK, at, at+1) }

// free reports whether no other run has a mark in a range.
func (f *lockFile) free(from, to int64) bool {
	return f.lock(unix.F_OFD_GETLK, unix.F_WRLCK, from, to) == unix.F_UNLCK
}

// lock returns the type of the lock that a query finds. A file system without locks has none.
func (f *lockFile) lock(command int, kind int16, from, to int64) int16 {
	lock := unix.Flock_t{Type: kind, Start: from, Len: to - from}
	if err := unix.FcntlFlock(f.Fd(), command, &lock); err != nil {
		return unix.F_UNLCK
	}
	return lock.Type
}
