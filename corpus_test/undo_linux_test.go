package corpus_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestLogRecordsChangesAndFindings(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.tar": tree{"m.xml": "<p>\n<month>May</month><day>x</day></p>", "n.xml": broken}.tar()})
	p.run("-w", "a.tar", "--log", "log").exits(2)
	p.run("-w", "a.tar", "--log", "log").exits(2)
	type entry struct {
		Version                                  int
		Type, Path, Member, Old, New, Rule, Kind string
		Line, Column, Offset                     int
	}
	finding := entry{1, "finding", p.path("a.tar"), "m.xml", "x", "", "", "unknown", 2, 19, 0}
	want := []entry{{1, "change", p.path("a.tar"), "m.xml", "May", "05", "month", "", 2, 1, 11}, finding, {Version: 1, Type: "document", Path: p.path("a.tar"), Member: "m.xml"}, finding}
	want[3].Column--
	lines := strings.Split(strings.TrimSpace(p.read("log")), "\n")
	same(t, "lines", len(lines), len(want))
	for i, line := range lines {
		var got entry
		must(t, json.Unmarshal([]byte(line), &got))
		same(t, line, got, want[i])
	}
}

func TestUndoAfterSeveralRuns(t *testing.T) {
	t.Parallel()
	in := mixedDump(3, 20_000)
	in["utf16.xml"] = inUTF16("<citation>😀<month> März, </month></citation>")
	in["latin-\xe9.xml"] = "<?xml version='1.0' encoding='ISO-8859-1'?><month>M\xe4rz</month>"
	p := newPlace(t, in.under("in"))
	// Two members of one name, of which the second is regular already.
	twice := strings.TrimSuffix(tree{"\xe9.xml": before}.tar(), strings.Repeat("\x00", 1024)) + tree{"\xe9.xml": after}.tar()
	p.write(tree{"twice.tar": twice})
	p.run("-w", "in", "twice.tar", "--log", "log", "--keep-printed").exits(0)
	p.run(append(everyOption, "-w", "in", "--log", "log")...).exits(0)
	p.run("in", "-o", "out", "--log", "log").exits(0)
	for range 2 {
		p.sh("cd /; redate undo --log " + p.path("log"))
		sameTree(t, p.tree("in").documents(t), in.documents(t))
		same(t, "twice.tar", p.read("twice.tar"), twice)
		same(t, "a name that is not UTF-8", p.read("in/latin-\xe9.xml"), in["latin-\xe9.xml"])
	}
	p.run("in", "-o", "out", "--log", "other").exits(0)
	p.run("undo", "--log", "other").exits(2, "records no -w run")
}

func TestUndoRefusesWhatHasChanged(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "edited.xml": before, "gone.xml": before, "set.tar": tree{"a.xml": before, "b.xml": before, "c.xml": before}.tar()}.under("in"))
	p.run("-w", "in", "--log", "log").exits(0)
	edited := strings.Replace(after, "date", "DATE", 2)
	p.write(tree{"edited.xml": edited, "set.tar": tree{"0.xml": after, "a.xml": edited, "b.xml": after}.tar()}.under("in"))
	must(t, os.Remove(p.path("in/gone.xml")))
	p.run("undo", "--log", "log").exits(2, "edited.xml: not restored", "gone.xml: no such file", "set.tar:a.xml: not restored", "set.tar:c.xml: not restored")
	p.holds("in", tree{"a.xml": before, "edited.xml": edited, "set.tar": tree{"0.xml": after, "a.xml": edited, "b.xml": before}.tar()})
}

func TestUndoWithADamagedLog(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "b.xml": before})
	p.run("-w", "a.xml", "--log", "log").exits(0)
	log := p.read("log")
	for text, phrase := range map[string]string{
		strings.Replace(log, `"May"`, `"Jun"`, 1):      "do not give the original back",
		log[strings.Index(log, "\n")+1:]:               "log:2: the log is damaged",
		strings.Replace(log, `"n":2`, `"n"?2`, 1):      "log:2: the log is damaged",
		strings.ReplaceAll(log, `sion":1`, `sion":99`): "newer redate",
	} {
		p.write(tree{"log": text})
		p.run("undo", "--log", "log").exits(2, phrase)
		same(t, "a.xml", p.read("a.xml"), after)
	}
	p.write(tree{"log": log + log[:40]}) // as a crash leaves it
	p.run("-w", "b.xml", "--log", "log").exits(0)
	p.run("undo", "--log", "log").exits(0, "2 documents restored")
	same(t, "both", p.read("a.xml")+p.read("b.xml"), before+before)
}

