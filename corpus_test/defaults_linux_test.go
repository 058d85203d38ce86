package corpus_test

import (
	"strings"
	"testing"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

func TestEarlierStatesOfFilesAreNeverRewritten(t *testing.T) {
	t.Parallel()
	kept := tree{".git/annex/o.xml": before, "sub/.svn/a.xml": before, ".zfs/snapshot/day/a.xml": before, "b.git/annex/o.xml": before, "c.tar": tree{".hg/a.xml": before}.tar()}
	p := newPlace(t, kept.under("r"))
	p.sh("ln -s .git/annex/o.xml r/link.xml; redate -qw r; find r -type f | redate -qw --files-from -; redate -q r -o out")
	p.run("-w", "r/link.xml").exits(2, "version control")
	p.run("-w", "r/.git/annex").exits(2, "version control")
	p.holds("r", kept)
	p.holds("out", kept)
	p.write(tree{"out/.git/own": precious, "out/gone/.snapshot/a": precious})
	p.run("r", "-o", "out", "--delete").exits(0)
	same(t, "after --delete", p.read("out/.git/own")+p.read("out/gone/.snapshot/a"), precious+precious)

	p.write(tree{"r/.git/HEAD": "theirs", "out/.git/HEAD": precious})
	p.run("r", "-o", "out").exits(0, "one of its own")
	same(t, "the output's own repository", p.read("out/.git/HEAD"), precious)

	p.write(tree{"d/a.xml": before})
	p.sh("cd d; for night in 1 2; do find . -name '*.xml' | redate -qw --files-from - --relative --backup-dir originals; done")
	want := marked(tree{"a.xml": before}).under("originals")
	want["a.xml"] = after
	p.holds("d", want)
	p.run("-w", "d/originals", "--backup-dir", "d").exits(2, "nothing is ever replaced")
}

func TestBackupsOfOneNameAreNumberedInTurn(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"1/a.xml": before + "1", "2/a.xml": before + "2", "3/a.xml": before + "3", "kept/a.xml.~1~": precious})
	p.run("-w", "-j1", "1/a.xml", "2/a.xml", "3/a.xml", "--backup-dir", "kept").exits(0)
	p.holds("kept", marked(tree{"a.xml": before + "1", "a.xml.~1~": precious, "a.xml.~2~": before + "2", "a.xml.~3~": before + "3"}))
}

func TestEmptyAndRepeatedValuesAreUsageErrors(t *testing.T) {
	t.Parallel()
	files := tree{"a.xml": before, "empty.toml": "log = ''"}
	p := newPlace(t, files)
	for _, flag := range []string{"--log", "--state", "--backup-dir", "--map", "--fixes", "--summary", "--files-from", "--lang", "--s3-profile", "--config"} {
		p.run("-w", "a.xml", flag, "").exits(2, "empty")
		p.run("-w", "a.xml", flag, "de", flag, "fr").exits(2, "takes one value")
	}
	p.run("-w", "a.xml", "--log=").exits(2, "empty")
	p.run("-w", "a.xml", "--config", "empty.toml").exits(2, "line 1", "empty")
	p.run("undo", "--log", "l", "--rule", ",").exits(2, "empty")
	p.holds(".", files)
	p.run("a.xml", "-j", "08").exits(0).prints(after)
}

func TestNothingElseReplacesALogOrAState(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"d/a.xml": before})
	p.run("-w", "d", "--log", "log.jsonl", "--state", "state").exits(0)
	was := p.tree(".")
	for _, slip := range []string{"dates d -o", "check d --summary", "-w d --report", "-w d --metrics", "d/a.xml -o"} {
		p.run(append(strings.Fields(slip), "log.jsonl")...).exits(2, "is an undo log")
		p.run(append(strings.Fields(slip), "state")...).exits(2, "is a state file")
	}
	p.run("-w", "d", "--state", "log.jsonl").exits(2, "is an undo log")
	p.holds(".", was)
	p.sh("mkdir out; cp log.jsonl state out; redate -q d -o out --delete; cmp log.jsonl out/log.jsonl; cmp state out/state")
}

func TestAnOutputIsWhatItsNamePromises(t *testing.T) {
	t.Parallel()
	files := tree{"a.xml": before, "a.zip": tree{"a.xml": before}.zip(), "a.tar": tree{"a.xml": before}.tar()}
	p := newPlace(t, files)
	for _, args := range []string{
		"a.zip -o x.zip.gz", "a.zip -o x.tar", "a.zip -o x.gz", "a.tar -o x.zip", "a.tar -o x.xml", "a.xml -o x.zip", "a.xml -o x.tgz", "a.xml -o x.7z",
		"a.xml --compress zstd -o x.gz", "a.xml --summary x.json.gz", "dates a.xml -o x.xlsx", "dates a.xml --format csv -o x.parquet",
	} {
		p.run(strings.Fields(args)...).exits(2, "promises")
	}
	p.holds(".", files)
}

