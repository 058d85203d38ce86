package corpus_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

var killsFlag = flag.Int("kills", defaultKills(), "how many runs the tests of random kills end, all together")

// defaultKills keeps an everyday test run short. CI does twice as many.
func defaultKills() int {
	if os.Getenv("REDATE_TEST_ALL") != "" {
		return 240
	}
	return 120
}

// killer ends runs at random moments.
type killer struct {
	*place
	args          []string
	took          time.Duration // about as long as a run takes
	random        *rand.Rand
	kills, midway int
}

// kill reports whether the run was still going.
func (k *killer) kill() bool {
	c := k.command(redate, k.args...)
	if k.random.IntN(2) == 0 { // with few descriptors the batches are small, and renames go on all through the run
		c = k.command("bash", append([]string{"-c", `ulimit -n 48; exec redate -j2 "$@"`, "-"}, k.args...)...)
	}
	must(k, c.Start())
	time.Sleep(time.Duration(k.random.Int64N(int64(k.took))))
	if ended, wasInjected := c.kill().outcome(); !wasInjected {
		ended.exits(0)
		k.took -= k.took / 20 // the machine's pace may change in a long test
		return false
	}
	k.took += k.took / 50
	k.kills++
	return true
}

// repeat kills up to four runs in a row, with a check after each, and then has the place recover.
// check reports whether the kill has left some files old and some new.
func (k *killer) repeat(kills int, check func() (isMidway bool), recovers func()) {
	for round := 0; k.kills < kills; round++ {
		if round > 100+10*kills {
			k.Fatalf("only %d of %d kills came before the run had ended", k.kills, kills)
		}
		for n := 0; n < 4 && k.kill(); n++ {
			if check() {
				k.midway++
			}
		}
		recovers()
	}
	k.Logf("%d of %d kills left some files old and some new", k.midway, k.kills)
	if k.midway == 0 {
		k.Error("no kill came in the middle of the work")
	}
}

func TestKillsAtRandomMoments(t *testing.T) {
	testkit.Long(t)
	tr := newTrial(t, mixedDump(6, 30_000))
	k := &killer{place: tr.place, args: nightly, took: tr.took, random: testkit.Seeded(1)}
	k.repeat(*killsFlag/2, func() bool {
		old := tr.whole(fmt.Sprint("kill ", k.kills))
		return 0 < old && old < len(tr.old)-2
	}, func() { tr.recovers(k.random.IntN(4) > 0) })
}

// bagged makes files into a bag's payload, of which a part also has a list of its own.
func bagged(payload tree) tree {
	list := func(files tree, prefix string) (text string) {
		for _, name := range files.names() {
			if rel, found := strings.CutPrefix(name, prefix); found {
				text += fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(files[name])), rel)
			}
		}
		return text
	}
	bag, size := payload.under("data"), 0
	bag["data/d0/SHA256SUMS"] = list(bag, "data/d0/")
	for _, content := range bag {
		size += len(content)
	}
	tags := tree{"bagit.txt": "BagIt-Version: 1.0\n", "bag-info.txt": fmt.Sprintf("Payload-Oxum: %d.%d\n", size, len(bag)), "manifest-sha256.txt": list(bag, "")}
	tags["tagmanifest-sha256.txt"] = list(tags, "")
	maps.Copy(bag, tags)
	return bag
}

// isTrueBag makes the bag again from its payload, and compares.
func (p *place) isTrueBag(dir string) {
	p.Helper()
	payload := p.tree(dir + "/data")
	delete(payload, "d0/SHA256SUMS")
	payload.documents(p) // it checks the sidecars
	p.holds(dir, bagged(payload))
}

// undisturbed returns a killer for runs like one that it has just timed.
func undisturbed(p *place, seed int, args ...string) *killer {
	start := time.Now()
	p.run(args...).exits(0)
	return &killer{place: p, args: args, took: time.Since(start), random: testkit.Seeded(seed)}
}

// countOld checks that each file is wholly old or new, and counts those that have yet to change.
func countOld(t *testing.T, now, old, fresh tree) (n int) {
	t.Helper()
	for name := range fresh {
		if now[name] != fresh[name] {
			same(t, name+" is neither new nor old", now[name], old[name])
			n++
		}
	}
	return n
}

func TestKillsOfABagWithBackups(t *testing.T) {
	testkit.Long(t)
	published := bagged(mixedDump(3, 20_000))
	p := newPlace(t, published.under("in"))
	k := undisturbed(p, 2, "-qw", "in", "--state", "state", "--log", "log", "--backup-dir", "kept")
	rewritten := p.tree("in")
	changing := countOld(t, published, published, rewritten)
	reset := func() {
		p.sh("rm -rf in state log kept")
		p.write(published.under("in"))
	}
	reset()
	k.repeat(*killsFlag/4, func() bool {
		now, kept, old := p.tree("in"), p.tree("kept"), 0
		for name, content := range published {
			switch {
			case now[name] != content:
				same(t, "the backup of "+name, kept[name], content)
			case rewritten[name] != content:
				old++
			}
			// A list is also valid when it has the sums of the files that some run has finished.
			if !strings.Contains(name, "SUMS") && !strings.HasSuffix(name, ".txt") && now[name] != content {
				same(t, name+" is neither new nor old", now[name], rewritten[name])
			}
		}
		return 0 < old && old < changing
	}, func() {
		if k.random.IntN(3) > 0 {
			p.run(k.args...).exits(0)
			p.holds("in", rewritten)
			p.isTrueBag("in")
		}
		if _, err := os.Stat(p.path("log")); err == nil {
			p.run("undo", "--log", "log").exits(0)
		}
		now := p.tree("in")
		maps.DeleteFunc(now, func(name, _ string) bool { return strings.Contains(name, ".redate-") })
		sameTree(t, now, published)
		reset()
	})
}

func TestKillsOfAMirrorThatDeletes(t *testing.T) {
	testkit.Long(t)
	lastYear := mixedDump(2, 1000)
	for i := range 60 {
		lastYear[fmt.Sprintf("gone/%d/%d.xml", i%5, i)] = before
	}
	source := bagged(mixedDump(3, 20_000))
	p := newPlace(t, bagged(lastYear).under("in"))
	p.sh("redate -q in -o out; rm -r in")
	old := p.tree("out")
	p.write(source.under("in"))
	k := undisturbed(p, 3, "-q", "in", "-o", "out", "--state", "state", "--delete")
	fresh := p.tree("out")
	p.isTrueBag("out")
	reset := func() {
		p.sh("rm -rf out state")
		p.write(old.under("out"))
	}
	reset()
	k.repeat(*killsFlag/4, func() bool {
		now := p.tree("out")
		waiting := countOld(t, now, old, fresh)
		hasDeleted := slices.ContainsFunc(old.names(), func(name string) bool { return now[name] == "" })
		if hasDeleted && waiting > 0 {
			t.Fatalf("an output is deleted before %d new ones are in place", waiting)
		}
		return len(now) != len(fresh) && waiting < len(fresh)-5
	}, func() {
		p.run(k.args...).exits(0)
		p.holds("out", fresh)
		p.holds("in", source)
		reset()
	})
}