// released returns a tree that release 0e2cbfc has rewritten twice, the second time with --add-iso, in /data/dump.
// That release has left its MD5SUMS stale.
func released(t *testing.T) *place {
	p := newPlace(t, nil)
	must(t, os.CopyFS(p.dir, os.DirFS("testdata/formats/0e2cbfc")))
	return p
}

func TestAimedUndoWithALogOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	p := released(t)
	const root, dated = "--root=/data/dump=dump", "<date%s><day>%s</day><month>%s</month><year>2003</year></date>\n"
	const iso = ` iso-8601-date="2003-05-02"`
	was := p.tree("dump")
	p.run("undo", "--log", "log.jsonl", root, "--dry-run").exits(0, "3 documents would be restored")
	p.holds("dump", was)

	p.attempt("gzip <log.jsonl | redate undo --log - --rule month dump/sub "+root).exits(0, "in "+p.path("dump/sub")+"\n", "1 document restored")
	same(t, "one rule in one directory", gunzip(t, p.read("dump/sub/b.xml.gz")), fmt.Sprintf(dated, iso, "02", "May"))
	same(t, "a file elsewhere", p.read("dump/set.tar"), was["set.tar"])

	p.attempt("gzip log.jsonl; redate undo -q --log log.jsonl.gz --rule add-iso,day " + root).exits(0)
	same(t, "two more rules", untar(t, p.read("dump/set.tar"))["m.xml"], fmt.Sprintf(dated, "", "2", "05"))

	p.attempt("redate undo --log <(zcat log.jsonl.gz) "+root+"; cd dump; md5sum -c MD5SUMS").exits(0, "2 documents restored", "1 needed nothing")
	sameTree(t, p.tree("dump").documents(t), tree{
		"a.xml": before, "sub/b.xml.gz": fmt.Sprintf(dated, "", "2", "May"), "set.tar/m.xml": fmt.Sprintf(dated, "", "2", "May"), "MD5SUMS": was["MD5SUMS"],
	})
}

func TestStateAndLogOfTheFirstReleaseGoOn(t *testing.T) {
	t.Parallel()
	p := released(t)
	p.write(tree{"state": gunzip(t, p.read("state.db.gz")), "dump/new.xml": before})
	args := []string{"-w", "dump", "--add-iso", "--state", "state", "--log", "log.jsonl"}
	p.run(args...).exits(0, "3 unchanged, 1 changed")
	p.run(args...).exits(0, "4 skipped")
	p.run("undo", "--log", "log.jsonl", "dump").exits(0, "1 document restored")
}

func TestUndoSaysWhereItWorksAndWhatItLacks(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"one/sub/a.xml": before, "two/b.xml": before})
	p.sh("redate -qw one two --log log; cp -r one copy; head -n -1 log >short; gzip <log | head -c -9 >cut.gz")
	p.run("undo", "--log", "log", "--root", "one=copy").exits(0, "in "+p.path("copy")+"\n", "1 rewritten document elsewhere")
	same(t, "the copy, and the originals", p.read("copy/sub/a.xml")+p.read("one/sub/a.xml")+p.read("two/b.xml"), before+after+after)

	p.run("undo", "--log", "log", "copy").exits(2, "copy: the log records no change there", "--root")
	p.run("undo", "--log", "log", "--root", "/nowhere=copy").exits(2, "no change under the OLD")
	p.run("undo", "--log", "log", "--root", "one=missing").exits(2, "where NEW exists")
	p.run("undo", "--log", "log", "--rule", "monht").exits(2, "month")
	p.run("undo", "--log", "cut.gz", "--dry-run").exits(2, "cut off")
	p.run("undo", "-q", "--log", "short").exits(0, "short: warning: it ends in the middle of a document")
	p.run("undo", "--log", "log").exits(0, p.path("one"), p.path("two"), "1 document restored")
}
