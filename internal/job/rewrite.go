package job

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync/atomic"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/job/fixes"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/records/state"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/text"
	"github.com/redate/redate/internal/text/sheet"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

// Rewrite applies the date rules. It is the [worker.Handler] of a rewrite, and of check, diff and dates.
type Rewrite struct {
	*Job
	fixes   *fixes.Set // may be nil
	mapText []byte
	state   *state.File    // may be nil
	log     *changelog.Log // may be nil
	outputs []event.Output
	stop    context.CancelFunc // ends the run when an output has failed

	held       heldBack
	hasCut     atomic.Bool // some document is empty or cut off
	hasPrivate atomic.Bool // some input is closed to others, so a single table must be too

	openErr   error // it waits for Run, so that the summary shows it
	outputErr error
}

// OpenRewrite checks a configuration and takes its locks. An error that does not wrap
// flock.ErrHeld is one of usage, and nothing has been written. Close the result after its run.
func OpenRewrite(ctx context.Context, c Config) (*Rewrite, error) {
	r := &Rewrite{Job: newJob(c)}
	r.openErr = r.readFiles()
	err := r.openPool(ctx)
	if err == nil {
		r.records, err = admitRecords(ctx, r.Pool.Guard, &r.config)
	}
	if err == nil && r.openErr == nil && c.State != "" {
		r.state, r.openErr = state.Open(r.records.state, c.DryRun)
	}
	if errors.Is(r.openErr, flock.ErrHeld) {
		err = r.openErr // the records belong to the run that holds the lock
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// readFiles reads those of --files-from, --map and --fixes.
func (r *Rewrite) readFiles() (err error) {
	c := &r.config
	if c.FilesFrom != "" {
		if c.Listed, err = readList(c.FilesFrom, c.Stdin); err != nil {
			c.Listed = func(func(string, error) bool) {} // the other settings can still be checked
			return err
		}
	}
	if c.MapFile != "" {
		if r.mapText, c.Rules.Spellings, err = readMap(c.MapFile); err != nil {
			return err
		}
	}
	if c.FixesFile != "" {
		r.fixes, err = fixes.Load(c.FixesFile, c.Rules)
	}
	for _, warning := range r.fixes.Warnings() {
		r.warn(c.FixesFile, "", warning)
	}
	return err
}

func readMap(name string) (content []byte, spellings *rewrite.Spellings, err error) {
	f, err := os.Open(name)
	if err == nil {
		defer f.Close()
		content, err = text.ReadAll(f, sheet.MaxMebibytes)
	}
	if err == nil {
		spellings, err = rewrite.ReadSpellings(bytes.NewReader(content))
	}
	if err != nil {
		err = fmt.Errorf("the map file %s: %w", name, err)
	}
	return content, spellings, err
}

// Run does the work, and writes the records. It returns an error of the whole job, which the sink has already received.
func (r *Rewrite) Run(ctx context.Context) error {
	err := r.openErr
	if err == nil {
		err = r.work(ctx)
	}
	if r.state != nil {
		err = cmp.Or(err, r.state.Close())
	}
	if err == nil {
		for _, row := range r.fixes.Unmatched() {
			r.warn(r.config.FixesFile, "", row)
		}
		for _, row := range r.fixes.UnmatchedRows() {
			r.Account.AddUnusedFix(r.config.FixesFile + ": " + row)
		}
	}
	r.tellHeld()
	r.conclude(ctx, err, r.hasFindings())
	r.publish()
	return err
}

func (r *Rewrite) work(ctx context.Context) (err error) {
	c := &r.config
	if r.records.log.Name != "" {
		r.log, err = changelog.Open(r.records.log, changelog.Run{Release: c.Version, Options: r.flags(c.MapFile, c.FixesFile)})
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, r.log.Close()) }()
	}
	if err := r.markUnfinished(); err != nil {
		return err
	}
	closeProduct, err := r.openOutputs(ctx)
	if err != nil {
		return err
	}
	ctx, r.stop = context.WithCancel(ctx)
	defer r.stop()
	var resume worker.Resume
	if r.state != nil {
		resume = worker.Resume{State: r.state, Rules: r.digests()}
	}
	err = r.Pool.Run(ctx, r, resume)
	err = cmp.Or(r.outputErr, err)
	return cmp.Or(err, closeProduct(err == nil))
}

// hasFindings reports whether there is something that the exit code should tell.
func (r *Rewrite) hasFindings() bool {
	c := &r.config
	if c.Command == report.Check || c.Strict {
		for kind, n := range r.Account.Findings {
			if n > 0 && !slices.Contains(c.Ignore, kind) {
				return true
			}
		}
	}
	return (c.Command == report.Check || c.Command == report.Diff) && r.Account.Changed > 0 && !slices.Contains(c.Ignore, listing.Rewrite)
}

// shownName is the name under which an input is reported.
func shownName(name string) string {
	if name == worker.Stdin {
		return "<stdin>"
	}
	return name
}

// Sync implements [worker.Handler].
func (r *Rewrite) Sync() error {
	if r.log == nil {
		return nil
	}
	return r.log.Sync()
}

// Finished implements [worker.Handler]. Tasks count the files that they have read.
func (r *Rewrite) Finished(result worker.Result) {
	switch name := shownName(result.Name); result.Outcome {
	case worker.Copied:
		r.Account.Files.Copied++
	case worker.Skipped:
		r.Account.Files.Skipped++
		r.fixes.File(name).Skipped()
	case worker.Ignored:
		r.warn(name, "", result.Err.Error())
	case worker.Failed:
		r.Account.AddFailure(name, result.Err.Error())
		failure := &event.Event{Kind: event.Failure, Path: name, Err: result.Err}
		r.tell(failure)
		for _, output := range r.outputs {
			s := event.NewSpool(output.Begin(name))
			s.Add(failure)
			r.commit(s)
			s.Close()
		}
	}
}

// commit gives an input's events to an output, and ends the run if that fails.
func (r *Rewrite) commit(s *event.Spool) {
	r.telling.Lock()
	defer r.telling.Unlock()
	if r.outputErr == nil {
		r.outputErr = s.Commit(r.config.Sink)
	}
	if r.outputErr != nil {
		r.stop()
	}
}
