package corpus_test

import (
	"strings"
	"testing"
)

func TestAnOutThatExistsKeepsItsMode(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"d/a.xml": before, "d/a.xml.md5": md5File("a.xml", before), "d/sub/b.xml": before})
	p.sh("chmod -R go=rX .; chmod 700 d; ln -s d/a.xml link.xml")
	for command, want := range map[string]string{
		"redate d -o out":                                                               "775 . 600 a.xml 600 a.xml.md5 700 sub 644 sub/b.xml",
		"redate dates d -o out/":                                                        "775 . 600 a.csv 700 sub 644 sub/b.csv",
		"redate d/a.xml d/sub/b.xml -o out":                                             "775 . 600 a.xml 600 a.xml.md5 644 b.xml",
		"echo link.xml | redate --files-from - -o out":                                  "775 . 600 link.xml",
		"redate d/./sub/b.xml --relative -o out":                                        "775 . 700 sub 644 sub/b.xml",
		"redate link.xml -o out/x.xml":                                                  "775 . 600 x.xml",
		"redate d -o out --dry-run >/dev/null":                                          "775 .",
		"redate dates d -o out/t.csv":                                                   "775 . 600 t.csv",
		"redate dates link.xml -o out/t.csv":                                            "775 . 600 t.csv",
		"redate dates d/sub -o out/t.csv":                                               "775 . 644 t.csv",
		"chmod 640 d/sub/b.xml; redate dates d/sub -o out/t.csv; chmod 644 d/sub/b.xml": "775 . 600 t.csv",
		"mkdir -p e/a e/b/c; cp d/a.xml e/a; cp d/a.xml e/b/c; chmod 700 e/b; redate dates -j1 e -o out/t.csv; rm -r e": "775 . 600 t.csv",
		"touch out/t.csv; redate dates d -o out/t.csv":                                                                  "775 . 644 t.csv",
		"redate d/sub -o out":                                                                          "775 . 644 b.xml",
		"rmdir out; redate d -o out; redate d -o out":                                                  "700 . 644 a.xml 644 a.xml.md5 755 sub 644 sub/b.xml",
		"chmod 750 d; redate link.xml -o out; chmod 700 d":                                             "775 . 640 link.xml",
		"touch out/x.xml; chmod 640 out/x.xml; redate d/sub/b.xml -o out/x.xml":                        "775 . 640 x.xml",
		"chmod 755 d; redate link.xml -o out --state s; chmod 700 d; redate link.xml -o out --state s": "775 . 600 link.xml",
	} {
		same(t, command, p.sh("umask 022; rm -rf out; mkdir -m775 out;"+command+"; cd out; find . | LC_ALL=C sort | xargs stat -c '%a %n' | sed 's, \\./, ,' | xargs"), want+"\n")
	}
	same(t, "beside its input", p.sh("redate d/a.xml -o d/c.xml; stat -c %a d/c.xml"), "644\n")
}

func TestACutDocumentKeepsItsEarlierOutput(t *testing.T) {
	t.Parallel()
	for name, pack := range map[string]func(string) string{
		"a.xml": func(doc string) string { return doc }, "a.xml.gz": gz,
		"a.tar": func(doc string) string { return tree{"a.xml": doc, "b.xml": before}.tar() },
		"a.zip": func(doc string) string { return tree{"in.tar": tree{"a.xml": doc}.tar(), "b.xml": before}.zip() },
	} {
		p := newPlace(t, nil)
		deliver := func(doc string) {
			p.write(tree{"d/" + name: pack(doc), "d/" + name + ".md5": md5File(name, pack(doc)), "d/MD5SUMS": md5File(name, pack(doc))})
		}
		night := func(code int, phrases ...string) {
			t.Helper()
			for _, args := range []string{"d -o out/m --state s1", "dates d -o out/c/ --state s2", "dates d -o out/p/ --format parquet", "dates d -o out/j/ --format json"} {
				p.run(strings.Fields(args+" --delete --include *.xml,*.gz,*.tar,*.zip")...).exits(code, phrases...)
			}
			p.sh("cd out/m; md5sum -c MD5SUMS *.md5")
		}
		for _, doc := range []string{"", "", before[:20], before[:21]} { // nothing whole is lost
			deliver(doc)
			night(min(len(doc), 2))
			same(t, "what is carried over", p.read("out/m/"+name) != "" || doc == "", true)
		}
		deliver("")
		night(0)
		deliver(before)
		night(0)
		whole := p.tree("out")
		for _, doc := range []string{"", "", before[:20], "<?xml version='1.0'?>\n", strings.Repeat("\x00", 600)} {
			deliver(doc)
			night(2, "stays")
			p.holds("out", whole)
		}
		deliver("<a/>")
		night(0)
	}
}

