package corpus_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

var nightly = []string{"-qw", "in", "--state", "state", "--log", "log", "--add-iso"}

// trial disturbs runs over one dump, and holds what is left to the promises.
type trial struct {
	*place
	old, new tree
	took     time.Duration
}

func newTrial(t *testing.T, dump tree) *trial {
	tr := &trial{place: newPlace(t, nil), old: dump}
	tr.reset()
	start := time.Now()
	tr.run(nightly...).exits(0)
	tr.took, tr.new = time.Since(start), tr.tree("in")
	tr.reset()
	return tr
}

func (tr *trial) reset() {
	for _, name := range []string{"in", "state", "log"} {
		must(tr, os.RemoveAll(tr.path(name)))
	}
	tr.write(tr.old.under("in"))
}

// whole returns how many files are still old.
func (tr *trial) whole(what string) (old int) {
	tr.Helper()
	now := tr.tree("in")
	for name := range tr.old {
		if now[name] != tr.new[name] {
			same(tr, what+": "+name+" is neither new nor old", now[name], tr.old[name])
			old++
		}
	}
	return old
}

// recovers checks that a rerun, or else an undo straight away, ends as if nothing had happened.
func (tr *trial) recovers(rerun bool) {
	tr.Helper()
	if rerun {
		tr.run(nightly...).exits(0)
		tr.holds("in", tr.new)
	}
	if _, err := os.Stat(tr.path("log")); err == nil {
		tr.run("undo", "--log", "log").exits(0)
	}
	now := tr.tree("in")
	maps.DeleteFunc(now, func(name, _ string) bool { return !rerun && strings.Contains(name, ".redate-") })
	sameTree(tr, now.documents(tr), tr.old.documents(tr))
	tr.reset()
}

// TestInjectedFailures fails, or kills the run at, the n-th call of each kind in each thread.
func TestInjectedFailures(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	tr := newTrial(t, mixedDump(1, 3000))
	for _, fault := range []string{
		"write:error=ENOSPC", "pwrite64:error=ENOSPC", "pread64:error=EIO", "fsync:error=EIO", "fdatasync:error=EIO", "renameat:error=EIO",
		"renameat:signal=KILL", "fsync:signal=KILL", "pwrite64:signal=KILL",
	} {
		noticed := 0
		for n := 1; n <= 8; n++ {
			r, wasInjected := tr.inject(fmt.Sprintf("%s:when=%d", fault, n), "", nightly...).outcome()
			if !wasInjected { // no thread has made n such calls
				r.exits(0)
			}
			if old := tr.whole(fault); r.code != 0 {
				noticed++
			} else if old > 0 {
				t.Fatalf("%s at call %d: exit 0 with %d files not done", fault, n, old)
			}
			tr.recovers(n%3 > 0)
		}
		if noticed == 0 {
			t.Errorf("%s was never injected, or never failed the run", fault)
		}
	}
}

func TestCrashBetweenShardAndChecksum(t *testing.T) {
	t.Parallel()
	tr := newTrial(t, tree{"a.xml.gz": gz(before), "a.xml.gz.md5": md5File("a.xml.gz", gz(before))})
	for _, rerun := range []bool{true, false} {
		tr.inject("renameat:signal=KILL", "in/a.xml.gz.md5", nightly...).happens()
		same(t, "files left old", tr.whole("the crash"), 1)
		tr.run("check", "in").exits(0)
		tr.recovers(rerun)
	}
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/big.xml": generated(1, 1<<20), "in/small.xml": before})
	p.command("bash", "-c", "trap '' XFSZ; ulimit -f 100; redate -w in").wait().exits(2, "in/big.xml: cannot write", "file too large")
	p.holds("in", tree{"big.xml": generated(1, 1<<20), "small.xml": after})
	p.write(tree{"in/small.xml": before})
	p.run("-w", "in/small.xml", "--log", "/dev/full").exits(2, "cannot write the log", "no space left")
	same(t, "a file whose changes could not be logged", p.read("in/small.xml"), before)
	p.command("bash", "-c", "redate in/small.xml >/dev/full").wait().exits(2, "no space left")
}

func TestAFullDiskLeavesNoHalfState(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before})
	p.command("bash", "-c", "trap '' XFSZ; ulimit -f 5; redate -w in --state state").wait().exits(2, "the state file state", "file too large")
	p.holds(".", tree{"in/a.xml": before})
	p.run("-w", "in", "--state", "state").exits(0, "1 changed")
}

func TestOrderOfSyncsAndRenames(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "strace")
	for dir, flags := range map[string]string{"in": "-w", "out": "-o out"} {
		p := newPlace(t, tree{"in/a.xml": before})
		calls := p.sh("strace -fy -e trace=fsync,renameat -o trace redate -q in --log log " + flags + "; cat trace")
		if !regexp.MustCompile(`(?s)fsync\(\d+<[^>]*/` + dir + `/\.redate-tmp.*fsync\(\d+<[^>]*/log>.*renameat.*fsync\(\d+<[^>]*/` + dir + `>`).MatchString(calls) {
			t.Errorf("%s: want the data, the log, the rename and the directory, in that order:\n%s", flags, calls)
		}
	}
}

// manySmallFiles is enough for full batches. Each has a checksum file.
func manySmallFiles(content string) tree {
	files := tree{}
	for i := range 400 {
		name := fmt.Sprint(i, ".xml")
		files[name], files[name+".md5"] = content, md5File(name, content)
	}
	return files
}

