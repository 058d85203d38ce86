//go:build !linux && !darwin

package local

import (
	"errors"
	"os"
)

var openFile, openDir, rename = os.OpenFile, os.Open, os.Rename

// openLimit returns how many files the process may have open, at a careful guess.
func openLimit() uint64 { return 1024 }

func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }

// IsWritable implements [storage.Store].
func (*Store) IsWritable(string) bool { return true }
