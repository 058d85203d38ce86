package corpus_test

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestVerifyProvesARewriteAndNothingElse(t *testing.T) {
	t.Parallel()
	inner := tree{"a.xml": before, "MD5SUMS": md5File("a.xml", before)}
	files := tree{"a.xml": before, "a.xml.md5": md5File("a.xml", before), "b.xml.gz": gz(before), "set.tar": inner.tar(), "set.zip": inner.zip(), "note.txt": before}
	p := newPlace(t, files.under("in"))
	p.run("-q", "in", "-o", "out").exits(0)
	p.run("-q", "in", "-o", "zstd", "--compress", "zstd").exits(0)
	p.run("verify", "--strict", "in", "zstd").exits(0, "5 proved, 1 same")
	p.run("verify", "in", "out", "--receipt", "receipt").exits(0)
	line := fmt.Sprintf(`{"path":"a.xml","before":"%x","after":"%x","changes":2,"verdict":"proved"}`, sha256.Sum256([]byte(before)), sha256.Sum256([]byte(after)))
	same(t, "the receipt", strings.Split(p.read("receipt"), "\n")[0], line)
	p.run("verify", "in", "out", "--receipt", "out/note.txt").exits(2, "put it elsewhere")

	good := p.tree("out")
	for said, bent := range map[string]tree{
		"note.txt:1:1: changed":      {"note.txt": after},
		"b.xml.gz:1:":                {"b.xml.gz": gz(strings.Replace(after, "05", "06", 1))},
		"a.xml.md5:1:1: seal":        {"a.xml.md5": files["a.xml.md5"]},
		"set.zip:MD5SUMS:1:1: seal":  {"set.zip": tree{"a.xml": after, "MD5SUMS": inner["MD5SUMS"]}.zip()},
		"set.tar:a.xml:1:1: missing": {"set.tar": tree{"MD5SUMS": inner["MD5SUMS"]}.tar()},
		"new:1:1: extra":             {"new": ""},
	} {
		q := newPlace(t, good)
		q.write(bent)
		same(t, said, strings.Contains(q.run("verify", "--strict", p.path("in"), ".").exits(1).stdout, said), true)
	}
	p.write(tree{"out/b.xml.gz": good["b.xml.gz"][:30]})
	p.run("verify", "in", "out").exits(2, "b.xml.gz", "unexpected EOF")

	p.run("-qw", "in", "--backup-dir", "kept").exits(0)
	p.run("verify", "kept", "in").exits(0, "1 extra")
}

func TestVerifyTakesNamedParts(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": `<r><d y="(2003)"><m>May</m><dd>2</dd></d><on>2 May 2003</on></r>`, "b.xml": "<date><year>2003 </year></date>"}.under("in"))
	flags := []string{"--month-in=d/m", "--day-in=dd", "--year-in=@y", "--date-in=on"}
	p.run(append(flags, "-q", "--all-rules", "in", "-o", "out")...).exits(0)
	p.run(append([]string{"verify", "in", "out"}, flags...)...).exits(0, "2 proved")
	for i := range flags {
		p.run(slices.Concat([]string{"verify", "in", "out"}, flags[:i], flags[i+1:])...).exits(1, "1 proved", "1 different")
	}
}

func TestVerifyInS3(t *testing.T) {
	t.Parallel()
	files := tree{"d/a.xml": before, "MD5SUMS": md5File("d/a.xml", before), "set.zip": tree{"a.xml": before}.zip()}
	m := startS3Mock(t, files.under("b/in"))
	p := m.place(t, files.under("in"))
	p.run("-q", "s3://b/in/", "-o", "s3://b/out/").exits(0)
	p.run("verify", "--strict", "s3://b/in/", "s3://b/out/").exits(0, "3 proved")
	p.run("verify", "--strict", "in", "s3://b/out").exits(0, "3 proved")
	m.put("b/out/d/a.xml", before, nil)
	same(t, "the false line", strings.Contains(p.run("verify", "s3://b/in/", "s3://b/out/").exits(1).stdout, "MD5SUMS:1:1: seal"), true)
}

func TestCorpusIsVerifiedWithFixesAndAMap(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	p := newPlace(t, corpus(t).under("in"))
	sheet := p.findingsSheet("in", "--audit", "--ignore=rewrite").fill("fix", "element", func(element string) string {
		return cmp.Or(map[string]string{"day": "remove", "month": "August", "season": "Spring", "year": "2003"}[strings.ToLower(element)], "keep")
	})
	p.write(tree{"fixes.csv": sheet.saved(), "map.csv": "spelling,month\nAugst,8\n", "in/typo.xml": "<a><month>Augst</month></a>"})
	p.run("in", "-o", "out", "--audit", "--add-iso", "--add-number", "--drop-placeholders", "--fixes=fixes.csv", "--map=map.csv").exits(0)
	p.run("verify", "--strict", "in", "out", "--fixes=fixes.csv", "--map=map.csv").exits(0)
	p.run("verify", "in", "out", "--map=map.csv").exits(1, "different")
	p.run("verify", "in", "out", "--fixes=fixes.csv").exits(1, "1 different")
}

func TestCorpusIsVerifiedUnderEachOption(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	p := newPlace(t, corpus(t).under("in"))
	options := []string{"--add-iso", "--split-medline", "--drop-placeholders", "--tidy-seasons", "--add-number", "--recover", "--all-rules", "--force=printed,foreign", "--compress=zstd"}
	for _, flags := range append(options, "", "--keep-printed --keep-ranges", strings.Join(options, " ")) {
		must(t, os.RemoveAll(p.path("out")))
		p.run(append(strings.Fields(flags), "in", "-o", "out", "--lang=pt", "--date-order=dmy")...).exits(0)
		verdicts := "Files: 3 proved, 1 same;" // the Crossref files have nothing to change
		if strings.Contains(flags, "--compress") {
			verdicts = "Files: 4 proved;"
		}
		p.run("verify", "--strict", "in", "out", "--lang=pt", "--date-order=dmy").exits(0, verdicts)
	}
}
