package corpus_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

func (p *place) names(dir string) string { return strings.Join(p.tree(dir).names(), " ") }

func TestDeleteRemovesOnlyWhatHasLostItsInput(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		"in/a.xml": before, "in/a.xml.md5": md5File("a.xml", before), "in/fails.xml": before, "in/gone/deep/b.xml": before,
		"in/gone.xml": before, "in/gone.xml.md5": md5File("gone.xml", before), "outside/c.xml": precious,
	})
	args := []string{"in", "-o", "out", "--compress", "gzip", "--omit", "README*", "--omit", "local", "--state", "out/state", "--log", "out/log"}
	p.sh("mkdir out in/empty; ln -s ../outside in/link")
	p.run(args...).exits(0)
	p.write(tree{"out/README.md": "", "out/local/notes": "", "in/fails.xml": gz(before)[:20]})
	p.sh("rm -r in/gone* in/link")
	was := p.tree("out")

	p.run(args...).exits(2, "4 outputs", "--delete")
	listed := p.run(append(args, "--delete", "--dry-run")...).exits(2).stdout
	same(t, "the dry run", strings.ReplaceAll(listed, p.dir, ""),
		"would delete /out/gone.xml.gz\nwould delete /out/gone.xml.gz.md5\nwould delete /out/gone/deep/b.xml.gz\nwould delete /out/link\n")
	same(t, "files before --delete", p.names("out"), strings.Join(was.names(), " "))

	p.attempt("redate 2>out/errors --delete '" + strings.Join(args, "' '") + "'").exits(2)
	same(t, "what is left", p.sh("ls -A out | xargs"), "README.md a.xml.gz a.xml.gz.md5 empty errors fails.xml.gz local log state\n")
	p.holds("outside", tree{"c.xml": precious})
}

func TestDeleteRemovesNothingWhenUnsure(t *testing.T) {
	t.Parallel()
	files := tree{"in/a.xml": before, "in/sub/b.xml": before, "out/old.txt": precious}
	for script, phrase := range map[string]string{
		"mkdir -p empty/dir; redate in empty -o out --delete": "empty is empty",
		"redate in -o out --delete --omit '*.xml'":            "in is empty",
		"redate in unmounted -o out --delete":                 "unmounted could not be listed",
		"redate in/a.xml -o out --delete":                     "whole directories",
		"redate in/a.xml in/sub/b.xml -o out --delete":        "no input is a directory",
		"echo in | redate --files-from - -o out --delete":     "whole directories",
		"redate -w in --delete":                               "--delete needs -o",
	} {
		p := newPlace(t, files)
		p.attempt(script).exits(2, phrase)
		same(t, script, p.read("out/old.txt"), precious)
	}
	p := newPlace(t, files)
	p.inject("getdents64:error=EIO", "in/sub", "in", "-o", "out", "--delete").happens().exits(2, "in/sub could not be listed")
	same(t, "an orphan after a failed listing", p.read("out/old.txt"), precious)
}

func TestDeleteSparesWhatTheRunReads(t *testing.T) {
	t.Parallel()
	files := tree{"in/a.xml": before, "out/map.csv": "x,1", "out/store/b.xml": precious}
	p := newPlace(t, files)
	p.write(tree{"out/orphan": ""})
	p.attempt("ln -s ../out/store/b.xml in/link.xml; redate in --map out/map.csv -o out --delete").exits(0)
	files["out/a.xml"] = after
	p.holds(".", files)
	for script, phrase := range map[string]string{
		"redate in -o . --delete":                                         "holds the input in",
		"redate in out/map.csv -o out --delete":                           "holds the input out/map.csv",
		"ln -s ../in out/k; redate out/k -o out --delete":                 "holds the input out/k",
		"mkdir other; ln -s ../out other/l; redate other -o out --delete": "among the inputs leads there",
	} {
		p.attempt(script).exits(2, phrase)
		p.holds(".", files)
	}
}

func TestDeleteKeepsToItsPart(t *testing.T) {
	t.Parallel()
	in := tree{}
	for i := range 20 {
		in[fmt.Sprint(i%3, "/", i, ".xml")] = before
	}
	p := newPlace(t, in.under("in"))
	p.sh("redate -q in -o out; redate -q in -o one --shard 1/2; mv in old; mkdir in; cp old/0/0.xml in/new.xml")
	p.run("in", "-o", "out", "--delete", "--shard", "0/2").exits(0)
	p.sh("rm -f out/new.xml")
	p.holds("out", p.tree("one"))
}

func TestRelativePaths(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/x/a.xml": before, "in/y/a.xml": before, "in/y/.a.xml.Ab12Cd": before})
	for args, want := range map[string]string{
		"in/x/a.xml":                              "in/x/a.xml",
		"./in/x/a.xml in/y/":                      "in/x/a.xml in/y/a.xml",
		"in/./x/a.xml in/./y":                     "x/a.xml y/a.xml",
		"in/*/a.xml --omit 'in/x/**'":             "in/y/a.xml",
		"--files-from <(find $PWD/in/./ -type f)": "x/a.xml y/a.xml",
		"$PWD/in/x":                               p.dir[1:] + "/in/x/a.xml",
	} {
		p.sh("rm -rf out; redate -q --relative --omit '.*' -o out " + args)
		same(t, args, p.names("out"), want)
	}
	p.run("--relative", "in/../in/x/a.xml", "-o", "up").exits(2, `cannot keep a path with ".."`)

	p.sh("rm -r out; redate -q --relative in/x in/y -o out; mv in/x/a.xml in/x/b.xml; redate -q --relative in/x -o out --delete")
	same(t, "after --delete for one of the trees", p.names("out"), "in/x/b.xml in/y/.a.xml.Ab12Cd in/y/a.xml")
}

