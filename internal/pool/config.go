package pool

import (
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Mode says where the results go.
type Mode = destination.Mode

// The modes.
const (
	Inspect  = destination.Inspect  // nowhere; inputs end in their order
	ToStream = destination.ToStream // to Config.Stdout
	ToOutput = destination.ToOutput // to Config.Output
	InPlace  = destination.InPlace  // over the inputs
)

// Stdin is the path that stands for Config.Stdin.
const Stdin = destination.Stdin

// Config describes a run.
type Config struct {
	Mode   Mode
	Paths  []string                 // files, directories, s3:// URLs or [Stdin]
	Listed iter.Seq2[string, error] // more of them; may be nil. It is read to its end before a mirror replaces a file.
	Output string

	Stdin      io.Reader
	Stdout     io.Writer
	TextOnly   bool // Stdout must not get compressed bytes
	UsesStdout bool // the caller writes to Stdout too, as for a listing

	Include, Exclude []string // globs of what is opened
	Omit             []string // globs of the files that are neither opened nor copied
	Part, Parts      int      // do one part of a split job, counted from zero; Parts may be 0

	Jobs     int         // at least 1
	Compress codec.Codec // empty to keep each input's
	Level    int         // 0 to patch gzip, and for another codec's default
	S3       storage.S3Options

	Relative  bool // named inputs keep their paths under Output or BackupDir
	Delete    bool // outputs whose input is gone are removed
	DryRun    bool // nothing is written or removed; Handler.Noted hears what would be
	BackupDir string

	Reads   []string // other local files that the run reads, or [Stdin]; empty names are passed over
	Records []string // the files that the caller writes, through [Pool.Record]; likewise

	Log, State string // two more of those

	// Rules returns a digest of the caller's options that bear on an input, for the ledger. It may be nil.
	Rules func(name string) Digest
	// Undoing says that the jobs know each document's content, so a stale checksum list fails no input.
	Undoing bool
}

const maxLevel = 22

func (c *Config) check() error {
	switch {
	case c.Jobs < 1:
		return errors.New("a run needs at least one job")
	case c.Level < 0 || c.Level > maxLevel:
		return errors.New("--level must be from 1 to 9 for gzip, and to 22 for zstd")
	case c.Stdin == nil && c.Mode != InPlace && slices.Contains(c.Paths, Stdin):
		return errors.New("there is no standard input to read")
	}
	return nil
}

func (c *Config) hasSeveralPaths() bool { return len(c.Paths) > 1 || c.Listed != nil }

func (c *Config) destination(f filter, notify func(Notice)) destination.Config {
	return destination.Config{
		Mode: c.Mode, Output: c.Output, Stdout: c.Stdout, TextOnly: c.TextOnly, Compress: c.Compress,
		Split:    destination.Split{Part: c.Part, Parts: c.Parts},
		Relative: c.Relative, Delete: c.Delete, DryRun: c.DryRun, BackupDir: c.BackupDir, Omits: f.omits, Notify: notify,
	}
}

func withoutEmpty(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
}
