package storage

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// MakeRoot makes an output directory, with those above it.
func (Local) MakeRoot(dir string) error {
	if fi, err := os.Stat(dir); err == nil && fi.IsDir() {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return cannotWrite(dir, err)
	}
	return SyncDirs([]string{filepath.Dir(filepath.Clean(dir))})[0]
}

// MakeDir makes a directory in one that exists, with the attributes of the
// local directory like, if that is given. Its owner can always write to it.
func (Local) MakeDir(dir, like string) (isNew bool, err error) {
	err = os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		if fi, err := os.Lstat(dir); err != nil || !fi.IsDir() {
			return false, cannotWrite(dir, errors.New("a file or a link stands where a directory belongs"))
		}
		return false, nil
	}
	if err == nil && like != "" {
		err = copyDirAttributes(dir, like)
	}
	return true, cannotWrite(dir, err)
}

func copyDirAttributes(dir, like string) error {
	from, err := os.Open(like)
	if err != nil {
		return nil // the walk reports it
	}
	defer from.Close()
	fi, err := from.Stat()
	if err != nil {
		return err
	}
	to, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer to.Close()
	return copyAttributes(to, from, fi, 0o700)
}

// CopyLink makes a symbolic link with the same target as another.
func (Local) CopyLink(name, like string) error {
	target, err := os.Readlink(like)
	if err != nil {
		return Cause(err)
	}
	if present, err := os.Readlink(name); err == nil && present == target {
		return nil
	}
	if fi, err := os.Lstat(name); err == nil && !fi.IsDir() {
		os.Remove(name)
	}
	return cannotWrite(name, os.Symlink(target, name))
}
