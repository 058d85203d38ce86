// Package destination decides where a run's results go: nowhere, to a stream,
// into a mirror, or over the inputs. It owns the rule that no other write, and
// no deletion, lands on anything that the run reads; see [Guard].
package destination

import (
	"context"
	"errors"
	"io"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
)

// Mode says where the results go.
type Mode uint8

// The modes.
const (
	Inspect  Mode = iota // nowhere
	ToStream             // to Config.Stdout
	ToOutput             // to Config.Output
	InPlace              // over the inputs
)

// Config is what the user has asked for.
type Config struct {
	Mode     Mode
	Output   string
	Stdout   io.Writer
	TextOnly bool        // Stdout must not get compressed bytes
	Compress codec.Codec // empty to keep each input's
	Split    Split

	Relative  bool // named inputs keep their paths under Output or BackupDir
	Delete    bool // outputs whose input is gone are removed
	DryRun    bool
	BackupDir string

	// Omits reports a relative path that is neither opened, copied nor deleted.
	Omits func(rel string) bool
	// Notify is called from many goroutines.
	Notify func(Notice)
}

// Notice tells of something that is not an input's own result.
type Notice struct {
	Kind   NoticeKind
	Name   string
	Reason string // for Stale
}

// NoticeKind classifies a notice.
type NoticeKind uint8

// The kinds.
const (
	Stale      NoticeKind = iota // a checksum file is false, and redate cannot make it true
	Orphaned                     // an output has lost its input, and stays
	Deleted                      // an output has lost its input, and is removed
	WouldWrite                   // in a dry run, as are the next two
	WouldReplace
	WouldDelete
)

// Traits is how a destination differs from the others.
type Traits struct {
	Writes    bool // there are outputs
	CopiesAll bool // an input with nothing to change has an output too
	Final     bool // what is written cannot be taken back
	TextOnly  bool
	InPlace   bool
	DryRun    bool
	FileName  string        // of the output, if the user has named one file
	Codec     codec.Codec   // empty to keep each input's
	Store     storage.Store // that holds the outputs; nil unless they are files
}

// Input is a file, a directory or a link that the user has named, or that a walk has found.
type Input struct {
	storage.Entry
	Store  storage.Store
	Path   string // resolved, except that a walk does not resolve a link
	Prefix string // what stands before Rel in the name of its output or its backup
	Opens  bool   // it is read for documents, and not just copied
	// LinksToRenamed says that it is a link whose target gets another compression suffix. Its own name does too.
	LinksToRenamed bool
	Suffixes       []string // of its sidecars, whose outputs go beside its own
	Mine           bool     // it belongs to this part of a split job
}

// ErrRepeated means that an input has been placed already, under this name or another.
var ErrRepeated = errors.New("the input is given twice")

// Ignored is the error for something that has no output, which is no failure.
type Ignored string

func (i Ignored) Error() string { return string(i) }

// Destination is safe for one planning goroutine, beside many that call Create.
type Destination interface {
	Traits() Traits
	// Enter begins a file or a directory that the user has named. release is
	// called once all of it is done.
	Enter(ctx context.Context, root Input) (release func(), err error)
	// Place returns the name of a file's output. The entries of a tree must come
	// to Place and Pass in the order of its walk.
	Place(ctx context.Context, file Input) (string, error)
	// Pass takes whatever else a walk finds.
	Pass(ctx context.Context, other Input) error
	// CopyLink makes a link under the name that Place has given it.
	CopyLink(ctx context.Context, name string, link Input) error
	// Create starts an output.
	Create(ctx context.Context, name string, like storage.Model) (storage.Output, error)
	// Finish comes after the last output.
	Finish(ctx context.Context, seen Survey) error
	// Close gives up the locks.
	Close()
}

// Survey is how the listing of the inputs went.
type Survey struct {
	// Doubt says why the inputs that were seen may not be all there are. It is nil if they are.
	Doubt error
	// Failed is the names of the outputs whose inputs have failed.
	Failed []string
}

// New checks a configuration against the inputs that a guard knows, and resolves it.
// An error that does not wrap flock.ErrHeld is one of usage.
func New(ctx context.Context, c Config, guard *Guard) (Destination, error) {
	if err := c.check(guard.reads); err != nil {
		return nil, err
	}
	switch c.Mode {
	case Inspect:
		return Nowhere(), nil
	case ToStream:
		return newStdout(ctx, c, guard)
	case InPlace:
		return newInPlace(ctx, c, guard)
	}
	if device, isDevice := guard.stores.Local.Device(c.Output); isDevice && guard.reads.IsOneFile && !c.Relative {
		return newDevice(ctx, c, guard, device)
	}
	return newMirror(ctx, c, guard)
}

func (c *Config) check(reads Reads) error {
	switch {
	case c.Mode > InPlace:
		return errors.New("the mode is none of the four")
	case c.Compress != "" && !c.Compress.Writable():
		return errors.New(`--compress takes none, gzip or zstd, not "` + string(c.Compress) + `"`)
	case c.Mode == ToStream && !reads.IsOneFile:
		return errors.New("several inputs or a directory need -o OUT or -w")
	case c.Mode == ToStream && c.Stdout == nil:
		return errors.New("there is no stream to write to")
	case c.Mode == ToOutput && c.Output == "":
		return errors.New("the output has no name")
	case c.Mode == InPlace && c.Compress != "":
		return errors.New("-w keeps each file's name and compression; use --compress with -o")
	case c.Delete && c.Mode != ToOutput:
		return errors.New("--delete needs -o")
	case c.BackupDir != "" && c.Mode != InPlace:
		return errors.New("--backup-dir needs -w; -o leaves its inputs as they are")
	case c.Relative && c.Mode != ToOutput && c.BackupDir == "":
		return errors.New("--relative needs -o or --backup-dir")
	case c.DryRun && c.Mode != ToOutput && c.Mode != InPlace:
		return errors.New("--dry-run needs -o or -w")
	}
	return c.Split.check()
}
