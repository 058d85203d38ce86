package corpus_test

import (
	"fmt"
	"hash/crc32"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

// Each case has in/a.xml with a date to change.
func TestWhatIsASealOfAFile(t *testing.T) {
	t.Parallel()
	sum, crc := md5Hex(before), crc32.ChecksumIEEE([]byte(before))
	line := func(doc, name string) string { return md5Hex(doc) + "  " + name + "\n" }
	url := `{"xml_url": "s3://bucket/in/a.xml?md5=` + sum + `"}`
	for name, c := range map[string]struct {
		files   tree   // more files under in/
		updated tree   // those of them that change
		seal    string // the one that holds a.xml back
	}{
		"JSON with the MD5 of another copy": {files: tree{"a.json": url, "metadata/a.json": url}},
		"a CRC beside a digest":             {files: tree{"dates.csv": fmt.Sprintf("a.xml,%d,%08[1]x,%s\n", crc, md5Hex("other"))}},
		"a CRC in SFV":                      {files: tree{"all.sfv": fmt.Sprintf("a.xml %08X\n", crc)}, seal: "all.sfv"},
		"a table of digests":                {files: tree{"files.csv": "a.xml," + sum + "\n"}, seal: "files.csv"},
		"a mark inside a word":              {files: tree{"consumer.json": `{"a.xml": "` + sum + `"}`}},
		"a mark as a word":                  {files: tree{"my-sums.json": `{"a.xml": "` + sum + `"}`}, seal: "my-sums.json"},
		"a table of a copy":                 {files: tree{"inventory.csv": "originals/a.xml," + sum + "\n", "originals/a.xml": after}},
		"a list of a copy with a space": {
			files: tree{"MD5SUMS": line(after, "May 2024/a.xml"), "May 2024/a.xml": after}},
		"a list under the publisher's path": {
			files: tree{"MD5SUMS": line(before, "/export/in/a.xml")}, updated: tree{"MD5SUMS": line(after, "/export/in/a.xml")}},
		"a list under a former name": {
			files: tree{"MD5SUMS": line(before, "batch-7/a.xml")}, updated: tree{"MD5SUMS": line(after, "batch-7/a.xml")}},
		"a list under a Windows path": {
			files: tree{"MD5SUMS": line(before, `D:\batch\a.xml`)}, updated: tree{"MD5SUMS": line(after, `D:\batch\a.xml`)}},
		"last year's list": {
			files: tree{"MD5SUMS": line(before, "a.xml"), "MD5SUMS.2023": line("older", "a.xml")}, updated: tree{"MD5SUMS": line(after, "a.xml")}},
		"saved lists": {
			files: tree{"MD5SUMS.orig": line(before, "a.xml"), "MD5SUMS.old": line(before, "a.xml"), "a.xml.md5.bak": line(before, "a.xml"), "MD5SUMS~": line(before, "a.xml")}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.files["a.xml"] = before
			p, want := newPlace(t, c.files.under("in")), maps.Clone(c.files)
			maps.Copy(want, c.updated)
			if c.seal == "" {
				want["a.xml"] = after
			}
			p.sh("cp -r in old")
			for _, mode := range []struct{ flag, dir string }{{"--output=out", "out"}, {"-w", "in"}} {
				r := p.run("-q", "in", mode.flag).exits(0)
				if c.seal == "" {
					same(t, "the warnings with "+mode.flag, r.stderr, "")
				} else {
					r.exits(0, c.seal+": warning: its seal holds back 1 document;")
				}
				p.holds(mode.dir, want)
				p.run("verify", "-q", "old", mode.dir).exits(0)
			}
		})
	}
}

func TestASealOfTheOriginalsLeavesTheirCopiesFree(t *testing.T) {
	t.Parallel()
	for seal, text := range map[string]string{
		"inventory.csv": "May 2024/a.xml," + md5Hex(before) + "\n",
		"MD5SUMS":       md5Hex(before) + "  May 2024/a.xml\n",
	} {
		for _, input := range []string{"work", "work/a.xml"} {
			p := newPlace(t, tree{seal: text, "May 2024/a.xml": before, "work/a.xml": before})
			same(t, "the warnings beside "+seal, p.run("-qw", input).exits(0).stderr, "")
			p.holds(".", tree{seal: text, "May 2024/a.xml": before, "work/a.xml": after})
		}
	}
}

func TestAListInARareFormStaysTrue(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "b2sum", "shasum")
	for command, list := range map[string]string{
		"b2sum -l 160": "B2SUMS", "b2sum -l 192": "B2SUMS", "b2sum -l 224": "B2SUMS",
		"shasum -U -a 256": "SHASUMS", "shasum --tag -a 512224": "SHASUMS", "shasum -a 512256": "SHASUMS",
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			p := newPlace(t, tree{"in/a.xml": before})
			p.sh("cd in; " + command + " a.xml >" + list)
			r := p.run("-q", "in", "-o", "out").exits(0)
			same(t, list, p.read("out/"+list), p.sh("cd out; "+command+" a.xml"))
			if p.read("out/a.xml") != after {
				r.exits(0, list+": warning: its seal holds back 1 document;")
			}
		})
	}
}

