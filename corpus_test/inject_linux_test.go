package corpus_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/redate/redate/internal/testkit"
)

// injection is a run that is meant to meet a fault.
type injection struct {
	*process
	trace string // strace's output, if strace makes the fault
}

// inject prepares a run with a fault in strace's syntax, such as "fsync:error=EIO".
// With a path, only the calls on that file have the fault.
func (p *place) inject(fault, path string, args ...string) injection {
	testkit.NeedPrograms(p, "strace")
	trace := filepath.Join(p.TempDir(), "trace")
	calls, _, _ := strings.Cut(fault, ":")
	options := []string{"-f", "-o", trace, "-e", "trace=" + calls, "-e", "inject=" + fault}
	if path != "" {
		options = append(options, "-P", p.path(path))
	}
	return injection{p.command("strace", append(append(options, redate), args...)...), trace}
}

// kill sends SIGKILL to a run, which may have ended already.
func (c *process) kill() injection {
	_ = c.Process.Kill() // outcome tells whether it came in time
	return injection{process: c}
}

// outcome waits for the run, and reports whether it died of SIGKILL or had a call fail by injection.
func (i injection) outcome() (r result, wasInjected bool) {
	r = i.wait()
	if status := i.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() && status.Signal() == syscall.SIGKILL {
		return r, true
	}
	if i.trace == "" {
		return r, false
	}
	calls, err := os.ReadFile(i.trace)
	must(i.place, err)
	return r, strings.Contains(string(calls), "(INJECTED)")
}

// happens waits for the run, and fails the test unless it met its fault.
func (i injection) happens() result {
	i.place.Helper()
	r, wasInjected := i.outcome()
	if !wasInjected {
		i.place.Fatalf("%s\nexited %d, and its fault was never injected\nstderr: %.2000s", r.command, r.code, r.stderr)
	}
	return r
}
