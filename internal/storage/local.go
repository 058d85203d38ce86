package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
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
	// Replacing one name of a file moves the inode's time for its other names.
	if describeInode(&info); info.Links > 1 {
		info.Stamp.Changed = 0
	}
	return info, nil
}

// Traits implements [Store].
func (l Local) Traits() Traits { return Traits{FileSystem: &l} }

// Remove implements [Store].
func (Local) Remove(_ context.Context, name string) error { return Cause(os.Remove(name)) }

// Stat implements [Store].
func (Local) Stat(_ context.Context, name string) (Info, error) { return describe(os.Stat(name)) }

// Join implements [Store].
func (Local) Join(dir, rel string) (string, error) {
	if rel = filepath.FromSlash(rel); !filepath.IsLocal(rel) || slices.Contains(strings.Split(rel, string(filepath.Separator)), "..") {
		return "", errors.New("its name would lead outside the output directory")
	}
	return filepath.Join(dir, rel), nil
}

// Walk implements [Store].
func (Local) Walk(ctx context.Context, root string) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) { walk(ctx, root, "", yield) }
}

func walk(ctx context.Context, dir, rel string, yield func(Entry, error) bool) bool {
	children, err := list(dir)
	if err != nil && !yield(Entry{Name: dir, Kind: Directory}, Cause(err)) {
		return false
	}
	if !os.IsPathSeparator(dir[len(dir)-1]) {
		dir += string(filepath.Separator)
	}
	for _, c := range children {
		name := strings.TrimSuffix(c.key, "/")
		entry := Entry{Name: dir + name, Rel: rel + name, Kind: c.kind}
		if ctx.Err() != nil || !yield(entry, nil) || c.kind == Directory && !walk(ctx, entry.Name, rel+c.key, yield) {
			return false
		}
	}
	return true
}

type child struct {
	key  string // the name, with a slash after a directory's
	kind Kind
}

// list reads a whole directory first, because files are renamed in it meanwhile.
func list(dir string) (children []child, err error) {
	f, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	for err == nil {
		var entries []fs.DirEntry
		entries, err = f.ReadDir(1024)
		for _, e := range entries {
			c := child{e.Name(), kindOf(e.Type())}
			if c.kind == Directory {
				c.key += "/"
			} else if strings.HasPrefix(c.key, tempPrefix) || strings.HasPrefix(c.key, PendingPrefix) {
				c.kind = Leftover
			}
			children = append(children, c)
		}
	}
	slices.SortFunc(children, func(a, b child) int { return strings.Compare(a.key, b.key) })
	if err == io.EOF {
		err = nil
	}
	return children, err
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
		return &Pipe{Src: f, closer: f}, nil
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

// Unchanged returns [ErrChanged] unless a local name still has the content that info describes.
func (info Info) Unchanged(name string) error {
	if info.local == nil {
		return nil // S3 checks the ETag on every read
	}
	now, err := describe(os.Stat(name))
	if now.Links != info.Links {
		now.Stamp.Changed = info.Stamp.Changed
	}
	if err != nil || now.Stamp != info.Stamp {
		return ErrChanged
	}
	return nil
}

// Resolve returns a name's absolute form without links, as far as it exists.
func Resolve(name string) string {
	if IsS3(name) {
		return name
	}
	if real, err := filepath.EvalSymlinks(name); err == nil {
		if name = real; filepath.IsAbs(name) {
			return name
		}
		wd, _ := os.Getwd()
		if real, err := filepath.EvalSymlinks(wd); err == nil {
			wd = real
		}
		return filepath.Join(wd, name)
	}
	if name = filepath.Clean(name); filepath.Dir(name) == name {
		return name
	}
	return filepath.Join(Resolve(filepath.Dir(name)), filepath.Base(name))
}
