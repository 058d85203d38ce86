package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/tokens"
	"github.com/redate/redate/worker"
)

// configure returns the flags' values with the streams and the sink. It also keeps a run with few workers off the other cores.
func (a *app) configure(command report.Command, paths []string) job.Config {
	c := a.Config
	c.Command, c.Paths, c.Version, c.Sink = command, paths, Version(), a.show
	c.Stdin, c.IsTerminal = os.Stdin, console.IsTerminal(os.Stdout)
	if c.DryRun || command != report.Rewrite && c.TableFile == "" {
		c.Stdout = a.console.Beside(os.Stdout)
	}
	if 0 < c.Jobs && c.Jobs < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(c.Jobs)
	}
	return c
}

// rewrite runs a command that applies the date rules.
func (a *app) rewrite(ctx context.Context, command report.Command, paths []string) error {
	if len(paths) == 0 && a.FilesFrom == "" {
		if console.IsTerminal(os.Stdin) {
			return usagef("name a file or a directory, or pipe XML in")
		}
		paths = []string{worker.Stdin}
	}
	r, err := job.OpenRewrite(ctx, a.configure(command, paths))
	if err != nil {
		return usageError{err}
	}
	defer r.Close()
	hide := a.showProgress(ctx, r.Pool)
	_ = r.Run(ctx) // the sink has shown it
	hide()
	a.summarize(r.Account)
	return nil
}

// showProgress draws a bar on a terminal until hide is called, unless a document goes to that terminal.
func (a *app) showProgress(ctx context.Context, p *worker.Pool) (hide func()) {
	if a.console.Quiet || !console.IsTerminal(os.Stderr) || p.IsStream() && console.IsTerminal(os.Stdout) {
		return func() {}
	}
	return a.console.ShowProgress(ctx, p)
}

func (a *app) summarize(account *report.Run) {
	a.exit = account.ExitCode
	if !a.console.Quiet {
		fmt.Fprint(os.Stderr, account.Text())
	}
}

// show is the sink of every job.
func (a *app) show(e *event.Event) {
	where := escape.Where(e.Path, e.Member)
	fault, hasPlace := errors.AsType[*tokens.Error](e.Err)
	switch n := e.Notice; {
	case e.Kind == event.Warning:
		a.console.Warn(where, e.Err.Error())
	case e.Kind == event.Failure && e.Path == "":
		a.console.Error("%v", e.Err)
	case e.Kind == event.Failure && hasPlace:
		a.console.Error("%s:%d:%d: %s", where, fault.Line, fault.Column, fault.Reason)
	case e.Kind == event.Failure:
		a.console.Error("%s: %v", where, e.Err)
	case e.Kind == event.Difference:
		fmt.Fprintf(a.console.Beside(os.Stdout), "%s:%d:%d: %s: %s\n", where, e.Finding.Line, e.Finding.Column, e.Finding.Kind, escape.Line(e.Finding.Message))
	case n.Kind == storage.Stale, n.Kind == storage.Held:
		a.console.Alert(where, n.Reason)
	case n.Kind == storage.Unlinked:
		a.console.Warn(where, n.Reason)
	case n.IsDryRun():
		if _, err := fmt.Fprintf(a.console.Beside(os.Stdout), "%s %s\n", n.Kind, escape.Line(n.Name)); err != nil && !a.lostOutput {
			a.lostOutput = true
			a.console.Error("cannot write the listing: %v", err)
		}
	}
}