func TestAFailedSyncPublishesNothing(t *testing.T) {
	t.Parallel()
	p := newPlace(t, manySmallFiles(before).under("in"))
	p.sh("mkdir out")
	p.inject("fsync,syncfs:error=EIO", "", "in", "-o", "out").happens().exits(2, "cannot write", "input/output error")
	p.holds("out", tree{})
}

func TestFewFileDescriptors(t *testing.T) {
	t.Parallel()
	p := newPlace(t, manySmallFiles(before).under("in"))
	p.sh("ulimit -n 64; redate -j2 in -o out; redate -j2 -w in")
	p.holds("out", manySmallFiles(after))
	p.holds("in", manySmallFiles(after))
}

// temps lists the temporary files in a directory.
func (p *place) temps(dir string) []string {
	names, _ := filepath.Glob(p.path(dir + "/.redate-tmp-*"))
	return names
}

// stopped starts a run on a large file under dir, and freezes it in the middle.
func (p *place) stopped(dir string, args ...string) *process {
	c := p.start(args...)
	waitFor(p, "a temporary file with something in it", func() bool {
		return slices.ContainsFunc(p.temps(dir), func(name string) bool {
			fi, err := os.Stat(name)
			return err == nil && fi.Size() > 0
		})
	})
	must(p, c.Process.Signal(syscall.SIGSTOP))
	return c
}

func (c *process) resume() result {
	must(c.place, c.Process.Signal(syscall.SIGCONT))
	return c.wait()
}

func slowShard() string { return strings.Repeat(gz(strings.Repeat(before, 50_000)), 30) }

func TestOverlappingRunsExit75(t *testing.T) {
	testkit.Long(t)
	p := newPlace(t, tree{"in/sub/a.xml.gz": slowShard(), "in/sub/b.xml": before, "in/other/c.xml": before})
	first := p.stopped("in/sub", "-w", "in/sub", "--state", "state")
	for _, args := range []string{"-w in/sub", "-w in", "-w in/sub/b.xml", "-w in/sub --shard 0/2", "in/other -o out --state state", "-w --files-from -"} {
		p.fed("in/sub/b.xml").run(strings.Fields(args)...).exits(75, "another redate run holds the lock")
	}
	p.run("-w", "in/other").exits(0)
	p.run("check", "in/other").exits(0)
	first.resume().exits(0)
	same(t, "files", strings.Join(p.tree("in").names(), " "), "other/c.xml sub/a.xml.gz sub/b.xml")

	p.write(tree{"in/sub/a.xml.gz": slowShard()})
	first = p.stopped("in/sub", "-w", "in/sub/a.xml.gz")
	p.run("-w", "in").exits(75)
	p.run("-w", "in/sub/b.xml").exits(0)
	first.resume().exits(0)
}

func TestPartsHaveTheirOwnLocks(t *testing.T) {
	testkit.Long(t)
	p := newPlace(t, tree{"in/a.xml.gz": slowShard()})
	own, other := "0/2", "1/2"
	if strings.HasPrefix(p.run("check", "in", "--ignore=rewrite", "--shard", own).stderr, "0 files") {
		own, other = other, own
	}
	first := p.stopped("in", "-w", "in", "--shard", own)
	p.run("-w", "in", "--shard", other).exits(0)
	for _, shard := range []string{own, "0/3", "0/1"} {
		p.run("-w", "in", "--shard", shard).exits(75)
	}
	first.resume().exits(0)
}

func TestOnlyADeadRunsLeftoversAreCleared(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"slow/a.xml.gz": slowShard(), "quick/b.xml": before})
	live := p.stopped("out", "slow", "-o", "out")
	p.run("quick", "-o", "out").exits(0)
	same(t, "a live run's files", len(p.temps("out")), 1)
	live.kill().happens()
	p.run("quick", "-o", "out").exits(0)
	p.holds("out", tree{"b.xml": after})
}

func TestAFileThatChangesIsNotReplaced(t *testing.T) {
	testkit.Long(t)
	p := newPlace(t, tree{"in/a.xml.gz": slowShard()})
	c := p.stopped("in", "-w", "in")
	p.write(tree{"more.gz": gz(before)})
	p.sh("cat more.gz >>in/a.xml.gz")
	c.resume().exits(2, "changed while it was being read")
	p.holds("in", tree{"a.xml.gz": slowShard() + gz(before)})
}

func TestSignals(t *testing.T) {
	t.Parallel()
	for signal, code := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		p := newPlace(t, tree{"in/a.xml": before, "in/z/slow.xml.gz": strings.Repeat(slowShard(), 50)})
		c := p.start("in", "-o", "out", "--state", "state")
		waitFor(t, "the first output", func() bool {
			_, err := os.Stat(p.path("out/a.xml"))
			return err == nil && len(p.temps("out/z")) > 0
		})
		must(t, c.Process.Signal(signal))
		c.wait().exits(code, "interrupted")
		p.holds("out", tree{"a.xml": after})
		p.sh("rm -r in/z")
		p.run("in", "-o", "out", "--state", "state").exits(0, "1 skipped")

		// A read that never returns does not keep the run alive.
		stuck := p.command(redate, "-o", "out/piped.xml")
		stdin, err := stuck.StdinPipe()
		must(t, err)
		must(t, stuck.Start())
		fmt.Fprint(stdin, strings.Repeat(before, 100))
		waitFor(t, "a temporary file", func() bool { return len(p.temps("out")) > 0 })
		must(t, stuck.Process.Signal(signal))
		stuck.wait().exits(code)
		p.holds("out", tree{"a.xml": after})
	}
}
