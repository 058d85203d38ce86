package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/storage/s3"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/worker"
)

// ErrLocked is wrapped by the error for an input that another run is rewriting in place.
var ErrLocked = flock.ErrHeld

// Run does a job. A bad input stops no other: the error then wraps [ErrIncomplete].
// When ctx ends, the finished outputs stay and the others are dropped. With any
// error, the summary counts what was done.
func Run(ctx context.Context, j Job) (s Summary, err error) {
	var firstFailure error
	c, err := j.config()
	if err != nil {
		return s, err
	}
	c.Sink = func(e *event.Event) {
		if e.Kind == event.Failure && e.Path != "" && firstFailure == nil {
			firstFailure = fmt.Errorf("%w: %s: %w", ErrIncomplete, escape.Where(e.Path, e.Member), e.Err)
		}
		j.call(e)
	}
	r, err := job.OpenRewrite(ctx, c)
	if err != nil {
		return s, err
	}
	defer r.Close()
	err = r.Run(ctx)
	a := r.Account
	s.Stats, s.Documents.Read, s.Documents.Changed, s.Documents.Refused = a.Stats, a.Documents, a.Changed, a.Refused
	s.Files.Changed, s.Files.Unchanged, s.Files.Copied = a.Files.Changed, a.Files.Unchanged, a.Files.Copied
	s.Files.Skipped, s.Files.Failed, s.Files.Deleted = a.Files.Skipped, a.Files.Failed, a.Deleted
	return s, cmp.Or(err, firstFailure)
}

func (j *Job) config() (c job.Config, err error) {
	switch r := &j.Rules; {
	case r.OnChange != nil || r.OnFinding != nil || r.OnDate != nil || r.OnRecord != nil || r.OnSettled != nil:
		return c, errors.New("set the callbacks on the job, not on its Rules")
	case len(j.Paths) == 0 && j.Src == nil:
		return c, errors.New("the job has no input; give Paths or Src")
	case len(j.Paths) == 0:
		j.Paths = []string{worker.Stdin}
	case j.Src != nil && !slices.Contains(j.Paths, worker.Stdin):
		return c, errors.New(`the job has both Paths and Src, but no path "-" that stands for Src`)
	}
	c.Command, c.Paths, c.Stdin, c.Rules, c.Jobs = report.Rewrite, j.Paths, j.Src, j.Rules, j.Workers
	c.Stream, c.Output, c.InPlace, c.Compress, c.Level = j.Dst, j.Output, j.InPlace, codec.Codec(j.Compress), j.Level
	c.Include, c.Exclude, c.Omit, c.Only, c.Log, c.State, c.BackupDir = j.Include, j.Exclude, j.Omit, j.Only, j.Log, j.State, j.BackupDir
	c.DryRun, c.Delete, c.Relative, c.Split, c.S3 = j.DryRun, j.Delete, j.Relative, destination.Split(j.Shard), s3.Options(j.S3)
	for kind, isWanted := range map[event.Kind]bool{event.Change: j.OnChange != nil, event.Finding: j.OnFinding != nil, event.Date: j.OnDate != nil, event.Record: j.OnRecord != nil} {
		if isWanted {
			c.Deliver = append(c.Deliver, kind)
		}
	}
	return c, nil
}

// call gives an event to its callback.
func (j *Job) call(e *event.Event) {
	switch source := (Source{e.Path, e.Member}); {
	case e.Kind == event.Change:
		j.OnChange(source, e.Change)
	case e.Kind == event.Finding:
		j.OnFinding(source, e.Finding)
	case e.Kind == event.Date:
		j.OnDate(source, e.Date)
	case e.Kind == event.Record:
		j.OnRecord(source, e.Record)
	case e.Kind == event.Failure && e.Path != "" && j.OnError != nil:
		j.OnError(source, e.Err)
	case e.Kind == event.Warning && j.OnWarning != nil:
		j.OnWarning(source, e.Err.Error())
	case e.Notice.Reason != "" && j.OnWarning != nil:
		j.OnWarning(source, e.Notice.Reason)
	case e.Notice.IsDryRun() && j.OnDryRun != nil:
		j.OnDryRun(string(e.Notice.Kind), e.Path)
	}
}