func TestOnlyACutDocumentIsKeptFromItsOutput(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "d/a.article": before, "d/notes.txt": "x", "d/b.tar": tree{"a.xml": before}.tar()})
	p.sh("redate a.xml -o o.xml; redate dates a.xml -o t.csv; redate d -o out --include '*.article,*.tar'")
	table := p.read("t.csv")
	p.write(tree{"a.xml": "", "d/a.article": "", "d/notes.txt": "", "d/b.tar": strings.Repeat("\x00", 10240)})
	p.run("a.xml", "-o", "o.xml").exits(2, "stays")
	p.run("a.xml", "-o", "o.xml", "--dry-run").exits(2, "stays").prints("")
	p.fed(before[:9]).run("-o", "o.xml").exits(2, "stays")
	p.run("dates", "a.xml", "-o", "t.csv").exits(2, "stays")
	p.run("d", "-o", "out", "--include", "*.article,*.tar").exits(2, "a.article stays", "b.tar stays")
	same(t, "the outputs", p.read("o.xml")+p.read("t.csv")+p.read("out/a.article")+p.read("out/notes.txt"), after+table+after)
	p.run("-w", "a.xml").exits(0)

	const signed = `<a><Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo/></Signature><month>May</month></a>`
	p.fed(signed).run("-o", "o.xml").exits(0)
	p.fed(signed[:len(signed)-9]).run("-o", "o.xml").exits(2, "stays")

	p.fed(broken).run("-o", "o.xml").exits(2)
	same(t, "another fault", p.read("o.xml"), broken)
	p.fed("<day>2</day><a>").run("-o", "o.xml", "--recover").exits(0)
	p.fed("").run("-o", "o.xml", "--recover").exits(2, "stays")
}

func TestEarlierOutputsAndOtherTablesStayInS3(t *testing.T) {
	t.Parallel()
	out := tree{"a.xml": after, "b.csv": precious}
	m := startS3Mock(t, out.under("b/out"))
	p := m.place(t, tree{"d/a.xml": before[:20], "b.xml": before, "bare/README": "x"})
	p.run("d", "-o", "s3://b/out/").exits(2, "stays")
	p.run("dates", "b.xml", "-o", "s3://b/out/").exits(2, "not redate's table")
	sameTree(t, m.tree("b/out"), out)
	p.run("bare", "-o", "s3://b/out/", "--delete").exits(2, "no document left")
	same(t, "the document", m.tree("b/out")["a.xml"], after)
}

func TestDeleteWaitsForADocument(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"d/a.xml": before, "d/README": "x", "d/old.txt": "x", "e/b.xml": before, "figures/a.png": "x", "figures/b.png": "x"})
	runs := []string{"d e figures -o out/a", "d e --relative -o out/b", "d -o out/c --compress gzip", "dates d -o out/d/", "d -o out/e --shard 0/2", "d -o out/e --shard 1/2"}
	night := func(code int, phrases ...string) {
		t.Helper()
		for _, args := range runs {
			p.run(strings.Fields(args+" --delete")...).exits(code, phrases...)
		}
	}
	night(0)
	p.sh("rm figures/b.png")
	night(0)
	was := p.tree("out")
	same(t, "a figure that is gone", was["a/b.png"], "")
	p.sh("rm d/a.xml d/old.txt")
	night(2, "d has no document left")
	p.holds("out", was)
	p.sh(": >d/empty.xml")
	p.run("d", "-o", "out/e", "--delete").exits(2, "d has no document left")
	p.sh("rm d/empty.xml out/e/empty.xml")
	p.holds("out", was)
	p.sh("rm -r figures/a.png; cp e/b.xml d/new.xml; cp e/b.xml figures/c.xml")
	night(0)
	p.holds("out/e", tree{"new.xml": after, "README": "x"})
}

