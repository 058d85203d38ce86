package storage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/storage/flock"
)

// Clear removes a [Leftover], unless a live run or another part owns it.
func (l Local) Clear(name string) {
	if !strings.HasPrefix(filepath.Base(name), l.ownPrefix()) {
		return
	}
	if info, err := l.Lstat(name); err == nil && info.Kind == Link {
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
func (l Local) Sweep(dir string) {
	f, err := os.Open(dir)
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

// SweepTree clears the leftovers in a directory and in all under it.
func (l Local) SweepTree(ctx context.Context, root string) {
	for entry, err := range l.Walk(ctx, root) {
		switch {
		case err != nil:
		case entry.Kind == Leftover:
			l.Clear(entry.Name)
		case entry.Kind == Directory && InHistory(entry.Rel):
			entry.Prune()
		}
	}
}
