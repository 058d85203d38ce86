// Package storage reads inputs and publishes outputs, whole or not at all, on
// local file systems and in S3.
package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"strings"
)

// Store is a place that holds files.
type Store interface {
	Reader
	Writer
	Upkeep
}

// Reader is the part of a store that changes nothing.
type Reader interface {
	Traits() Traits
	// Stat follows a symbolic link. Its error wraps [fs.ErrNotExist] only if the
	// store has said that nothing has the name.
	Stat(ctx context.Context, name string) (Info, error)
	// IsFile returns an error unless the store says clearly whether a regular file has the name.
	IsFile(ctx context.Context, name string) (bool, error)
	// Walk lists what is under a directory, in byte order of the relative paths.
	// It follows no link. An entry that comes with an error has a Name.
	Walk(ctx context.Context, root string) iter.Seq2[Entry, error]
	Open(ctx context.Context, name string) (Object, error)
	// Preload starts one listing that answers the four methods above until release, as things stand now. A name that
	// ends in a slash stands for its tree, and any other for itself and its sidecars. Only a remote store does anything.
	Preload(ctx context.Context, name string) (release func())
	// Join returns the name for a relative path under a directory.
	Join(dir, rel string) (string, error)

	// IsWritable reports whether the user may replace the files in a directory.
	IsWritable(dir string) bool
	// Limit returns what a file loses on its way from one local directory to another.
	Limit(from, to string) Limit

	// These give [errors.ErrUnsupported] in a store without directories and links.
	List(dir string) ([]Child, error)
	Lstat(name string) (Info, error)
	ReadLink(name string) (string, error)
}

// Writer makes, replaces and removes files.
type Writer interface {
	// Create starts a file that nobody sees before it is published.
	Create(ctx context.Context, name string, like Model) (Output, error)
	// Remove deletes a file, a link or an empty directory.
	Remove(ctx context.Context, name string) error

	// These give [errors.ErrUnsupported] in a store without directories and links.
	WriteNew(ctx context.Context, name string, like Model, fill func(io.Writer) error) error
	Rename(from, to string) error
	Link(file, name string) error
	MakeLink(name, target string) error
}

// Upkeep is the work that a file system needs around the writes. Package local
// describes each method. Any other store embeds [NoUpkeep].
type Upkeep interface {
	MakeRoot(dir string, mode fs.FileMode) error
	MakeDir(dir, like string) (isNew bool, added fs.FileMode, err error)
	Confine(dir, source string, isRoot bool) error
	Restrict(dir string, limit Limit) error
	Grant(dir string, rights fs.FileMode)
	Revoke(dir string, rights fs.FileMode) error

	Clear(leftover string)
	Sweep(dir string)
	ScratchDir(beside string) string

	Append(name string, data []byte) error
	SyncFiles(outputs []Output, mayUseSyncfs bool) []error
	SyncDirs(dirs []string, mayUseSyncfs bool) []error

	Lock(Claim) (release func(), err error)
	LockedFiles() int
	WaitForDirectory(dir string) (release func())
}

// Traits says what a store is like.
type Traits struct {
	// Realm is the same for two stores in which one name means one file.
	Realm string

	HasDirectories bool // they exist apart from their files, and a walk gives each entry's siblings
	HasLinks       bool // so one file may have several names
	CanReplace     bool // it has the renames and the locks that a rewrite in place needs
	NeedsSync      bool // a published file is not yet durable
	IsRemote       bool // each question costs a request
}

// Model is what an output takes over besides its content: mode, owner and
// extended attributes from a local file, type and metadata from an object.
type Model struct {
	Original Object // nil if there is none; it stays open until EndWriting
	IsCopy   bool   // the output gets the original's very bytes, and so its modification time
	// FromCodec and ToCodec name the compression of the original and of the
	// output, as "none", "gzip" or "zstd" do. They are equal if it stays.
	FromCodec, ToCodec string
	// Dir is the original's directory. If it is empty, the name by which that was opened tells.
	Dir   string
	Limit Limit // the destination sets it
}

// Limit is the permission bits that a file loses when it leaves the directory that has protected it.
type Limit struct {
	Group     int         // of that directory
	InGroup   fs.FileMode // for a file of that group, without an access list
	Otherwise fs.FileMode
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

	// A store that lists one directory at a time sets these three.
	Siblings []Child // all that its directory holds
	Place    int     // its own index among them
	Prune    func()  // keeps the walk out of this directory
}

// Child is a name in a directory.
type Child struct {
	Name string
	Kind Kind
}

// FileID is the same for all names of one local file. It is zero where the system has none.
type FileID struct{ Device, Inode uint64 }

// Info describes a file.
type Info struct {
	Kind  Kind
	Stamp Stamp
	Links uint64 // how many names it has
	ID    FileID
	Sys   fs.FileInfo // nil unless the file is local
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
	// EndWriting flushes the content. Nothing may be written after it.
	EndWriting() error
	// Publish gives the file its name. See Traits.NeedsSync.
	Publish() (Stamp, error)
	// Discard may be called again, and after Publish.
	Discard()
}

// ErrChanged means that an input is no longer what was read.
var ErrChanged = errors.New("the file changed while it was being read")

// Digest is an XXH3-128 hash.
type Digest [16]byte

// PendingPrefix begins the name of a file that outlives a crash on purpose.
// Walks report it as a Leftover, and Clear leaves it.
const PendingPrefix = ".redate-sum-"

// OwnerRights is what redate needs of a directory to write in it.
const OwnerRights fs.FileMode = 0o700

// MaxParts is the most parts into which a job can be split.
const MaxParts = 1<<20 - 1

// Claim is a directory tree, or one part of it, or a single file.
type Claim struct {
	Path        string // resolved
	IsTree      bool
	Part, Parts int
}

// Namesakes gives each later sibling whose name begins with the entry's, by the rest of its name.
func (e Entry) Namesakes() iter.Seq2[string, Kind] {
	return func(yield func(string, Kind) bool) {
		for i := e.Place + 1; i < len(e.Siblings); i++ {
			rest, found := strings.CutPrefix(e.Siblings[i].Name, e.Siblings[e.Place].Name)
			if !found || !yield(rest, e.Siblings[i].Kind) {
				return
			}
		}
	}
}
