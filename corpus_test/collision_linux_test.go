package corpus_test

import (
	"fmt"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestTheSecondInputForOneOutputFails(t *testing.T) {
	t.Parallel()
	const first, second = "<a>first</a>", "<a>second</a>"
	for name, c := range map[string]struct {
		files  tree
		failed string
	}{
		"last in its directory": {tree{"d/a.xml": first, "d/a.xml.zst": second, "e/z.xml": before}, "d/a.xml.zst"},
		"in a directory that sorts between a shard and its sidecar": {
			tree{"b.xml": before, "b.xml.d/a.xml": first, "b.xml.d/a.xml.zst": second, "b.xml.e/z.xml": before}, "b.xml.d/a.xml.zst"},
		"a list with the name of a sidecar": {
			tree{"d/a.xml": first, "d/a.xml.md5": md5File("a.xml", first), "d/a.xml.gz.md5": md5File("other", ""), "e/z.xml": before}, "d/a.xml.gz.md5"},
	} {
		p := newPlace(t, c.files.under("in"))
		p.run("in", "-o", "out", "--compress", "gzip").exits(2, "in/"+c.failed+": its output", "earlier input")
		dir := "out/" + path.Dir(c.failed)
		same(t, name, gunzip(t, p.read(dir+"/a.xml.gz")), first)
		p.sh("cd " + dir + "; [ ! -e a.xml.gz.md5 ] || md5sum -c a.xml.gz.md5")
	}
}

func TestAListThatIsGivenTwiceIsCopiedOnceWithItsNewSums(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "in/MD5SUMS": md5File("a.xml", before)})
	p.run("in", "in/MD5SUMS", "-o", "out").exits(0)
	p.holds("out", tree{"a.xml": after, "MD5SUMS": md5File("a.xml", after)})
}

// Each file and link of a random tree has a mark of its own, which must be in the mirror unless an error names the input.
func TestEachInputHasItsOwnOutputOrIsNamed(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	dirs := []string{"", "d/", "d/s/", "d-2/", "a.xml.d/", "a.xml.d/x/", "a.xml.d/y/", "z/"}
	bases := []string{"a.xml", "a.xml.gz", "a.xml.zst", "a.xml.xz", "z.xml", "z.xml.gz", "z.xml.zst"}
	collisions := 0
	for seed := range 100 {
		r, p := testkit.Seeded(seed), newPlace(t, nil)
		marks := tree{}
		for i := range 20 {
			marks[[]string{"in/", "in/", "more/"}[r.IntN(3)]+dirs[r.IntN(len(dirs))]+bases[r.IntN(len(bases))]] = fmt.Sprintf("<mark%d/>", i)
		}
		for _, name := range marks.names() {
			p.write(tree{name: marks[name]})
			if r.IntN(6) == 0 {
				must(t, os.Remove(p.path(name)))
				must(t, os.Symlink(marks[name], p.path(name)))
			}
		}
		roots := [][]string{{"in"}, {"in"}, {"more", "in"}}[r.IntN(3)]
		ran := p.run(append([]string{"-o", "out", "--compress", []string{"gzip", "none"}[r.IntN(2)]}, roots...)...)
		mirrored := p.sh("find out -type l -printf %l -o -type f -exec gzip -dcf {} +")
		for name, mark := range marks {
			isInput := strings.HasPrefix(name, "in/") || len(roots) > 1
			isNamed := strings.Contains(ran.stderr, "redate: "+name+": ")
			if isInput && strings.Contains(mirrored, mark) == isNamed {
				t.Fatalf("seed %d: %s: %s is named: %v\n%s\n%s", seed, ran.command, name, isNamed, ran.stderr, p.sh("find . -ls"))
			}
		}
		collisions += strings.Count(ran.stderr, "earlier input")
	}
	if collisions < 100 {
		t.Errorf("only %d inputs met another", collisions)
	}
}
