package corpus_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// patchesLikeARewrite applies the patch for the tree in/ with both tools.
func (p *place) patchesLikeARewrite(paths ...string) {
	p.Helper()
	testkit.NeedPrograms(p, "git", "patch")
	p.write(tree{"patch": p.run(append(append([]string{"diff", "--unified"}, everyOption...), paths...)...).exits(1).stdout})
	p.run(append(everyOption, "in", "-o", "want")...).exits(0)
	p.with("GIT_CONFIG_GLOBAL=" + os.DevNull).sh(`mkdir -p by-git/sub by-patch; cp -R in by-git/sub; cp -R in by-patch
		(cd by-git; git init -q; cd sub; git apply ../../patch); cd by-patch; patch -s -p1 < ../patch`)
	p.holds("by-git/sub/in", p.tree("want"))
	p.holds("by-patch/in", p.tree("want"))
}

func TestAPatchGivesTheBytesOfARewrite(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		"in/dot/a b.xml":    strings.ReplaceAll("<a>\n"+before+before+"</a>", "\n", "\r\n"),
		"in/absolute/é.xml": inUTF16(before),
		"in/linked/c.xml":   "<a>" + strings.Repeat("<p>text</p>", 300_000) + "<day>2</day><day>3</day></a>",
	})
	must(t, os.Symlink("in/linked", p.path("link")))
	p.patchesLikeARewrite("./in/dot/", p.path("in/absolute"), "link/c.xml")
}

func TestCorpusPatchGivesTheBytesOfARewrite(t *testing.T) {
	t.Parallel()
	all, some := articles(t), tree{}
	for batch := range slices.Chunk(all.names(), 8) {
		some[batch[0]] = all[batch[0]]
	}
	newPlace(t, some.under("in")).patchesLikeARewrite("in")
}

func TestAPatchSaysWhatItLeavesOut(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"gzip-by-content.xml": gz(before), "b.zip": tree{"b.xml": before}.zip()})
	p.run("diff", "--unified", ".").exits(1, "gzip-by-content.xml: warning: a patch cannot", "b.zip: warning: a patch cannot").prints("")
}

func TestEveryFormatForProgramsNamesWhatCouldNotBeRead(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"broken.xml": broken, "cut.xml.gz": gz(before)[:30], "set.zip": tree{"bad.xml": broken, "good.xml": before}.zip()})
	for _, format := range []string{"json", "csv", "sarif", "github"} {
		out := p.run("check", "--format", format, "broken.xml", "cut.xml.gz", "set.zip", "missing.xml").exits(2).stdout
		for _, name := range []string{"broken.xml", "cut.xml.gz", "bad.xml", "missing.xml"} {
			named := false
			for line := range strings.Lines(out) {
				named = named || strings.Contains(line, name) && strings.Contains(line, "unreadable")
			}
			same(t, format+" names "+name, named, true)
		}
	}
}

func TestSARIFIsOneDocumentInTheOrderOfTheInputs(t *testing.T) {
	t.Parallel()
	p := newPlace(t, mixedDump(3, 2000).under("in"))
	p.write(tree{"regular.xml": after})
	for path, code := range map[string]int{"in": 1, "regular.xml": 0} {
		out := p.run("check", "--format", "sarif", "-j", "4", path).exits(code).stdout
		p.run("check", "--format", "sarif", "-j", "1", path).prints(out)
		var log struct {
			Runs []struct{ Results []struct{ Fixes []struct{} } }
		}
		must(t, json.Unmarshal([]byte(out), &log))
		fixes := 0
		for _, result := range log.Runs[0].Results {
			fixes += len(result.Fixes)
		}
		text := p.run("check", path).stdout
		same(t, "results", len(log.Runs[0].Results), strings.Count(text, "\n"))
		same(t, "fixes", fixes, strings.Count(text, ": rewrite: "))
	}
}