func TestADumpsOwnSettingsCannotChangeDatesOrDropFiles(t *testing.T) {
	t.Parallel()
	for _, line := range []string{"map = 'm.csv'", "fixes = 'm.csv'", "omit = ['b.xml']"} {
		newPlace(t, tree{".redate.toml": line, "m.csv": "May,11", "a.xml": before}).run("a.xml").exits(2, "line 1", "--config").prints("")
	}
}

func TestAnEmptyShardKeepsItsEarlierOutput(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml.gz": "", "in/b.zip": "", "in/c.tar": "", "out/a.xml.gz": precious})
	p.run("in", "-o", "out", "--delete").exits(2, "the gzip data is cut off", "the zip data is cut off", "the tar data is cut off")
	p.holds("out", tree{"a.xml.gz": precious})
}

func TestDirectoriesAreNoMoreOpenThanTheirSources(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"t/closed/sub/a.xml": before})
	p.sh("umask 022; chmod -R go=rX t; mkdir kept; redate -q t -o mirror; chmod 700 t/closed; redate -q t -o mirror; redate -q t/closed -o root;" +
		"redate -q t/closed/sub/a.xml -o relative --relative; redate -qw t --backup-dir kept; mkdir -m1777 shared")
	same(t, "the modes", p.sh("stat -c %a mirror mirror/closed root relative/t relative/t/closed kept kept/closed | xargs"), "755 700 700 755 700 755 700\n")
	p.run("t/closed", "-o", "shared").exits(0)
	same(t, "a shared directory", p.sh("stat -c %a shared shared/* | xargs"), "1777 700\n")
}

func TestLinksFollowARenamedOutput(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/sub/a.xml.gz": gz(before)})
	p.sh("cd in; ln -s sub/a.xml.gz latest.xml.gz; ln -s ../latest.xml.gz sub/again; cd ..; redate -q in -o out --compress none")
	same(t, "the links", p.sh("readlink out/latest.xml out/sub/again; cat out/sub/again"), "sub/a.xml\n../latest.xml\n"+after)
}

func TestDeleteLocksItsOutput(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "out/old": ""})
	release, err := new(local.Store).Lock(storage.Claim{Path: p.path("out"), IsTree: true, Parts: 1})
	must(t, err)
	defer release()
	p.run("in", "-o", "out", "--delete").exits(75)
	p.run("in", "-o", "out").exits(0)
	p.holds("out", tree{"a.xml": after, "old": ""})
}

func TestAnArchiveInsideAnArchive(t *testing.T) {
	t.Parallel()
	issue := func(doc string) tree {
		return tree{"issue.tar": tree{"a.zip": tree{"a.xml": doc, "deep.tar": tree{"b.xml": before}.tar()}.zip(), "c.tar.gz": gz(tree{"c.xml": doc}.tar())}.tar()}
	}
	p := newPlace(t, issue(before).under("in"))
	p.run("check", "in").exits(0, "2 inner archives not opened", "in/issue.tar:a.zip")
	p.run("-w", "in", "--include", "*.tar,*.zip,*.tar.gz", "--log", "log").exits(0, "1 inner archive not opened", "issue.tar:a.zip:deep.tar")
	sameTree(t, p.tree("in").documents(t), issue(after).documents(t))
	p.run("undo", "--log", "log").exits(0, "2 documents restored")
	sameTree(t, p.tree("in").documents(t), issue(before).documents(t))

	p.write(tree{"cut.tar": tree{"a.zip": tree{"a.xml": before}.zip()[:50], "b.xml": before}.tar()})
	p.run("-w", "cut.tar", "--include", "*.zip").exits(2, "cut.tar:a.zip: the zip is cut off")
	same(t, "its neighbour", untar(t, p.read("cut.tar"))["b.xml"], after)
}

func TestAnArchiveBehindMarkupIsNotEdited(t *testing.T) {
	t.Parallel()
	for _, archive := range []string{tree{"a.xml": before}.zip(), tree{"a.xml": before}.tar()} {
		download := "<p>" + strings.Repeat("x", 2000) + "</p>" + before + archive
		p := newPlace(t, tree{"download": download, "a.xml": download})
		p.run("-w", "download", "a.xml").exits(2, "download: it holds binary data", "a.xml: it holds binary data")
		p.holds(".", tree{"download": download, "a.xml": download})
		p.fed(download).run().exits(2).prints(download)
	}
}

func TestUndoTakesABackupWithoutUnpackingTheShard(t *testing.T) {
	t.Parallel()
	shard := gz(before + strings.Repeat("<p>text</p>\n", 1<<20))
	p := newPlace(t, tree{"bag/bagit.txt": "", "bag/data/sub/a.xml.gz": shard})
	p.run("-w", "bag/data/sub", "--log", "log", "--backup-dir", "kept").exits(0)
	p.write(tree{"bag/data/.redate-tmp-0": ""})
	p.with("TMPDIR=/no/such/directory").run("undo", "--log", "log").exits(0, "1 document restored")
	p.holds("bag/data", tree{"sub/a.xml.gz": shard})
}