func TestMarkedBackupsAreNeverRewritten(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"home/d/sub/a.xml": before, "other/kept/sub/a.xml": after, "old/a.xml": before})
	p.run("-w", "home/d", "--backup-dir", "home/kept", "--dry-run").exits(0)
	p.sh("test ! -e home/kept; redate -qw home/d --backup-dir home/kept --log log; ln -s home/kept/sub/a.xml link.xml")
	kept := marked(tree{"sub/a.xml": before})
	p.run("-w", "home").exits(0, "marks it as backups")
	p.run("-w", "home/kept").exits(2, "among the backups")
	p.run("-w", "home/kept/sub").exits(2, "among the backups")
	p.fed("home/kept/sub/a.xml\nlink.xml").run("-w", "--files-from", "-").exits(0, "among the backups")
	p.run("home/d", "-o", "home/kept").exits(2, "among the backups")
	p.run("home/d/sub/a.xml", "-o", "home/kept/sub/a.xml").exits(2, "among the backups")
	p.run("other", "-o", "home", "--delete").exits(2, "among the backups")
	p.holds("home/kept", kept)

	p.sh("redate -q home/kept -o home/d; redate -q home -o copy; redate -q home -o copy --delete; redate verify --strict home/kept home/d")
	p.holds("copy/kept", kept)
	p.holds("home/d", tree{"sub/a.xml": after})
	p.run("check", "home").exits(0)
	p.run("check", "home/kept").exits(1)
	p.run("undo", "--log", "log").exits(0, "1 document restored")

	p.sh("rm home/kept/.redate-backups; redate -qw home/kept; redate -qw other --backup-dir old")
	p.holds("home/kept", tree{"sub/a.xml": after})
	p.holds("old", marked(tree{"a.xml": before}))
}

// marked adds the mark of a backup directory.
func marked(files tree) tree {
	files[".redate-backups"] = "This directory holds backups. redate rewrites nothing in it while this file is here.\n"
	return files
}

func TestTablesReplaceAndDeleteOnlyTheirOwnKind(t *testing.T) {
	t.Parallel()
	for format, ending := range map[string]string{"csv": ".csv", "tsv": ".tsv", "json": ".jsonl", "parquet": ".parquet"} {
		const record = "<article><front><article-meta><pub-date><year>2003</year></pub-date></article-meta></front></article>"
		p := newPlace(t, tree{"d/a.xml": record, "d/b.xml": record, "d/c.xml": record, "t/a" + ending: precious})
		args := []string{"dates", "d", "-o", "t/", "--format", format, "--delete"}
		p.sh("redate dates d --per-record -o t/records" + ending + "; redate dates d -o t/all" + ending)
		p.run(args...).exits(2, "not redate's table")
		was := p.tree("t")
		p.run(append(args, "--per-record")...).exits(2, "t/b"+ending)
		p.holds("t", was)
		p.sh("rm d/a.xml d/b.xml")
		p.run(args...).exits(0, "1 output deleted")
		delete(was, "b"+ending)
		p.holds("t", was)
		same(t, "the user's file", was["a"+ending], precious)
	}
}

func TestTheSummaryCountsLinksThatArePassedOver(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"d/a.xml": before})
	p.sh("cd d; for name in b.xml c.tar.gz omitted.xml notes.txt; do ln -s a.xml $name; done")
	for _, command := range []string{"dates d", "d -o out", "-w d"} {
		p.run(strings.Fields(command+" --omit omitted.xml")...).exits(0, "2 links with a document's name")
	}
	same(t, "a named link", strings.Contains(p.run("check", "d/b.xml").exits(0).stderr, "link"), false)
	p.sh(`for i in 0 1; do redate check d --shard $i/2 --summary $i.json; done; redate merge 0.json 1.json --summary all.json; grep '"links_passed_over": 3' all.json`)
}
