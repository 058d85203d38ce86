package storage

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// MakeRoot makes a directory, with those above it, and syncs their names.
func (l Local) MakeRoot(dir string, mode fs.FileMode) error {
	if fi, err := os.Stat(dir); err == nil && fi.IsDir() {
		return nil
	}
	parent := filepath.Dir(dir)
	if _, err := os.Lstat(parent); errors.Is(err, fs.ErrNotExist) && parent != dir {
		if err := l.MakeRoot(parent, 0o777); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(dir, mode); err != nil {
		return cannotWrite(dir, err)
	}
	return SyncDirs([]string{parent})[0]
}

// HoldsNothing reports a directory that is known to be empty or missing.
func (Local) HoldsNothing(dir string) bool {
	f, err := os.Open(dir)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	defer f.Close()
	_, err = f.Readdirnames(1)
	return err == io.EOF
}

// OwnerRights is what redate needs of a directory to write in it.
const OwnerRights fs.FileMode = 0o700

// MakeDir makes a directory in one that exists, with the attributes of the
// local directory like, if that is given. The directory has all of [OwnerRights]
// afterwards, if like lacks some; lent is those, for [Local.Revoke].
func (l Local) MakeDir(dir, like string) (isNew bool, lent fs.FileMode, err error) {
	var model fs.FileInfo
	if like != "" {
		model, _ = os.Stat(like) // the walk reports a failure
	}
	if model != nil {
		lent = OwnerRights &^ model.Mode()
	}
	err = os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		if fi, err := os.Lstat(dir); err != nil || !fi.IsDir() {
			return false, 0, cannotWrite(dir, errors.New("a file or a link stands where a directory belongs"))
		}
		if lent != 0 {
			l.Grant(dir, lent)
		}
		return false, lent, nil
	}
	if err == nil && model != nil {
		err = copyDirAttributes(dir, like, model)
	}
	return true, lent, cannotWrite(dir, err)
}

// Grant adds rights to a directory, if the user may. If not, the write that needs them fails.
func (Local) Grant(dir string, rights fs.FileMode) {
	if fi, err := os.Lstat(dir); err == nil && fi.IsDir() && fi.Mode()&rights != rights {
		_ = os.Chmod(dir, fi.Mode()|rights)
	}
}

// Revoke takes rights from a directory.
func (Local) Revoke(dir string, rights fs.FileMode) error {
	fi, err := os.Lstat(dir)
	if err != nil || !fi.IsDir() {
		return nil
	}
	return cannotWrite(dir, unlessRefused(os.Chmod(dir, fi.Mode()&^rights)))
}

func copyDirAttributes(dir, like string, model fs.FileInfo) error {
	from, err := os.Open(like)
	if err != nil {
		return os.Chmod(dir, OwnerRights) // the walk reports it
	}
	defer from.Close()
	to, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer to.Close()
	return copyAttributes(to, unknownOwner, from, model, OwnerRights)
}

// ReadLink returns what a symbolic link says.
func (Local) ReadLink(name string) (string, error) {
	target, err := os.Readlink(name)
	return target, Cause(err)
}

// MakeLink puts a symbolic link in the place of whatever file has the name.
func (l Local) MakeLink(name, target string) error {
	temp := l.tempName(name)
	err := os.Symlink(target, temp)
	if err == nil {
		defer os.Remove(temp)
		err = rename(temp, name)
	}
	return cannotWrite(name, err)
}
