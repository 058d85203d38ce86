// Package corpus_test tests the built command from outside, as its users run it.
package corpus_test

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/cli"
	"github.com/redate/redate/internal/testkit"
)

var (
	redate string // the built command
	must   = testkit.Must
)

var raceCommand = flag.Bool("race-command", false, "build the command with the race detector, which needs a C compiler")

func TestMain(m *testing.M) {
	flag.Parse()
	// With the product linked in, a change to it keeps go test from giving a cached result.
	_ = fmt.Sprintf("%p", cli.Main)
	dir, err := os.MkdirTemp("", "redate-test-")
	if err != nil {
		panic(err)
	}
	redate = filepath.Join(dir, "redate")
	build := exec.Command("go", "build", "-o", redate, "..")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if *raceCommand {
		build = exec.Command("go", "build", "-race", "-o", redate, "..")
	}
	if out, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprint(err, string(out)))
	}
	m.Run()
	os.RemoveAll(dir)
}

// The smallest document with something to change, and what becomes of it.
const (
	before = "<date><day>2</day><month>May</month></date>\n"
	after  = "<date><day>02</day><month>05</month></date>\n"
	broken = "<a>\n<day>2</day><b></a>\n"
)

var everyOption = []string{"--add-iso", "--add-number", "--tidy-seasons"}

// place is a scratch directory in which commands run.
type place struct {
	*testing.T
	dir   string
	env   []string
	stdin io.Reader
}

func newPlace(t *testing.T, files tree) *place {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	p := &place{T: t, dir: dir}
	p.write(files)
	return p
}

func (p *place) path(name string) string { return filepath.Join(p.dir, name) }

// with returns the same place with more variables.
func (p *place) with(env ...string) *place {
	return &place{p.T, p.dir, slices.Concat(p.env, env), p.stdin}
}

// fed returns the same place with a standard input.
func (p *place) fed(text string) *place { return &place{p.T, p.dir, p.env, strings.NewReader(text)} }

type process struct {
	*exec.Cmd
	place          *place
	stdout, stderr bytes.Buffer
}

// command prepares a program that sees none of the user's own settings.
func (p *place) command(program string, args ...string) *process {
	c := &process{Cmd: exec.CommandContext(p.Context(), program, args...), place: p}
	c.Dir, c.Stdin, c.Stdout, c.Stderr = p.dir, p.stdin, &c.stdout, &c.stderr
	c.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "REDATE_") || strings.HasPrefix(v, "AWS_") })
	c.Env = slices.Concat(c.Env, []string{"PATH=" + filepath.Dir(redate) + string(os.PathListSeparator) + os.Getenv("PATH"),
		"AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull, "AWS_CONFIG_FILE=" + os.DevNull}, p.env)
	return c
}

// goFlags adds to the flags of this run, so that another go command finds the dependencies compiled.
func goFlags(more string) string { return "GOFLAGS=" + os.Getenv("GOFLAGS") + " " + more }

func (p *place) start(args ...string) *process {
	c := p.command(redate, args...)
	must(p, c.Start())
	return c
}

type result struct {
	t              *testing.T
	command        string
	code           int
	stdout, stderr string
}

func (c *process) wait() result {
	if c.Process == nil {
		must(c.place, c.Start())
	}
	_ = c.Wait() // the exit code tells
	r := result{c.place.T, strings.Join(c.Args, " "), c.ProcessState.ExitCode(), c.stdout.String(), c.stderr.String()}
	// An injected failure of write may strike the wake-up call of the Go runtime itself.
	if strings.Contains(r.stderr, "goroutine ") && !strings.Contains(r.stderr, "netpollBreak write failed") {
		c.place.Fatalf("%s panicked:\n%.3000s", r.command, r.stderr)
	}
	return r
}

func (p *place) run(args ...string) result { return p.command(redate, args...).wait() }

// sh runs a script that must succeed, with redate on its path, and returns its output.
func (p *place) sh(script string) string {
	p.Helper()
	return p.command("bash", "-euo", "pipefail", "-c", script).wait().exits(0).stdout
}

// exits checks the exit code, and that stderr holds some phrases.
func (r result) exits(code int, phrases ...string) result {
	r.t.Helper()
	if r.code != code || slices.ContainsFunc(phrases, func(phrase string) bool { return !strings.Contains(r.stderr, phrase) }) {
		r.t.Fatalf("%s\nexited %d, want %d with %q\nstdout: %.2000s\nstderr: %.3000s", r.command, r.code, code, phrases, r.stdout, r.stderr)
	}
	return r
}

func (r result) prints(want string) {
	r.t.Helper()
	same(r.t, r.command, r.stdout, want)
}

func same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s:\n got %.1500q\nwant %.1500q", what, fmt.Sprint(got), fmt.Sprint(want))
	}
}

func waitFor(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// awaitTick is a command that ends once the file system's clock has moved on.
const awaitTick = "touch .tick; until touch .tock; [ .tock -nt .tick ]; do :; done; rm .tick .tock;"
