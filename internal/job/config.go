package job

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/glob"
	"github.com/redate/redate/internal/job/undo"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/output/table"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/storage/s3"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

// Config is all of a job's settings. The command's flags and the fields of bulk.Job are set straight into it.
type Config struct {
	worker.Config
	Command   report.Command
	FilesFrom string // a list of more paths
	S3        s3.Options
	DryRun    bool

	Rules              rewrite.Options
	MapFile, FixesFile string
	Ignore             []rewrite.Kind // counted and logged, but neither shown nor ranked
	Strict             bool           // a finding raises the exit code

	State, Log               string
	Report, Summary, Metrics string
	SettingsFile             string // that the settings came from, for the reports
	Version                  string

	Stdout      io.Writer // for a listing, a table or the steps of a dry run; may be nil
	Listing     listing.Options
	PerRecord   bool         // the table has a row for each record, and not for each date
	TableFile   string       // with Output instead, each input gets a table of its own
	TableFormat table.Format // empty to go by the file's name
	Undo        undo.Options
	Receipt     string // of verify

	// Sink is called one at a time. Of the changes, findings and dates, it gets the kinds in Deliver.
	Sink    event.Sink
	Deliver []event.Kind
}

// MaxLevel is the highest level of any codec.
const MaxLevel = 22

// validate finds the mistakes that show without a look at any file.
func (c *Config) validate() error {
	for _, pattern := range slices.Concat(c.Include, c.Exclude, c.Omit, c.Only) {
		if err := glob.Native.Validate(pattern); err != nil {
			return err
		}
	}
	writesFiles := c.Output != "" || c.InPlace
	switch {
	case c.Jobs < 0:
		return errors.New("a run needs at least one job")
	case c.Compress == codec.Gzip && c.Level > 9:
		return errors.New("--level must be from 1 to 9 with --compress gzip")
	case c.Level < 0 || c.Level > MaxLevel:
		return errors.New("--level must be from 1 to 9 for gzip, and to 22 for zstd")
	case c.Stdin == nil && slices.Contains(c.Paths, worker.Stdin):
		return errors.New("there is no standard input to read")
	case c.Command == report.Dates && !writesFiles && (c.State != "" || c.Delete):
		return errors.New("--state and --delete need -o DIR/, with a table for each input")
	case c.State != "" && !writesFiles:
		return errors.New("--state needs -o or -w")
	case c.DryRun && !writesFiles:
		return errors.New("--dry-run needs -o or -w")
	case c.Log != "" && !c.Writes():
		return errors.New("a job that writes nothing has nothing to log")
	}
	return cmp.Or(c.Config.Validate(), c.Rules.Validate(), c.validateTable())
}

// isDetailed reports whether the account ranks spellings and dates, which costs time.
// Only a page needs that, and merge makes one from the parts' summaries.
func (c *Config) isDetailed() bool { return c.Report != "" || c.Summary != "" && c.Split.Parts > 0 }

// stores returns those of the run. In a dry run they change nothing.
func (c *Config) stores() storage.Stores {
	wrap := func(store storage.Store) storage.Store {
		if c.DryRun {
			return storage.DryRun(store, c.Notify)
		}
		return store
	}
	lazily := func(o s3.Options) func() (storage.Store, error) {
		return sync.OnceValues(func() (storage.Store, error) {
			store, err := s3.New(o)
			if err != nil {
				return nil, err
			}
			return wrap(store), nil
		})
	}
	return storage.Stores{Local: wrap(cmp.Or[storage.Store](c.Stores.Local, &local.Store{Part: c.Split.Label()})), S3Input: lazily(c.S3.ForInput()), S3Output: lazily(c.S3.ForOutput())}
}
