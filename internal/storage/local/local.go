// Package local is the store for the machine's own file systems.
package local

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/redate/redate/internal/storage"
)

// Store is the machine's own file systems.
type Store struct {
	// Part tells this run's temporary files from those of other parts of a split
	// job, whose locks may be on other machines. It is empty for a whole job.
	Part string

	locks lockSet
}

func kindOf(mode fs.FileMode) storage.Kind {
	switch {
	case mode.IsRegular():
		return storage.File
	case mode.IsDir():
		return storage.Directory
	case mode&fs.ModeSymlink != 0:
		return storage.Link
	}
	return storage.Special
}

func describe(fi fs.FileInfo, err error) (storage.Info, error) {
	if err != nil {
		return storage.Info{}, storage.Cause(err)
	}
	info := storage.Info{Kind: kindOf(fi.Mode()), Stamp: storage.Stamp{Size: fi.Size(), Modified: fi.ModTime().UnixNano()}, Sys: fi}
	describeInode(&info)
	return info, nil
}

// Traits implements [storage.Store].
func (l *Store) Traits() storage.Traits {
	return storage.Traits{HasDirectories: true, HasLinks: true, CanReplace: true, NeedsSync: true}
}

// IsFile implements [storage.Store].
func (l *Store) IsFile(ctx context.Context, name string) (bool, error) {
	info, err := l.Stat(ctx, name)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENAMETOOLONG) || errors.Is(err, syscall.ELOOP) {
		return false, nil
	}
	return err == nil && info.Kind == storage.File, err
}

// Preload implements [storage.Store].
func (*Store) Preload(context.Context, string) func() { return func() {} }

// ScratchDir returns where temporary data goes that is as large as an output.
func (*Store) ScratchDir(beside string) string { return filepath.Dir(beside) }

// Remove implements [storage.Store].
func (*Store) Remove(_ context.Context, name string) error { return storage.Cause(os.Remove(name)) }

// Stat implements [storage.Store].
func (*Store) Stat(_ context.Context, name string) (storage.Info, error) {
	return describe(os.Stat(name))
}

// Lstat is Stat, except that it describes a link itself.
func (*Store) Lstat(name string) (storage.Info, error) { return describe(os.Lstat(name)) }

// Describe is Stat for an open file.
func Describe(f *os.File) (storage.Info, error) { return describe(f.Stat()) }

// Rename moves a file within its file system, over whatever has the new name.
func (*Store) Rename(from, to string) error { return cannotWrite(to, rename(from, to)) }

// Descriptors returns one part in so many of the files that the process may have open, and at least 1.
func Descriptors(onePartIn int) int { return max(1, int(min(openLimit(), 1<<20))/onePartIn) }

// Join implements [storage.Store].
func (*Store) Join(dir, rel string) (string, error) {
	if rel = filepath.FromSlash(rel); !filepath.IsLocal(rel) || slices.Contains(strings.Split(rel, string(filepath.Separator)), "..") {
		return "", errors.New("its name would lead outside the output directory")
	}
	return filepath.Join(dir, rel), nil
}

// Open implements [storage.Store].
func (*Store) Open(_ context.Context, name string) (storage.Object, error) {
	f, err := openFile(name, os.O_RDONLY, 0)
	if err != nil {
		return nil, storage.Cause(err)
	}
	info, err := describe(f.Stat())
	if err != nil {
		f.Close()
		return nil, err
	}
	if info.Kind == storage.Special {
		return storage.Pipe(f, f), nil
	}
	return &localFile{f, info}, nil
}

type localFile struct {
	file *os.File
	info storage.Info
}

func (f *localFile) Info() storage.Info { return f.info }
func (f *localFile) Stream() io.Reader  { return io.NewSectionReader(f, 0, math.MaxInt64) }
func (f *localFile) Close()             { f.file.Close() }

func (f *localFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	if err != nil && err != io.EOF {
		err = fmt.Errorf("cannot read: %w", storage.Cause(err))
	}
	return n, err
}
