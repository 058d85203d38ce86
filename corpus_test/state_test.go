package corpus_test

import (
	"crypto/md5"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestStateDoesOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	for _, target := range []string{"-w", "--output=out"} {
		p := newPlace(t, tree{"in/a.xml": before, "in/b.xml.gz": gz(before), "in/b.xml.gz.md5": md5File("b.xml.gz", gz(before)), "in/c.xml": after, "map.csv": "x,1"})
		run := func(code int, files string, more ...string) {
			t.Helper()
			p.run(append([]string{"in", target, "--state", "state.db", "--map", "map.csv"}, more...)...).exits(code, files)
		}
		run(0, "(2 changed, 1 unchanged)")
		run(0, "(3 skipped)")

		// New content of the same size and time, under the old name.
		p.sh(`cp -p in/c.xml was; ` + awaitTick + ` sed 's/05/ 6/' was >in/c.xml; touch -r was in/c.xml`)
		run(0, "(2 skipped, 1 changed)")
		p.write(tree{"in/d.xml": broken, "in/e.xml.gz": gz(before)[:20]})
		run(2, "3 skipped")
		run(2, "d.xml:2:16")
		p.write(tree{"in/d.xml": before, "in/e.xml.gz": gz(before)})
		run(0, "(3 skipped, 2 changed)")
		if target != "-w" {
			p.sh("rm out/a.xml out/b.xml.gz.md5; echo >out/c.xml")
			run(0, "(3 changed, 2 skipped)")
		}
		run(0, "(5 skipped)", "-j1", "--strict")

		p.write(tree{"map.csv": "x,2"})
		for _, more := range [][]string{nil, {"--add-iso"}} {
			if stderr := p.run(append([]string{"in", target, "--state", "state.db", "--map", "map.csv"}, more...)...).exits(0).stderr; strings.Contains(stderr, "skipped") {
				t.Errorf("other options skipped files: %s", stderr)
			}
		}
	}
}

func TestDamagedState(t *testing.T) {
	t.Parallel()
	p := newPlace(t, mixedDump(60, 1).under("in"))
	p.run("-w", "in", "--state", "good").exits(0)
	good, page := p.read("good"), os.Getpagesize()
	for name, content := range map[string]string{
		"text":      "no database",
		"long text": strings.Repeat("no database", 10_000),
		"cut":       good[:3*page],
		"pages":     good[:2*page] + strings.Repeat("\xa5", len(good)-2*page),
		"zeros":     good[:2*page] + strings.Repeat("\x00", len(good)-2*page),
	} {
		p.write(tree{name: content})
		p.run("-w", "in", "--state", name).exits(2, name+" is damaged", "delete it")
		same(t, "the damaged file", p.read(name), content)
	}
	p.write(tree{"newer": strings.ReplaceAll(good, "version1", "version7")})
	p.run("-w", "in", "--state", "newer").exits(2, "newer redate")
}

// The files in testdata/formats were written by the first release of each version.
func TestStoredFormatsStillOpen(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "a.xml": after, "b.tar": tree{"m.xml": after}.tar()})
	must(t, os.CopyFS(p.dir, os.DirFS("testdata/formats")))
	p.write(tree{"state": gunzip(t, p.read("state-1.db.gz")), "log": strings.ReplaceAll(p.read("log-1.jsonl"), "/data", p.dir)})
	p.run("-w", "in", "--state", "state").exits(0, "1 changed")
	p.run("-w", "in", "--state", "state").exits(0, "1 skipped")
	p.run("undo", "--log", "log").exits(0, "2 documents restored")
	same(t, "a.xml", p.read("a.xml"), before)
	same(t, "b.tar", p.read("b.tar"), tree{"m.xml": before}.tar())
}

func TestTheRecordsOfEachReleaseOpen(t *testing.T) {
	t.Parallel()
	for _, release := range []string{"0e2cbfc", "35b03d6", "c9135d7"} {
		p := newPlace(t, nil)
		must(t, os.CopyFS(p.dir, os.DirFS("testdata/formats/"+release)))
		p.write(tree{"state": gunzip(t, p.read("state.db.gz"))})
		p.run("undo", "--log", "log.jsonl", "--root", "/data/dump=dump").exits(0, "restored")
		if !strings.Contains(p.read("dump/a.xml"), ">May<") {
			t.Errorf("%s: undo leaves %s", release, p.read("dump/a.xml"))
		}
		if sidecar, found := p.tree("dump")["a.xml.md5"]; found {
			same(t, release+": the sidecar after undo", sidecar, fmt.Sprintf("%x  a.xml\n", md5.Sum([]byte(before))))
		}
		p.run("-w", "dump", "--state", "state").exits(0, "changed")
		p.run("-w", "dump", "--state", "state").exits(0, "skipped")
		p.run("merge", "summary.json").exits(0, "1 of 1 part done", "2 changes", `month "Augst"`)
	}
}
