package corpus_test

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
)

func TestChecksumFilesKeepTheirForm(t *testing.T) {
	t.Parallel()
	for _, form := range []string{"MD5(%s)= %x\n", "MD5 (%s) = %X\r\n", "%[2]x  %[1]s\n", "%[2]x *./%[1]s", "%[2]x\n",
		strings.Repeat("0", 32) + "  other.gz\n%[2]x  %[1]s\n"} {
		sums := func(name, shard string) tree {
			return tree{
				name: shard, name + "-between": "", name + ".md5": fmt.Sprintf(form, name, md5.Sum([]byte(shard))),
				name + ".sha256": fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(shard)), name),
			}
		}
		p := newPlace(t, sums("a.xml.gz", gz(before)).under("in"))
		p.sh("redate -q in -o out; redate -q in/* -o named; redate -q in -o plain --compress none; redate -qw in")
		same(t, "the shard", gunzip(t, p.read("in/a.xml.gz")), after)
		for _, dir := range []string{"in", "out"} {
			p.holds(dir, sums("a.xml.gz", p.read("in/a.xml.gz")))
		}
		same(t, "with every file named", p.read("named/a.xml.gz.md5"), p.read("in/a.xml.gz.md5"))
		same(t, "under a new name", p.read("plain/a.xml.md5"), sums("a.xml", after)["a.xml.md5"])
	}
}

func TestChecksumMismatchRefusesTheShard(t *testing.T) {
	t.Parallel()
	for text, cause := range map[string]string{md5File("a.xml.gz", "other"): "checksum mismatch", "<html>404</html>": "a.xml.gz.md5: it has no line"} {
		files := tree{"in/a.xml.gz": gz(before), "in/a.xml.gz.md5": text}
		p := newPlace(t, files)
		for _, args := range []string{"-w in", "in -o out", "check in", "in/a.xml.gz"} {
			p.run(strings.Fields(args)...).exits(2, cause).prints("")
		}
		p.holds(".", files)
	}
}

func TestUndoMakesAForcedSidecarTrueAgain(t *testing.T) {
	t.Parallel()
	files := tree{"a.xml": before, "a.xml.md5": fmt.Sprintf("a.xml: % X\n", md5.Sum([]byte(before)))}
	p := newPlace(t, files.under("in"))
	p.run("-qw", "in", "--force", "sealed", "--log", "log").exits(0, "a.xml.md5: warning")
	same(t, "the forced file", p.read("in/a.xml"), after)
	p.run("undo", "-q", "--log", "log").exits(0)
	p.holds("in", files)
}
