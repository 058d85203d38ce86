//go:build linux || darwin

package local

import (
	"io/fs"
	"os"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// openLimit returns how many files the process may have open.
var openLimit = sync.OnceValue(func() uint64 {
	limit := syscall.Rlimit{Cur: 256}
	_ = syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit)
	return limit.Cur
})

// openFile is [os.OpenFile] without the five system calls by which that tries
// to poll the file. Small files feel those.
func openFile(name string, flags int, mode fs.FileMode) (*os.File, error) {
	for {
		fd, err := syscall.Open(name, flags|syscall.O_CLOEXEC, uint32(mode))
		if err == nil {
			return os.NewFile(uintptr(fd), name), nil
		} else if err != syscall.EINTR {
			return nil, err
		}
	}
}

func openDir(name string) (*os.File, error) {
	return openFile(name, os.O_RDONLY|syscall.O_DIRECTORY, 0)
}

// rename is [os.Rename] without its look at the destination.
func rename(from, to string) error {
	for {
		if err := syscall.Rename(from, to); err != syscall.EINTR {
			return err
		}
	}
}

// duplicate returns a file that shares its position and its flags with a descriptor.
func duplicate(fd int, name string) (*os.File, error) {
	fresh, err := syscall.Dup(fd)
	if err != nil {
		return nil, err
	}
	syscall.CloseOnExec(fresh)
	return os.NewFile(uintptr(fresh), name), nil
}

// IsWritable implements [storage.Store].
func (*Store) IsWritable(dir string) bool {
	return unix.Faccessat(unix.AT_FDCWD, dir, unix.W_OK, unix.AT_EACCESS) == nil
}
