package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/redate/redate/internal/changelog"
	"github.com/redate/redate/internal/console"
	"github.com/redate/redate/internal/dates"
	"github.com/redate/redate/internal/listing"
	"github.com/redate/redate/internal/report"
	"github.com/redate/redate/internal/state"
	"github.com/redate/redate/worker"
)

// run is a rewrite, a check or a diff.
func (a *app) run(ctx context.Context, command report.Command, format listing.Format, paths []string) error {
	config, configErr := a.poolConfig(command, paths)
	options, digest, optionsErr := a.ruleOptions()
	if err := cmp.Or(configErr, optionsErr, a.checkOwnFiles(paths)); err != nil {
		return err
	}
	options.Excerpts = command == report.Diff
	h := &dates.Handler{
		Console: &a.console, Options: options, Ignored: a.ignore, Spellings: a.report != "",
		Format: format, Stdout: os.Stdout, InPlace: a.inPlace,
		Run: report.Run{Command: command, Version: Version(), Shard: a.shard.String(), Started: time.Now()},
	}
	pool, err := worker.New(ctx, config)
	if err != nil {
		return usageError{err}
	}
	defer pool.Close()
	for _, name := range []string{a.summary, a.metrics, a.report} {
		if name != "" {
			if err := report.CheckWritable(name); err != nil {
				return err
			}
		}
	}

	err = a.withRecords(h, digest, func(ledger worker.Ledger) error {
		// A bar would be drawn into the document.
		return a.work(ctx, pool, h, ledger, config.Mode != worker.ToStream || !config.TextOnly)
	})
	if errors.Is(err, worker.ErrLocked) {
		return err
	} else if err != nil {
		a.console.Error("%v", err)
	}
	a.conclude(ctx, h)
	return nil
}

// withRecords runs work with the state and the log open.
func (a *app) withRecords(h *dates.Handler, options worker.Digest, work func(worker.Ledger) error) (err error) {
	var ledger worker.Ledger
	if a.state != "" {
		file, openErr := state.Open(a.state, options)
		if openErr != nil {
			return openErr
		}
		ledger = file
		defer func() { err = cmp.Or(err, file.Close()) }()
	}
	if a.log != "" {
		if h.Log, err = changelog.Open(a.log); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, h.Log.Close()) }()
	}
	return work(ledger)
}

func (a *app) work(ctx context.Context, pool *worker.Pool, h worker.Handler, ledger worker.Ledger, mayDraw bool) error {
	if mayDraw && !a.console.Quiet && console.IsTerminal(os.Stderr) {
		defer a.console.ShowProgress(ctx, pool.Measure)()
	}
	if err := pool.Run(ctx, h, ledger); ctx.Err() == nil {
		return err
	}
	return errors.New("interrupted; the finished outputs stay")
}

// conclude settles the exit code and writes the reports.
func (a *app) conclude(ctx context.Context, h *dates.Handler) {
	switch {
	case a.console.Errors() > 0:
		a.exit = cmp.Or(interruptionCode(ctx), exitFailed)
	case h.Listed, a.strict && h.Noteworthy():
		a.exit = exitFindings
	default:
		a.exit = exitDone
	}
	r := &h.Run
	r.Duration, r.Bytes = time.Since(r.Started), a.console.Bytes()
	write := func(name string, render func() ([]byte, error)) {
		if r.ExitCode = a.exit; name == "" {
			return
		}
		data, err := render()
		if err == nil {
			err = report.WriteFile(name, data)
		}
		if err != nil {
			a.console.Error("%v", err)
			a.exit = max(a.exit, exitFailed)
		}
	}
	write(a.report, r.HTML)
	write(a.summary, r.JSON)
	write(a.metrics, func() ([]byte, error) {
		var previous []byte
		if fi, err := os.Stat(a.metrics); err == nil && fi.Mode().IsRegular() {
			previous, _ = os.ReadFile(a.metrics)
		}
		return r.Metrics(previous), nil
	})
	if !a.console.Quiet {
		fmt.Fprint(os.Stderr, r.Text())
	}
}
