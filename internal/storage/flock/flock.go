// Package flock takes exclusive locks on open files. A lock ends when its file
// is closed or its process dies.
package flock

import (
	"errors"
	"os"
)

// ErrHeld means that another run has the lock.
var ErrHeld = errors.New("another redate run holds the lock")

// Try takes the lock or returns [ErrHeld]. Any other error means that the file
// system has no locks.
func Try(f *os.File) error { return lock(f, false) }

// Wait takes the lock as soon as it is free.
func Wait(f *os.File) error { return lock(f, true) }
