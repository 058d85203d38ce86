package local

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/redate/redate/internal/storage"
)

// MakeRoot makes a directory, with those above it, and syncs their names.
func (l *Store) MakeRoot(dir string, mode fs.FileMode) error {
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
	return storage.SyncName(l, dir)
}

// MakeDir makes a directory in one that exists, with the attributes of the
// local directory like, if that is given. The directory has all of [OwnerRights]
// afterwards, if like lacks some; added is those, for [Store.Revoke].
func (l *Store) MakeDir(dir, like string) (isNew bool, added fs.FileMode, err error) {
	var model fs.FileInfo
	if like != "" {
		model, _ = os.Stat(like) // the walk reports a failure
	}
	if model != nil {
		added = storage.OwnerRights &^ model.Mode()
	}
	err = os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		if fi, err := os.Lstat(dir); err != nil || !fi.IsDir() {
			return false, 0, cannotWrite(dir, errors.New("a file or a link stands where a directory belongs"))
		}
		if added != 0 {
			l.Grant(dir, added)
		}
		return false, added, nil
	}
	if err == nil && model != nil {
		err = copyDirAttributes(dir, like, model)
	}
	return true, added, cannotWrite(dir, err)
}

// Grant adds rights to a directory, if the user may. If not, the write that needs them fails.
func (*Store) Grant(dir string, rights fs.FileMode) {
	if fi, err := os.Lstat(dir); err == nil && fi.IsDir() && fi.Mode()&rights != rights {
		_ = os.Chmod(dir, fi.Mode()|rights)
	}
}

// Revoke takes rights from a directory.
func (*Store) Revoke(dir string, rights fs.FileMode) error {
	fi, err := os.Lstat(dir)
	if err != nil || !fi.IsDir() {
		return nil
	}
	return cannotWrite(dir, unlessRefused(os.Chmod(dir, fi.Mode()&^rights)))
}

func copyDirAttributes(dir, like string, model fs.FileInfo) error {
	from, err := openDir(like)
	if err != nil {
		return os.Chmod(dir, storage.OwnerRights) // the walk reports it
	}
	defer from.Close()
	to, err := openDir(dir)
	if err != nil {
		return err
	}
	defer to.Close()
	return copyAttributes(to, unknownOwner, from, model, model.Mode()|storage.OwnerRights)
}

// ReadLink returns what a symbolic link says.
func (*Store) ReadLink(name string) (string, error) {
	target, err := os.Readlink(name)
	return target, storage.Cause(err)
}

// MakeLink puts a symbolic link in the place of whatever file has the name.
func (l *Store) MakeLink(name, target string) error {
	temp := l.tempName(name)
	err := os.Symlink(target, temp)
	if err == nil {
		defer os.Remove(temp)
		err = rename(temp, name)
	}
	return cannotWrite(name, err)
}
