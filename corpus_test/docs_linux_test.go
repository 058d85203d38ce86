package corpus_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// codeBlocks returns the fenced blocks of one language in a page.
func codeBlocks(t *testing.T, page, language string) []string {
	text, err := os.ReadFile("../" + page)
	must(t, err)
	return blocksIn(t, page, string(text), language)
}

func blocksIn(t *testing.T, page, text, language string) (blocks []string) {
	for _, m := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(text, -1) {
		blocks = append(blocks, m[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("%s has no %s block", page, language)
	}
	return blocks
}

func withSampleDump(t *testing.T) *place {
	p := newPlace(t, nil)
	must(t, os.CopyFS(p.path("dump"), os.DirFS("testdata/dump")))
	return p
}

func TestLocalCommandsInTheDocs(t *testing.T) {
	t.Parallel()
	for _, page := range []string{"README.md", "docs/inputs.md", "docs/undo.md", "docs/cluster.md"} {
		ran := 0
		for _, block := range codeBlocks(t, page, "sh") {
			if strings.Contains(block, "dump/") && !strings.Contains(block, "s3://") {
				// check and diff exit 1, as the sample has something to show.
				withSampleDump(t).sh(regexp.MustCompile(`(?m)^(redate (?:check|diff) [^#]*)#.*`).ReplaceAllString(block, "$1 && exit 3 || [ $$? = 1 ]"))
				ran++
			}
		}
		if ran == 0 {
			t.Errorf("no command of %s was run", page)
		}
	}
}

func TestCrontabLineAndSystemdUnits(t *testing.T) {
	t.Parallel()
	hold := func(t *testing.T, job func(p *place, here *strings.Replacer) string) {
		p := withSampleDump(t)
		old := p.tree("dump").documents(t)
		command := job(p, strings.NewReplacer("/srv/archive", p.path("dump"), "/var/lib/redate", p.dir, "/usr/bin/redate", redate))
		p.command("sh", "-c", command).wait().exits(0)
		p.run("check", "dump", "--ignore", "unknown,placeholder,printed").exits(0)
		p.with("REDATE_SUMMARY=summary").command("sh", "-c", command).wait().exits(0)
		same(t, "the second night skips everything", strings.Contains(p.read("summary"), `"skipped": 3`), true)
		p.run("undo", "--log", "changes.jsonl").exits(0)
		same(t, "the article after undo", p.read("dump/articles/tides.xml"), old["articles/tides.xml"])
	}
	t.Run("cron", func(t *testing.T) {
		hold(t, func(_ *place, here *strings.Replacer) string {
			return here.Replace(strings.SplitN(codeBlocks(t, "docs/cron.md", "crontab")[0], " ", 6)[5])
		})
	})
	t.Run("systemd", func(t *testing.T) {
		testkit.NeedPrograms(t, "systemd-analyze")
		hold(t, func(p *place, here *strings.Replacer) string {
			units := codeBlocks(t, "docs/cron.md", "ini")
			p.write(tree{"redate.service": here.Replace(units[0]), "redate.timer": units[1]})
			same(t, "complaints", p.sh("systemd-analyze verify ./redate.service ./redate.timer 2>&1"), "")
			return regexp.MustCompile(`ExecStart=(.*)`).FindStringSubmatch(p.read("redate.service"))[1]
		})
	})
}

// anchorsOf returns the anchors that GitHub gives a page's headings.
func anchorsOf(page string) (anchors []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.+)$`).FindAllStringSubmatch(page, -1) {
		anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return anchors
}

func TestLinksInTheDocs(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob("../docs/*.md")
	must(t, err)
	for _, page := range append(pages, "../README.md") {
		text, err := os.ReadFile(page)
		must(t, err)
		for _, m := range regexp.MustCompile(`\]\(([^):#]+)(?:#([^)]+))?\)`).FindAllStringSubmatch(string(text), -1) {
			target, err := os.ReadFile(filepath.Join(filepath.Dir(page), m[1]))
			if err != nil || m[2] != "" && !slices.Contains(anchorsOf(string(target)), m[2]) {
				t.Errorf("%s: the link %s leads nowhere", page, m[0])
			}
		}
	}
}
