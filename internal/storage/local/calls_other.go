//go:build !linux && !darwin

package local

import (
	"errors"
	"os"
)

var openFile, openDir = os.OpenFile, os.Open

// rename also replaces a read-only file, as Unix does. Windows refuses that until the attribute is cleared.
func rename(from, to string) error {
	err := os.Rename(from, to)
	if !errors.Is(err, os.ErrPermission) {
		return err
	}
	fi, statErr := os.Lstat(to)
	if statErr != nil || !fi.Mode().IsRegular() || fi.Mode()&0o200 != 0 || os.Chmod(to, fi.Mode()|0o200) != nil {
		return err
	}
	if err = os.Rename(from, to); err != nil {
		_ = os.Chmod(to, fi.Mode())
	}
	return err
}

// openLimit returns how many files the process may have open, at a careful guess.
func openLimit() uint64 { return 1024 }

func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }

// IsWritable implements [storage.Store].
func (*Store) IsWritable(string) bool { return true }
