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
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/internal/storage"
)

// The exit codes. An interrupted run exits with 128 plus its signal.
const (
	exitDone     = 0
	exitFindings = 1
	exitFailed   = 2
	exitLocked   = 75
)

// version is set by the linker in a release build.
var version string

// Version returns the release, or else the module version that Go has recorded.
func Version() string { return cmp.Or(version, run.Release()) }

// app is one invocation.
type app struct {
	settings
	console console.Console
	exit    int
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
	if code := interruptionCode(ctx); code != 0 {
		return code
	}
	if err == nil {
		return a.exit
	}
	a.console.Error("%v", err)
	if errors.Is(err, pool.ErrLocked) {
		return exitLocked
	}
	if _, isUsage := errors.AsType[usageError](err); isUsage {
		fmt.Fprintf(os.Stderr, "See '%s --help'.\n", command.CommandPath())
	}
	return exitFailed
}

type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return "interrupted" }

// grace is how long a run may take to wind up. Past it, something is stuck in a
// read or a write; leaving then is as safe as any crash.
const grace = 1200 * time.Millisecond

func untilSignal() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	go func() {
		cancel(interruption{(<-signals).(syscall.Signal)})
		time.Sleep(grace)
		uploadsAborted := make(chan struct{})
		go func() {
			storage.AwaitAborts()
			close(uploadsAborted)
		}()
		select {
		case <-uploadsAborted:
		case <-signals: // a second signal does not wait for them
		}
		os.Exit(interruptionCode(ctx))
	}()
	return ctx
}

func interruptionCode(ctx context.Context) int {
	if i, found := errors.AsType[interruption](context.Cause(ctx)); found {
		return 128 + int(i.signal)
	}
	return 0
}
