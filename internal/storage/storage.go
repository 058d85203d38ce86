// Package storage reads inputs and publishes outputs, whole or not at all, on
// local file systems and in S3.
package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
)

// Store is a place that holds files.
type Store interface {
	Traits() Traits
	// Stat follows a symbolic link. Its error wraps [fs.ErrNotExist] only if the
	// store has said that nothing has the name.
	Stat(ctx context.Context, name string) (Info, error)
	// Walk lists what is under a directory, in byte order of the relative paths.
	// It follows no link. An entry that comes with an error has a Name.
	Walk(ctx context.Context, root string) iter.Seq2[Entry, error]
	Open(ctx context.Context, name string) (Object, error)
	// Create starts a file that nobody sees before it is published.
	Create(ctx context.Context, name string, like Model) (Output, error)
	// Remove deletes a file, a link or an empty directory.
	Remove(ctx context.Context, name string) error
	// Join returns the name for a relative path under a directory.
	Join(dir, rel string) (string, error)
}

// Traits says what a store can do.
type Traits struct {
	// Realm is the same for two stores in which one name means one file.
	Realm string
	// FileSystem is nil unless the store has directories, links, renames and locks.
	FileSystem *Local
}

// Model is what an output takes over besides its content: mode, owner and
// extended attributes from a local file, type and metadata from an object.
type Model struct {
	Original Object // nil if there is none; it stays open until the output is sealed
	IsCopy   bool   // the output gets the original's very bytes, and so its modification time
	// FromCodec and ToCodec name the compression of the original and of the
	// output, as "none", "gzip" or "zstd" do. They are equal if it stays.
	FromCodec, ToCodec string
}

// Kind is what a name stands for.
type Kind uint8

// The kinds.
const (
	File Kind = iota
	Directory
	Link
	Special  // a pipe, a socket or a device
	Leftover // a temporary file of some run
)

// Entry is a name found by a walk.
type Entry struct {
	Name string
	Rel  string // from the root, with slashes
	Kind Kind
	Info *Info // if the listing tells it

	// A store that lists one directory at a time sets these two.
	Siblings []Child // all that its directory holds
	Prune    func()  // keeps the walk out of this directory
}

// Child is a name in a directory.
type Child struct {
	Name string
	Kind Kind
}

// FileID is the same for all names of one local file. It is zero where the system has none.
type FileID struct{ device, inode uint64 }

// Info describes a file.
type Info struct {
	Kind  Kind
	Stamp Stamp
	Links uint64 // how many names it has
	ID    FileID
	local fs.FileInfo
}

// Stamp differs whenever a file's content may differ.
type Stamp struct {
	Size     int64 // negative for a pipe
	Modified int64
	Changed  int64 // the inode's own time, which no program can set back
	Inode    uint64
	ETag     string
}

// Object is an open input.
type Object interface {
	io.ReaderAt // unless its kind is Special
	Info() Info
	// Stream reads from the start. Each call ends the stream before.
	Stream() io.Reader
	Close()
}

// Output is a file in the making. Publish or Discard ends it.
type Output interface {
	io.Writer
	// Seal ends the writing.
	Seal() error
	// Publish gives the file its name. For a local file, see [SyncFiles] and [SyncDirs].
	Publish() (Stamp, error)
	// Discard may be called again, and after Publish.
	Discard()
}

// ErrChanged means that an input is no longer what was read.
var ErrChanged = errors.New("the file changed while it was being read")
