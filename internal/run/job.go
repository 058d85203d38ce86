package run

import (
	"errors"
	"slices"

	"github.com/redate/redate/internal/job/fixes"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

// job is the work on one input.
type job struct {
	handler  *Handler
	name     string
	selects  func(member string) bool
	options  rewrite.Options
	fixes    fixes.File
	recorder *changelog.Recorder // may be nil
	observer Observer            // may be nil

	tally report.Tally // of the documents that have their verdict
	doc   document
	err   error // the first failure of the log or the observer
}

// document is the one that waits for its verdict.
type document struct {
	opened bool
	member string
	stream editStream
	tally  report.Tally
	dates  report.Tally // these stay when a sound document is carried over
}

func newJob(h *Handler, input pool.Input) *job {
	name := shownName(input.Name)
	j := &job{handler: h, name: name, selects: input.Selects, options: h.Rules.Options, fixes: h.Rules.Fixes.File(name)}
	if h.Log != nil {
		j.recorder = h.Log.Record(input)
	}
	j.options.OnChange, j.options.OnFinding, j.options.OnSettled = j.change, j.finding, j.doc.stream.settle
	feed := h.Events.Feed
	if feed != nil {
		j.observer = feed.Begin(name)
	}
	if h.Rules.Detailed || feed != nil && feed.WantsDates() {
		j.options.OnDate = j.date
	}
	return j
}

func (j *job) Opens(member string) bool { return j.selects(member) }

func (j *job) Edit(doc pool.Document) error {
	if j.err != nil {
		return j.err
	}
	if j.recorder != nil {
		doc = j.recorder.Begin(doc)
	}
	if j.observer != nil {
		doc.Src = j.observer.Open(doc)
	}
	j.doc = document{opened: true, member: doc.Member, stream: editStream{src: doc.Src, sink: doc.Edits}}
	options := j.options
	options.Fix = j.fixFor(doc.Member)
	stats, err := rewrite.Copy(nil, &j.doc.stream, options)
	j.doc.tally.Stats = stats
	if j.doc.stream.err != nil {
		return j.doc.stream.err
	}
	if _, isFault := errors.AsType[*tokens.Error](err); isFault {
		return &pool.Refusal{Cause: err, Sound: errors.Is(err, rewrite.ErrSigned)}
	}
	return err
}

// fixFor returns a document's [rewrite.Options.Fix], which may be nil.
func (j *job) fixFor(member string) func(element, value string) (string, bool) {
	if fix := j.fixes.Fix(member); fix != nil {
		return fix
	}
	return j.options.Fix
}

func (j *job) change(c rewrite.Change) {
	j.doc.stream.send(c.Splice)
	if j.recorder != nil {
		j.recorder.Change(c)
	}
	if j.handler.Rules.Detailed {
		j.doc.tally.AddSpelling(c)
	}
	if j.observer != nil {
		j.observer.Change(c)
	}
}

func (j *job) finding(f rewrite.Finding) {
	if j.recorder != nil {
		j.recorder.Finding(f)
	}
	if slices.Contains(j.handler.Rules.Ignored, f.Kind) {
		return
	}
	j.doc.tally.AddFinding(escape.Where(j.name, j.doc.member), f)
	if j.observer != nil {
		j.observer.Finding(f)
	}
}

func (j *job) date(d rewrite.Date) {
	j.doc.dates.AddDate(d)
	if j.observer != nil {
		j.observer.Date(d)
	}
}

func (j *job) Warn(member, message string) { j.handler.warn(j.name, member, message) }

func (j *job) Stage(staged pool.Staged) error {
	if j.err != nil || j.recorder == nil {
		return j.err
	}
	return j.recorder.Stage(staged)
}

// End lets the input's documents into the account and the feed. An output that
// has its name counts, even if a later step has failed.
func (j *job) End(r pool.Result) {
	h := j.handler
	if j.recorder != nil {
		j.recorder.End(r)
	}
	if j.observer != nil {
		defer j.observer.Close()
	}
	switch {
	case r.Err != nil && !r.Published:
		return
	case r.Outcome == pool.Copied: // it held no XML, and the handler counts it
		return
	case r.Err != nil: // the handler counts the file
	case j.err != nil:
		h.failInput(j.name, j.err)
		return
	case j.tally.Changed > 0:
		h.Account.Files.Changed++
	default:
		h.Account.Files.Unchanged++
	}
	h.Account.Merge(&j.tally)
	if j.observer != nil {
		h.publish(j.observer.Publish)
	}
}

func (j *job) PassedOver(member string) { j.tally.AddInnerArchive(escape.Where(j.name, member)) }
