// Package cli is the redate command: its flags, its signals and its exit codes.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/storage/s3"
)

// version is set by the linker in a release build.
var version string

// Version returns the release, or else the module version that Go has recorded.
func Version() string { return cmp.Or(version, job.Release()) }

// app is one invocation.
type app struct {
	job.Config // the flags' values, wherever they came from
	color      string
	allRules   bool
	console    console.Console
	exit       int
	lostOutput bool // a line of a dry run could not be written
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs the command and returns its exit code.
func Main(args []string) int {
	a := &app{console: console.Console{Out: os.Stderr}}
	root := a.commands()
	ctx := untilSignal()
	command, err := root, route(root, args)
	if err == nil {
		command, err = root.ExecuteContextC(ctx)
	}
	if code := job.InterruptionCode(ctx); code != 0 {
		return code
	}
	if err == nil && a.lostOutput {
		return job.ExitFailed
	} else if err == nil {
		return a.exit
	}
	a.console.Error("%v", err)
	if errors.Is(err, flock.ErrHeld) {
		return job.ExitLocked
	}
	if _, isUsage := errors.AsType[usageError](err); isUsage {
		fmt.Fprintf(os.Stderr, "See '%s --help'.\n", command.CommandPath())
	}
	return job.ExitFailed
}

// grace is how long a run may take to stop. Past it, something is stuck in a
// read or a write; leaving then is as safe as any crash.
const grace = 1200 * time.Millisecond

func untilSignal() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	go func() {
		cancel(job.Interruption{Signal: (<-signals).(syscall.Signal)})
		time.Sleep(grace)
		uploadsAborted := make(chan struct{})
		go func() {
			s3.AwaitAborts()
			close(uploadsAborted)
		}()
		select {
		case <-uploadsAborted:
		case <-signals: // a second signal does not wait for them
		}
		os.Exit(job.InterruptionCode(ctx))
	}()
	return ctx
}
