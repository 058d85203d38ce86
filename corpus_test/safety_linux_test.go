package corpus_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestDescriptorsStayBoundedWhateverThePaths(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	files := func(doc string) tree {
		all := tree{}
		for i := range 150 {
			all[fmt.Sprintf("%d/%d/PMC%d/a.xml", i%100, i%7, i)] = doc
		}
		return all
	}
	p := newPlace(t, files(before).under("in"))
	for _, rewrite := range []string{"in/*/*/*", "in/*/*/*/a.xml", "--files-from <(find in -name a.xml)"} {
		p.sh("ulimit -n 96; redate -qw --log log " + rewrite)
		p.holds("in", files(after))
		p.sh("ulimit -n 96; redate undo -q --log log; rm log")
		p.holds("in", files(before))
	}
	p.sh("ulimit -n 96; redate -q -j500 --relative in/*/*/* -o out")
	p.holds("out/in", files(after))
}

func TestAnEditThroughAHardLinkIsNoticed(t *testing.T) {
	testkit.Long(t)
	edit := func(text string) string {
		return "" + awaitTick + " touch -r other time; printf '" + text + "' | dd of=other conv=notrunc status=none; touch -r time other"
	}
	p := newPlace(t, tree{"a.xml": "<day>02</day>"})
	p.sh("ln a.xml other; redate -qw a.xml --state state; " + edit("<day>3 </day>") + "; redate -qw a.xml --state state")
	same(t, "after a run with the state", p.read("a.xml"), "<day>03</day>")

	p.write(tree{"in/a.xml.gz": slowShard()})
	p.sh("ln -f in/a.xml.gz other")
	c := p.stopped("in", "-w", "in")
	p.sh(edit(`\37\213\10\0time`))
	c.resume().exits(2, "changed while it was being read")
	same(t, "the edit", p.read("in/a.xml.gz")[4:8], "time")

	// A snapshot that is taken meanwhile changes no byte.
	c = p.stopped("in", "-w", "in")
	p.sh("cp -al in/a.xml.gz snapshot")
	c.resume().exits(0, "1 changed")
}

func TestTheLogTellsOnlyWhatHappened(t *testing.T) {
	t.Parallel()
	crc := []byte(gz(before + strings.Repeat("<p/>", 50_000)))
	crc[len(crc)-8] ^= 1
	p := newPlace(t, tree{"set.tar": tree{"a.xml.gz": string(crc)}.tar(), "in/a.xml": before, "in/b.xml": before})
	p.run("-w", "set.tar", "--log", "log", "--summary", "summary").exits(2, "checksum")
	same(t, "the log after a corrupt member", p.read("log"), "")
	same(t, "changed months", p.summary("summary").Changes["month"], 0)

	failing := func(args ...string) {
		p.inject("renameat:error=EIO", "in/a.xml", append([]string{"-j1", "--log", "log", "-w"}, args...)...).happens().exits(2, "in/a.xml: cannot write")
	}
	failing("in/a.xml")
	same(t, "the log after a failed rename", p.read("log"), "")

	// Entries that are no longer the last are taken back by another, and undo passes over them.
	failing("in")
	p.write(tree{"in/a.xml": precious})
	p.run("undo", "--log", "log").exits(0, "1 document restored")

	p.fed(broken).run("--log", "stream", "--summary", "summary").exits(2)
	same(t, "changes that went out before the damage", fmt.Sprint(strings.Count(p.read("stream"), `"type":"change"`), p.summary("summary").Changes["day"]), "1 1")
}

// asNobody returns a command line's beginning that runs a copy of redate without root's rights.
func (p *place) asNobody() string {
	testkit.NeedPrograms(p, "setpriv")
	if os.Geteuid() != 0 {
		testkit.Missing(p, "root")
	}
	p.sh("cp " + redate + " .; chmod a+rx ..; chown -R 65534:65534 .")
	return "setpriv --reuid 65534 --regid 65534 --clear-groups ./redate "
}

func TestAReadOnlyFileKeepsItsAttributesForAnyUser(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "setfacl", "setfattr")
	p := newPlace(t, tree{"a.xml": before})
	nobody := p.asNobody()
	const show = "getfattr -d -m - a.xml"
	want := p.sh("setfacl -m u:1234:r a.xml; setfattr -n user.source -v pmc a.xml; chmod 444 a.xml; " + show)
	same(t, "the attributes", p.sh(nobody+"-qw a.xml; "+show), want)
	same(t, "the file", p.read("a.xml"), after)
}

func TestAReadOnlyDirectoryIsMirroredEachNight(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/ro/a.xml": before, "in/ro/deep/b.xml": before})
	night := p.asNobody() + "-q in -o out --delete; stat -c %a out/ro"
	same(t, "the mode", p.sh("chmod 555 in/ro in/ro/deep; "+night), "555\n")
	same(t, "the mode", p.sh("mv in/ro/a.xml in/ro/c.xml; rm -r in/ro/deep; "+night), "555\n")
	p.holds("out", tree{"ro/c.xml": after})
}

func TestADeadRunsStateLeavesNoFile(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "records/keep": ""})
	p.inject("linkat:signal=KILL", "", "-w", "in", "--state", "records/state").happens()
	same(t, "temporary files after the kill", len(p.temps("records")), 1)
	p.run("-w", "in", "--state", "records/state").exits(0)
	same(t, "files", strings.Join(p.tree("records").names(), " "), "keep state")
}

func TestAFileSystemWithoutLocksGetsAdvice(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before})
	const lockless = "flock:error=ENOSYS"
	p.inject(lockless, "", "in", "-o", "out", "--log", "log", "--state", "state").happens().exits(2, "has no locks", "flock option", "local disk")
	p.inject(lockless, "", "in", "-o", "out", "--log", "log").happens().exits(0)
}
