package run

import (
	"context"
	"sync"

	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/storage/destination"
)

// Handler is the [pool.Handler] of a run.
type Handler struct {
	Rules   Rules
	Events  Events
	Account *report.Run
	Log     *changelog.Log     // may be nil
	Stop    context.CancelFunc // ends the run when the feed has failed

	telling sync.Mutex // lets events out one at a time
	feedErr error
}

// shownName is the name under which an input is reported.
func shownName(name string) string {
	if name == pool.Stdin {
		return "<stdin>"
	}
	return name
}

// Begin implements [pool.Handler].
func (h *Handler) Begin(input pool.Input) pool.Job { return newJob(h, input) }

// Sync implements [pool.Handler].
func (h *Handler) Sync() error {
	if h.Log == nil {
		return nil
	}
	return h.Log.Sync()
}

// Progress implements [pool.Handler].
func (h *Handler) Progress(bytes int64) {
	if h.Events.Progress != nil {
		h.Events.Progress(bytes)
	}
}

// Finished implements [pool.Handler]. Jobs count the files that they have read.
func (h *Handler) Finished(r pool.Result) {
	name := shownName(r.Name)
	switch r.Outcome {
	case pool.Copied:
		h.Account.Files.Copied++
	case pool.Skipped:
		h.Account.Files.Skipped++
		h.Rules.Fixes.File(name).Skipped()
	case pool.Ignored:
		h.warn(name, "", r.Err.Error())
	case pool.Failed:
		h.failInput(name, r.Err)
	}
}

// Noted implements [pool.Handler].
func (h *Handler) Noted(n pool.Notice) {
	switch n.Kind {
	case destination.Stale:
		h.Account.AddStaleChecksum(n.Name)
	case destination.Orphaned:
		h.Account.Orphans++
	case destination.Deleted, destination.WouldDelete:
		h.Account.Deleted++
	}
	if h.Events.Notice != nil {
		h.Events.Notice(n)
	} else if n.Kind == destination.Stale {
		h.warn(n.Name, "", n.Reason)
	}
}

// FeedErr returns the failure of the feed that has ended the run, if there was one.
func (h *Handler) FeedErr() error { return h.feedErr }

func (h *Handler) failInput(name string, cause error) {
	h.Account.AddFailure(name, cause.Error())
	h.fail(name, "", cause)
	if h.Events.Feed != nil {
		h.publish(func() error { return h.Events.Feed.Failed(name, cause) })
	}
}

func (h *Handler) warn(path, member, message string) {
	h.telling.Lock()
	defer h.telling.Unlock()
	if h.Events.Warning != nil {
		h.Events.Warning(path, member, message)
	}
}

func (h *Handler) fail(path, member string, cause error) {
	h.telling.Lock()
	defer h.telling.Unlock()
	if h.Events.Error != nil {
		h.Events.Error(path, member, cause)
	}
}

// publish runs a call to the feed, and ends the run if that fails.
func (h *Handler) publish(call func() error) {
	h.telling.Lock()
	defer h.telling.Unlock()
	if h.feedErr == nil {
		h.feedErr = call()
	}
	if h.feedErr != nil {
		h.Stop()
	}
}