func TestADryRunTouchesNothing(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/sub/a.xml": before, "in/sub/a.xml.md5": md5File("a.xml", before), "in/b.xml": after, "in/.redate-tmp-0": "", "out/b.xml": ""})
	const snapshot = "find . -printf '%p %i %s %T@ %C@\n' | sort"
	was := p.sh("cd in; md5sum sub/a.xml >MD5SUMS; ln -s b.xml link; cd ..; " + snapshot)
	for flags, want := range map[string]string{
		"-o out":               "replace /out/b.xml,write /out/MD5SUMS,write /out/link,write /out/sub/a.xml,write /out/sub/a.xml.md5,",
		"-w":                   "replace /in/MD5SUMS,replace /in/sub/a.xml,replace /in/sub/a.xml.md5,",
		"-w --backup-dir kept": "replace /in/MD5SUMS,replace /in/sub/a.xml,replace /in/sub/a.xml.md5,write /kept/MD5SUMS,write /kept/sub/a.xml,write /kept/sub/a.xml.md5,",
	} {
		listed := p.sh("redate in --dry-run --state state --log log --summary summary " + flags + " | LC_ALL=C sort")
		same(t, flags, strings.NewReplacer(p.dir, "", "would ", "", "\n", ",").Replace(listed), want)
		same(t, "the files after "+flags, p.sh(snapshot), was)
	}
}

func TestStateRedoesOnlyWhatAnOptionBearsOn(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "b.xml.gz": gz(before), "c.tar": tree{"m.xml": before}.tar(), "d.pdf": "%PDF-"}.under("in"))
	flags := "in -o out --state state"
	p.run(strings.Fields(flags)...).exits(0)
	for _, step := range [][2]string{
		{"--omit nothing", "(4 skipped)"},
		{"--exclude m.xml", "(3 skipped, 1 unchanged)"},
		{"--level 9", "(3 skipped, 1 changed)"},
		{"--add-iso", "(2 changed, 1 unchanged, 1 skipped)"},
	} {
		flags += " " + step[0]
		p.run(strings.Fields(flags)...).exits(0, step[1])
	}
	p.run(strings.Fields(flags+" --exclude a.xml")...).exits(0, "2 skipped", "1 copied")
	same(t, "a file that is now excluded", p.read("out/a.xml"), before)
}

// TestNightsWithRsync plays the script for PubMed in docs/guide.md.
func TestNightsWithRsync(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "rsync", "md5sum")
	p := newPlace(t, nil)
	recipe := strings.Replace(pubmedScript(p), "redate dates", "REDATE_SUMMARY= redate dates", 1)
	// rsync passes over a file of the same size and second, so each release is a day after the last.
	day := time.Now().AddDate(0, -1, 0)
	publish := func(name string, size int) {
		packed := gz(strings.Repeat(before, size))
		files := tree{name: packed, name + ".md5": md5File(name, packed)}.under("publisher/baseline")
		p.write(files)
		day = day.AddDate(0, 0, 1)
		for file := range files {
			must(t, os.Chtimes(p.path(file), day, day))
		}
	}
	night := func(code int, want string, sizes map[string]int) {
		t.Helper()
		p.with("REDATE_SUMMARY="+p.path("summary")).command("bash", "-c", recipe).wait().exits(code)
		files, docs := p.summary("summary").Files, tree{}
		same(t, "changed, skipped and failed", fmt.Sprint(files.Changed, files.Skipped, files.Failed), want)
		for name, size := range sizes {
			docs["baseline/"+name] = strings.Repeat(after, size)
		}
		sameTree(t, p.tree("regular").documents(t), docs)
	}
	publish("25n1.xml.gz", 1)
	publish("25n2.xml.gz", 2)
	night(0, "2 0 0", map[string]int{"25n1.xml.gz": 1, "25n2.xml.gz": 2})

	publish("25n2.xml.gz", 2000)
	publish("25n3.xml.gz", 3)
	night(0, "2 1 0", map[string]int{"25n1.xml.gz": 1, "25n2.xml.gz": 2000, "25n3.xml.gz": 3})

	// Another rsync is in the middle of a new shard, and the publisher has only half of a replaced one.
	p.write(tree{"publisher/baseline/25n1.xml.gz": gz(generated(1, 9000))[:200], "slow/25n4.xml.gz": gz(noise(1 << 20))})
	fetching := p.command("rsync", "--bwlimit=50", "slow/25n4.xml.gz", "pubmed/baseline/")
	must(t, fetching.Start())
	waitFor(t, "rsync's temporary file", func() bool { return strings.Contains(p.sh("ls -A pubmed/baseline"), ".25n4") })
	p.run("pubmed", "-o", "regular", "--delete", "--omit", ".*", "--state", "regular.state").exits(0, "(3 skipped)")
	must(t, fetching.Process.Signal(os.Interrupt))
	fetching.wait()
	night(2, "0 2 1", map[string]int{"25n1.xml.gz": 1, "25n2.xml.gz": 2000, "25n3.xml.gz": 3})

	p.sh("rm publisher/baseline/25n*")
	publish("26n1.xml.gz", 5)
	night(0, "1 0 0", map[string]int{"26n1.xml.gz": 5})
	night(0, "0 1 0", map[string]int{"26n1.xml.gz": 5})
}