func TestASealCountsAmongAnyNumberOfFiles(t *testing.T) {
	t.Parallel()
	for seal, text := range map[string]string{
		"sip.xml":   `<mets xmlns="http://www.loc.gov/METS/"><file CHECKSUM="` + md5Hex(before) + `"><FLocat href="7.xml"/></file></mets>`,
		"batch.csv": "7.xml," + md5Hex(before) + "\n",
	} {
		in, want := tree{seal: text}, tree{seal: text}
		for i := range 100 {
			in[fmt.Sprint(i, ".xml")], want[fmt.Sprint(i, ".xml")] = before, after
		}
		want["7.xml"] = before
		p := newPlace(t, in.under("in"))
		p.run("-q", "in", "-o", "out").exits(0, seal+": warning: its seal holds back 1 document;")
		p.holds("out", want)
		p.run("-q", "in", "-o", "forced", "--force", "sealed").exits(0)
		p.run("verify", "-q", "in", "forced").exits(1)
	}
}

func TestWhatARunSaysOfSeals(t *testing.T) {
	t.Parallel()
	files := tree{"listed.xml": before, "MD5SUMS": md5File("listed.xml", before)}
	for i := range 20 {
		name := fmt.Sprint(i, ".xml")
		files[name] = before
		files["inventory.csv"] += name + "," + md5Hex(before) + "\n"
	}
	p := newPlace(t, files.under("in"))
	cron := []string{"-q", "in", "-o", "out", "--delete", "--omit", ".*", "--state", "state"}
	same(t, "the first night", p.run(cron...).exits(0).stderr, heldLine("in/inventory.csv", 20))
	same(t, "the second night", p.run(cron...).exits(0).stderr, "")
	p.run("in", "-o", "loud").exits(0, "20 documents held back as sealed, which --force sealed rewrites", "1 checksum file")
	forced := p.run("-q", "in", "-o", "forced", "--force", "sealed").exits(0, "inventory.csv: warning", " 20 of ")
	same(t, "lines in "+forced.stderr, strings.Count(forced.stderr, "\n"), 1)
}

func TestAnIncludedFileIsADocumentWhateverItsName(t *testing.T) {
	t.Parallel()
	in, want := tree{}, tree{}
	for _, name := range []string{"summer", "assumptions", "hashimoto", "helmets", "shadow", "manifest"} {
		in[name+".txt"], want[name+".txt"] = before, after
	}
	p := newPlace(t, in)
	p.run("-qw", ".", "--include", "*.txt").exits(0)
	p.holds(".", want)
}

func TestATarWithoutSealsGoesThroughAPipe(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"notes":        "Exported 20240131\n",
		"filelist.csv": "a.xml,11250746\n",
		"b.xml":        "<article><title>SHA-1 and MD5 in practice</title></article>",
	} {
		r := newPlace(t, nil).fed(tree{"a.xml": before, name: text}.tar()).run("-q").exits(0)
		sameTree(t, untar(t, r.stdout), tree{"a.xml": after, name: text})
	}
}

func TestALateSidecarIsCheckedByDatesWithAState(t *testing.T) {
	t.Parallel()
	shard := gz("<PubmedArticleSet><PubmedArticle><MedlineCitation><PMID>7</PMID></MedlineCitation></PubmedArticle></PubmedArticleSet>")
	p := newPlace(t, tree{"in/a.xml.gz": shard})
	args := []string{"dates", "in", "--per-record", "-o", "tables/", "--state", "state"}
	p.run(args...).exits(0)
	p.run(args...).exits(0, "1 skipped")
	p.write(tree{"in/a.xml.gz.md5": md5File("a.xml.gz", "other")})
	p.run(args...).exits(2, "checksum mismatch")
	p.write(tree{"in/a.xml.gz.md5": md5File("a.xml.gz", shard)})
	p.run(args...).exits(0)
}

func TestATableOutsideTheTreeIsNotOpened(t *testing.T) {
	t.Parallel()
	for _, input := range []string{"in/a.xml", "in"} {
		p := newPlace(t, tree{"in/a.xml": before, "oa_file_list.csv": "in/a.xml," + md5Hex(before) + "\n"})
		r, opens := p.traced("-qw", input)
		r.exits(0)
		same(t, "the documents and tables that are opened for "+input, strings.Join(documentsAndTables(opens), " "), "in/a.xml")
		same(t, "a.xml", p.read("in/a.xml"), after)
	}
}

func TestAPMIDIsNoCRC(t *testing.T) {
	t.Parallel()
	doc, pmid := withNumericCRC(before)
	for _, table := range []string{"filelist.csv", "dates.csv", "inventory.csv"} {
		p := newPlace(t, tree{"d/a.xml": doc, table: "File,PMID\nd/a.xml,11250746\nd/b.xml," + pmid + "\n"})
		same(t, "the warnings beside "+table, p.run("-qw", ".").exits(0).stderr, "")
		same(t, "the article beside "+table, p.read("d/a.xml"), strings.Replace(doc, before, after, 1))
	}
}

func TestNamesWithOneStemCostNoMore(t *testing.T) {
	t.Parallel()
	cpu := func(stem string) time.Duration {
		files := tree{}
		for i := range 300 {
			name := fmt.Sprintf("in/%s%07d", stem, i)
			files[name+".xml"], files[name+".txt"] = before, strings.Repeat("The article again, without its markup.\n", 40)
		}
		c := newPlace(t, files).command(redate, "in", "-o", "out")
		c.wait().exits(0, "300 changed")
		return c.ProcessState.UserTime() // the system's time depends on the disk
	}
	if plain, dotted := cpu("pone"), cpu("journal.pone."); dotted > 3*plain+300*time.Millisecond {
		t.Errorf("300 articles take %v of CPU as journal.pone.N, and %v as poneN", dotted, plain)
	}
}
