package storage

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
)

// Local is the machine's own file systems.
type Local struct {
	// Part tells this run's temporary files from those of other parts of a split
	// job, whose locks may be on other machines. It is empty for a whole job.
	Part string
}

// Cause takes the operation and the path off an error, where the message names the file anyway.
func Cause(err error) error {
	switch err := err.(type) {
	case *fs.PathError:
		return err.Err
	case *os.LinkError:
		return err.Err
	}
	return err
}

func kindOf(mode fs.FileMode) Kind {
	switch {
	case mode.IsRegular():
		return File
	case mode.IsDir():
		return Directory
	case mode&fs.ModeSymlink != 0:
		return Link
	}
	return Special
}

func describe(fi fs.FileInfo, err error) (Info, error) {
	if err != nil {
		return Info{}, Cause(err)
	}
	info := Info{Kind: kindOf(fi.Mode()), Stamp: Stamp{Size: fi.Size(), Modified: fi.ModTime().UnixNano()}, local: fi}
	describeInode(&info)
	return info, nil
}

// Traits implements [Store].
func (l Local) Traits() Traits { return Traits{FileSystem: &l} }

// Remove implements [Store].
func (Local) Remove(_ context.Context, name string) error { return Cause(os.Remove(name)) }

// Stat implements [Store].
func (Local) Stat(_ context.Context, name string) (Info, error) { return describe(os.Stat(name)) }

// Lstat is Stat, except that it describes a link itself.
func (Local) Lstat(name string) (Info, error) { return describe(os.Lstat(name)) }

// Describe is Stat for an open file.
func Describe(f *os.File) (Info, error) { return describe(f.Stat()) }

// IsShared reports a directory such as /tmp, in which every user may make files.
func (info Info) IsShared() bool {
	const shared = fs.ModeSticky | 0o002
	return info.local != nil && info.local.Mode()&shared == shared
}

// Rename moves a file within its file system, over whatever has the new name.
func (Local) Rename(from, to string) error { return cannotWrite(to, rename(from, to)) }

// Descriptors returns one part in so many of the files that the process may have open, and at least 1.
func Descriptors(onePartIn int) int { return max(1, int(min(openLimit(), 1<<20))/onePartIn) }

// Join implements [Store].
func (Local) Join(dir, rel string) (string, error) {
	if rel = filepath.FromSlash(rel); !filepath.IsLocal(rel) || slices.Contains(strings.Split(rel, string(filepath.Separator)), "..") {
		return "", errors.New("its name would lead outside the output directory")
	}
	return filepath.Join(dir, rel), nil
}

// Open implements [Store].
func (Local) Open(_ context.Context, name string) (Object, error) {
	f, err := openFile(name, os.O_RDONLY, 0)
	if err != nil {
		return nil, Cause(err)
	}
	info, err := describe(f.Stat())
	if err != nil {
		f.Close()
		return nil, err
	}
	if info.Kind == Special {
		return &pipe{src: f, closer: f}, nil
	}
	return &localFile{f, info}, nil
}

type localFile struct {
	file *os.File
	info Info
}

func (f *localFile) Info() Info        { return f.info }
func (f *localFile) Stream() io.Reader { return io.NewSectionReader(f, 0, math.MaxInt64) }
func (f *localFile) Close()            { f.file.Close() }

func (f *localFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	if err != nil && err != io.EOF {
		err = fmt.Errorf("cannot read: %w", Cause(err))
	}
	return n, err
}

// Unchanged returns [ErrChanged] unless a name is still the file that info describes.
//
// A file's change time also moves when another of its names is made or replaced.
// So where only that time differs, sameContent decides, if it is not nil.
func (info Info) Unchanged(name string, sameContent func() bool) error {
	if info.local == nil {
		return nil // S3 checks the ETag on every read
	}
	now, err := describe(os.Stat(name))
	if err == nil && now.Stamp == info.Stamp {
		return nil
	}
	now.Stamp.Changed = info.Stamp.Changed
	if err == nil && now.Stamp == info.Stamp && sameContent != nil && sameContent() {
		return nil
	}
	return ErrChanged
}
