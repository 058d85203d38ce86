package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"time"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/job/fixes"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/rewrite/bulk"
)

// product is what check, diff or dates prints: a listing or a table.
type product interface {
	run.Feed
	// open is called before the first input.
	open(context.Context, *pool.Pool) error
	// close follows a successful open. A run that was cut short is not complete.
	close(complete bool) error
	// shows reports whether there is something that the exit code should tell.
	shows() bool
}

// session is one rewrite, check, diff or dates, from its first lock to its summary.
type session struct {
	product product // nil for a rewrite
	account *report.Run
	records records

	checked, started bool // how far the run has come
	hideProgress     func()
}

// run does a job, prints its product and publishes its records.
func (a *app) run(ctx context.Context, command report.Command, job bulk.Job, product product) error {
	s := &session{product: product, hideProgress: func() {}, account: &report.Run{
		Command: command, Version: Version(), Shard: a.shard.String(), Settings: a.config, DryRun: a.dryRun, Started: time.Now(),
	}}
	extras := job.Extras
	extras.Account, extras.Feed = s.account, product
	// This failure waits until the records are checked, so that the summary tells of it.
	unreadable := a.readFiles(&job)
	extras.Checked = func(p *pool.Pool) (err error) {
		s.records, err = a.checkRecords(ctx, p)
		s.checked = err == nil
		return cmp.Or(err, unreadable)
	}
	extras.Started = func(p *pool.Pool) error { return a.start(ctx, s, p) }
	for _, warning := range extras.Fixes.Warnings() {
		a.console.Warn(a.fixesFile, warning)
	}

	_, err := bulk.Run(ctx, job)
	s.hideProgress()
	isLocked := errors.Is(err, bulk.ErrLocked)
	switch {
	case isLocked && !s.started:
		return err // the records belong to the run that holds the lock
	case !s.checked:
		return cmp.Or[error](unreadable, usageError{err})
	case ctx.Err() != nil:
		err = errInterrupted
	case errors.Is(err, bulk.ErrIncomplete):
		err = nil // each failure has been shown
	}
	a.finish(s, extras.Fixes, err)

	switch {
	case isLocked:
		a.exit = exitLocked
	case a.console.Errors() > 0:
		a.exit = cmp.Or(interruptionCode(ctx), exitFailed)
	case product != nil && product.shows(), a.strict && a.hasNoteworthyFinding(s.account):
		a.exit = exitFindings
	}
	a.publish(s.records, s.account)
	return nil
}

var errInterrupted = errors.New("interrupted; the finished outputs stay")

func (a *app) start(ctx context.Context, s *session, p *pool.Pool) error {
	if err := s.records.markUnfinished(s.account); err != nil {
		return err
	}
	if s.product != nil {
		if err := s.product.open(ctx, p); err != nil {
			return err
		}
	}
	s.started = true
	// A bar would be drawn into a document that goes to the terminal.
	if !p.IsStream() || !console.IsTerminal(os.Stdout) {
		s.hideProgress = a.showProgress(ctx, p)
	}
	return nil
}

// showProgress draws a bar on a terminal until hide is called.
func (a *app) showProgress(ctx context.Context, p *pool.Pool) (hide func()) {
	if a.console.Quiet || !console.IsTerminal(os.Stderr) {
		return func() {}
	}
	return a.console.ShowProgress(ctx, p.Measure)
}

// finish closes the product and completes the account. err is what has cut the run short, if anything has.
func (a *app) finish(s *session, sheet *fixes.Set, err error) {
	if s.started && s.product != nil {
		closeErr := s.product.close(err == nil)
		err = cmp.Or(err, closeErr)
	}
	if err != nil {
		a.fail(s.account, err)
	} else {
		for _, row := range sheet.Unmatched() {
			a.console.Warn(a.fixesFile, row)
		}
		for _, row := range sheet.UnmatchedRows() {
			s.account.AddUnusedFix(a.fixesFile + ": " + row)
		}
	}
	s.account.Duration, s.account.Bytes = time.Since(s.account.Started), a.console.Bytes()
}

func (a *app) hasNoteworthyFinding(account *report.Run) bool {
	for kind, n := range account.Findings {
		if n > 0 && !a.ignores(kind) {
			return true
		}
	}
	return false
}

// work runs a handler that is not the date rules', with a progress bar.
func (a *app) work(ctx context.Context, p *pool.Pool, h pool.Handler) error {
	defer a.showProgress(ctx, p)()
	err := p.Run(ctx, h, nil)
	if ctx.Err() != nil {
		return errInterrupted
	}
	return err
}
