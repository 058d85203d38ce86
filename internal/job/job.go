// Package job runs a command: it takes one [Config], works on a pool, keeps the
// account and the records, and tells the rest to one sink. It prints nothing of its own.
//
// [Rewrite] serves all commands that apply the date rules. [Verify], [Undo] and [Merge] are the others.
package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

// The exit codes. An interrupted run exits with 128 plus its signal.
const (
	ExitDone     = 0
	ExitFindings = 1
	ExitFailed   = 2
	ExitLocked   = 75
)

// Interruption is the cause with which a signal ends a job's context.
type Interruption struct{ Signal syscall.Signal }

func (Interruption) Error() string { return "interrupted; the finished outputs stay" }

// InterruptionCode returns the exit code for a context that a signal has ended, or 0.
func InterruptionCode(ctx context.Context) int {
	if i, found := errors.AsType[Interruption](context.Cause(ctx)); found {
		return 128 + int(i.Signal)
	}
	return 0
}

// Job is what the commands have in common: a configuration, a pool, an account and the way to the sink.
type Job struct {
	Pool    *worker.Pool
	Account *report.Run

	config    Config
	records   records
	telling   sync.Mutex // lets events out one at a time
	hasFailed bool
}

// ownRelease parses the build information once, and not for each job.
var ownRelease = sync.OnceValue(Release)

// newJob fills in the defaults.
func newJob(c Config) *Job {
	j := &Job{config: c}
	j.config.Jobs, j.config.Version = cmp.Or(c.Jobs, runtime.GOMAXPROCS(0)), cmp.Or(c.Version, ownRelease())
	j.config.Notify = func(n storage.Notice) { j.tell(&event.Event{Kind: event.Notice, Path: n.Name, Notice: n}) }
	j.config.Force = fixity.Force{Sealed: slices.Contains(c.Rules.Force, rewrite.Sealed), Signed: slices.Contains(c.Rules.Force, rewrite.Signed)}
	if c.Command == report.Dates && c.Output != "" {
		j.config.Extension, j.config.IsProduct = c.tableLayout().Extension(), c.tableLayout().IsOwnTable
	}
	j.config.ChecksSeals = c.Command != report.Dates
	j.config.Stores = j.config.stores()
	j.config.Reads = withoutEmpty(c.MapFile, c.FixesFile, c.FilesFrom, c.SettingsFile, c.Undo.Log)
	j.Account = &report.Run{
		Command: c.Command, Version: j.config.Version, Shard: c.Split.String(), Settings: c.SettingsFile, DryRun: c.DryRun, Started: time.Now(),
		PerRecord: c.PerRecord, HasPatterns: len(slices.Concat(c.Rules.MonthIn, c.Rules.DayIn, c.Rules.YearIn, c.Rules.DateIn)) > 0,
	}
	return j
}

func withoutEmpty(names ...string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// openPool validates the configuration, and takes the locks.
func (j *Job) openPool(ctx context.Context) (err error) {
	c := &j.config
	if err := c.validate(); err != nil {
		return err
	}
	if j.Pool, err = worker.New(ctx, c.Config); err != nil {
		return err
	}
	if c.DryRun && j.Pool.IsStream() {
		return fmt.Errorf("--dry-run needs an output that is a file or a directory, and %s is a stream", c.Output)
	}
	stdout, _ := c.Stdout.(*os.File)
	return j.Pool.Guard.Stream(ctx, stdout)
}

// Close gives up the locks.
func (j *Job) Close() {
	if j.Pool != nil {
		j.Pool.Close()
	}
}

// tell counts an event and gives it to the sink. It may be called from many goroutines.
func (j *Job) tell(e *event.Event) {
	j.telling.Lock()
	defer j.telling.Unlock()
	j.hasFailed = j.hasFailed || e.Kind == event.Failure
	switch e.Notice.Kind {
	case storage.Stale:
		j.Account.AddStaleChecksum(e.Path)
	case storage.ChecksumsReplaced:
		j.Account.Checksums++
	case storage.Orphaned:
		j.Account.Orphans++
	case storage.Deleted:
		j.Account.Deleted++
	}
	j.config.Sink(e)
}

func (j *Job) warn(path, member, message string) {
	j.tell(&event.Event{Kind: event.Warning, Path: path, Member: member, Err: errors.New(message)})
}

// fail reports a failure that is not that of one input.
func (j *Job) fail(err error) {
	j.tell(&event.Event{Kind: event.Failure, Err: err})
	j.Account.AddError(err.Error())
}

// conclude sets the exit code. err is what has cut the run short, if anything has.
func (j *Job) conclude(ctx context.Context, err error, hasFindings bool) {
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		j.fail(err)
	}
	switch {
	case errors.Is(err, flock.ErrHeld):
		j.Account.ExitCode = ExitLocked
	case j.hasFailed:
		j.Account.ExitCode = cmp.Or(InterruptionCode(ctx), ExitFailed)
	case hasFindings:
		j.Account.ExitCode = ExitFindings
	}
	j.Account.Duration, j.Account.Bytes, j.Account.Links = time.Since(j.Account.Started), j.Pool.Bytes(), j.Pool.Links
}
