//go:build !linux && !darwin

package storage

import "os"

var openFile, rename = os.OpenFile, os.Rename

// OpenLimit returns how many files the process may have open, at a careful guess.
func OpenLimit() uint64 { return 1024 }
