// Package destination decides where a run's results go: nowhere, to a stream,
// into a mirror, or over the inputs. It owns the rule that no other write, and
// no deletion, touches anything that the run reads; see [Guard].
package destination

import (
	"context"
	"errors"
	"io"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// Config is what the user has asked for. At most one of the first three is set. With none, nothing is written.
type Config struct {
	Output  string    // a file, or a directory or a prefix that mirrors the inputs
	InPlace bool      // the inputs are replaced
	Stream  io.Writer // takes the result of a single input

	IsTerminal bool        // Stream must not get compressed bytes
	Compress   codec.Codec // empty to keep each input's
	Split      Split
	Relative   bool // named inputs keep their paths under Output or BackupDir
	Delete     bool // outputs whose input is gone are removed
	BackupDir  string
	// Extension makes each output a product of its input, named after it with this ending. Nothing is then copied.
	Extension string
	// IsProduct tells such an output from another file with its ending, which is neither replaced nor deleted.
	IsProduct func(name string, file *io.SectionReader) bool

	// ReplacesHistory allows a named file among backups, in a snapshot or in the store of a version control system.
	ReplacesHistory bool
	// Notify is called from many goroutines.
	Notify func(storage.Notice)
}

// Writes reports whether there are outputs.
func (c *Config) Writes() bool { return c.Output != "" || c.InPlace || c.Stream != nil }

// Validate finds the mistakes that show without a look at any file.
func (c *Config) Validate() error {
	switch {
	case c.InPlace && c.Output != "":
		return errors.New("give only one of -o and -w, not both")
	case c.Stream != nil && (c.InPlace || c.Output != ""):
		return errors.New("give only one of Dst, Output and InPlace")
	case c.Compress != "" && !c.Compress.Writable():
		return errors.New(`--compress takes none, gzip or zstd, not "` + string(c.Compress) + `"`)
	case c.InPlace && c.Compress != "":
		return errors.New("-w keeps each file's name and compression; use --compress with -o")
	case c.Delete && c.Output == "":
		return errors.New("--delete needs -o")
	case c.BackupDir != "" && !c.InPlace:
		return errors.New("--backup-dir needs -w; -o leaves its inputs as they are")
	case c.Relative && c.Output == "" && c.BackupDir == "":
		return errors.New("--relative needs -o or --backup-dir")
	}
	return c.Split.check()
}

// Traits is how a destination differs from the others.
type Traits struct {
	Writes       bool // there are outputs
	CopiesAll    bool // an input with nothing to change has an output too
	Final        bool // what is written cannot be taken back
	TextOnly     bool
	InPlace      bool
	WritesTables bool // see Config.Extension
	HasBackups   bool
	Root         string        // of a mirror, resolved
	FileName     string        // of the output, if the user has named one file
	Codec        codec.Codec   // empty to keep each input's
	Store        storage.Store // that holds the outputs; nil unless they are files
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
	KeepsName      bool     // it is opened, but a seal keeps it as it is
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
	// Omit takes a file that the run leaves out. Its output is not one that has lost its input.
	Omit(file Input)
	// Pass takes whatever else a walk finds.
	Pass(ctx context.Context, other Input) error
	// CopyLink makes a link under the name that Place has given it.
	CopyLink(ctx context.Context, name string, link Input) error
	// Create starts an output.
	Create(ctx context.Context, name string, like storage.Model) (storage.Output, error)
	// Limit returns the rights that Create takes from an output whose original lies in a local directory.
	Limit(name, from string) storage.Limit
	// Keep backs a file up before it is replaced. It returns the zero Backup if the run keeps none.
	// The caller syncs the backup's directory.
	Keep(ctx context.Context, path, rel string, original storage.Object) (Backup, error)
	// Finish comes after the last output.
	Finish(ctx context.Context, seen Survey) error
	// Close gives up the locks.
	Close()
}

// Survey is how the listing of the inputs went.
type Survey struct {
	// Incomplete says why the inputs that were seen may not be all there are. It is nil if they are.
	Incomplete error
	// Failed is the names of the outputs whose inputs have failed.
	Failed []string
	// WithoutDocuments is the trees in which the walk has found none.
	WithoutDocuments []Input
}

// New checks a valid configuration against the inputs that a guard knows.
// An error that does not wrap flock.ErrHeld is one of usage.
func New(ctx context.Context, c Config, guard *Guard) (Destination, error) {
	switch {
	case !c.Writes():
		return Nowhere(), nil
	case c.Stream != nil && !guard.reads.IsOneFile:
		return nil, errors.New("several inputs or a directory need -o OUT or -w")
	case c.Stream != nil:
		return newStdout(ctx, c, guard)
	case c.InPlace:
		return newInPlace(ctx, c, guard)
	}
	if device, isDevice := local.FindDevice(c.Output); isDevice && guard.reads.IsOneFile && !c.Relative && c.Extension == "" {
		return newDevice(ctx, c, guard, device)
	}
	return newMirror(ctx, c, guard)
}
