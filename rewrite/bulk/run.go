package bulk

import (
	"cmp"
	"context"
	"fmt"

	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/records/state"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/internal/text/escape"
)

// ErrLocked is wrapped by the error for an input that another run is rewriting in place.
var ErrLocked = pool.ErrLocked

// Run does a job. A bad input stops no other: the error then wraps [ErrIncomplete].
// When ctx ends, the finished outputs stay and the others are dropped. With any
// error, the summary counts what was done.
func Run(ctx context.Context, job Job) (Summary, error) {
	extras := cmp.Or(job.Extras, new(run.Extras))
	if err := job.validate(extras); err != nil {
		return Summary{}, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var firstFailure error
	handler := &run.Handler{
		Rules:   run.Rules{Options: job.Rules, Fixes: extras.Fixes, Ignored: extras.Ignored, Detailed: extras.Detailed},
		Events:  job.events(extras, &firstFailure),
		Account: cmp.Or(extras.Account, new(report.Run)),
		Stop:    stop,
	}
	err := job.do(ctx, handler, extras)
	if err == nil {
		err = firstFailure
	}
	return summaryOf(handler.Account), err
}

// do takes the locks and opens the records, in the order in which a refusal costs least, and then runs the pool.
func (j *Job) do(ctx context.Context, h *run.Handler, extras *run.Extras) (err error) {
	config := j.poolConfig(extras)
	config.Rules = h.Rules.Digests(extras.MapText)
	p, err := pool.New(ctx, config)
	if err != nil {
		return err
	}
	defer p.Close()
	if extras.Checked != nil {
		if err := extras.Checked(p); err != nil {
			return err
		}
	}
	var ledger pool.Ledger
	if extras.State != "" {
		file, openErr := state.Open(p.Record(extras.State), config.DryRun)
		if openErr != nil {
			return openErr
		}
		defer func() { err = cmp.Or(err, file.Close()) }()
		ledger = file
	}
	if j.Log != "" && !config.DryRun {
		about := changelog.Run{Release: cmp.Or(h.Account.Version, run.Release()), Options: h.Rules.Flags(extras.MapFile, extras.FixesFile)}
		h.Log, err = changelog.Open(p.Record(j.Log), about)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, h.Log.Close()) }()
	}
	if extras.Started != nil {
		if err := extras.Started(p); err != nil {
			return err
		}
	}
	err = p.Run(ctx, h, ledger)
	return cmp.Or(h.FeedErr(), err)
}

// events passes a run's events on to the callbacks, and keeps the first failure.
func (j *Job) events(extras *run.Extras, firstFailure *error) run.Events {
	events := run.Events{Feed: extras.Feed, Progress: extras.Progress, Notice: extras.Notice}
	if events.Feed == nil && (j.OnChange != nil || j.OnFinding != nil || j.OnDate != nil) {
		events.Feed = callbacks{j}
	}
	events.Error = func(path, member string, cause error) {
		if *firstFailure == nil {
			*firstFailure = fmt.Errorf("%w: %s: %w", ErrIncomplete, escape.Where(path, member), cause)
		}
		if j.OnError != nil {
			j.OnError(Source{path, member}, cause)
		}
	}
	if j.OnWarning != nil {
		events.Warning = func(path, member, message string) { j.OnWarning(Source{path, member}, message) }
	}
	return events
}

func summaryOf(r *report.Run) Summary {
	s := Summary{Stats: r.Stats}
	s.Files.Changed, s.Files.Unchanged, s.Files.Copied, s.Files.Failed = r.Files.Changed, r.Files.Unchanged, r.Files.Copied, r.Files.Failed
	s.Documents.Read, s.Documents.Changed, s.Documents.Refused = r.Documents, r.Changed, r.Refused
	return s
}
