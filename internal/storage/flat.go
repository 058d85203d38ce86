package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
)

// Flat is embedded by a store without directories and links.
type Flat struct{ NoUpkeep }

func (Flat) IsWritable(string) bool          { return true }
func (Flat) Limit(_, _ string) Limit         { return Limit{} }
func (Flat) List(string) ([]Child, error)    { return nil, errors.ErrUnsupported }
func (Flat) Lstat(string) (Info, error)      { return Info{}, errors.ErrUnsupported }
func (Flat) ReadLink(string) (string, error) { return "", errors.ErrUnsupported }
func (Flat) Rename(_, _ string) error        { return errors.ErrUnsupported }
func (Flat) Link(_, _ string) error          { return errors.ErrUnsupported }
func (Flat) MakeLink(_, _ string) error      { return errors.ErrUnsupported }

func (Flat) WriteNew(context.Context, string, Model, func(io.Writer) error) error {
	return errors.ErrUnsupported
}

// NoUpkeep is the [Upkeep] that does nothing.
type NoUpkeep struct{}

func (NoUpkeep) MakeRoot(string, fs.FileMode) error             { return nil }
func (NoUpkeep) MakeDir(_, _ string) (bool, fs.FileMode, error) { return false, 0, nil }
func (NoUpkeep) Confine(_, _ string, _ bool) error              { return nil }
func (NoUpkeep) Restrict(string, Limit) error                   { return nil }
func (NoUpkeep) Grant(string, fs.FileMode)                      {}
func (NoUpkeep) Revoke(string, fs.FileMode) error               { return nil }
func (NoUpkeep) Clear(string)                                   {}
func (NoUpkeep) Sweep(string)                                   {}
func (NoUpkeep) ScratchDir(string) string                       { return "" }
func (NoUpkeep) Append(string, []byte) error                    { return nil }
func (NoUpkeep) SyncFiles([]Output, bool) []error               { return nil }
func (NoUpkeep) SyncDirs([]string, bool) []error                { return nil }
func (NoUpkeep) Lock(Claim) (func(), error)                     { return func() {}, nil }
func (NoUpkeep) LockedFiles() int                               { return 0 }
func (NoUpkeep) WaitForDirectory(string) func()                 { return func() {} }
