package local

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/flock"
)

// Clear removes a [Leftover], unless a live run or another part owns it.
func (l *Store) Clear(name string) {
	if !strings.HasPrefix(filepath.Base(name), l.ownPrefix()) {
		return
	}
	if info, err := l.Lstat(name); err == nil && info.Kind == storage.Link {
		os.Remove(name) // a link cannot be locked, and a live run has it only for a moment
		return
	}
	f, err := os.OpenFile(name, os.O_RDWR|openNoFollow, 0) // NFS locks only what is open for writing
	if errors.Is(err, fs.ErrPermission) {
		f, err = os.OpenFile(name, os.O_RDONLY|openNoFollow, 0)
	}
	if err != nil {
		return
	}
	defer f.Close()
	if err := flock.Try(f); err == nil {
		closeOnWindows(f)
		os.Remove(name)
	}
}

// Sweep clears the leftovers in one directory.
func (l *Store) Sweep(dir string) {
	f, err := openDir(dir)
	if err != nil {
		return
	}
	defer f.Close()
	for err == nil {
		var names []string
		names, err = f.Readdirnames(1024)
		for _, name := range names {
			if strings.HasPrefix(name, tempPrefix) {
				l.Clear(filepath.Join(dir, name))
			}
		}
	}
}
