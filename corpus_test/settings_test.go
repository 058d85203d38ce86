package corpus_test

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// inFolder returns the same place, working in a folder of it.
func (p *place) inFolder(name string) *place { return &place{p.T, p.path(name), p.env, p.stdin} }

const listopad = "<month>listopad</month>"

func TestProjectFileSearch(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		".redate.toml": `lang = "cs"`, "loose/a.xml": listopad, "bare/.git/HEAD": "", "bare/a.xml": listopad,
		"repo/.git": "gitdir: elsewhere", "repo/.redate.toml": `lang = "hr"`, "repo/x/y/a.xml": listopad,
		"repo/near/.redate.toml": `lang = "pl"`, "repo/near/z/a.xml": listopad,
	})
	p.inFolder("repo/x/y").run("a.xml").exits(0).prints("<month>10</month>")
	p.inFolder("repo/near/z").run("a.xml").exits(0).prints("<month>11</month>")
	p.inFolder("repo/x/y").run("a.xml", "--config=").exits(0).prints(listopad)
	p.inFolder("loose").run("a.xml").exits(0).prints(listopad)
	p.inFolder("bare").run("a.xml").exits(0).prints(listopad)
	p.inFolder("bare").run("../repo/x/y/a.xml").exits(0).prints(listopad)
	p.run("loose/a.xml").exits(0).prints("<month>11</month>")
}

func TestSettingsPrecedence(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": listopad, ".redate.toml": "lang = 'hr'\nignore = ['rewrite']", "job.toml": "in-place = true\nstate = 's'\nformat = 'json'"})
	p.with("REDATE_LANG=pl").run("a.xml").exits(0).prints("<month>11</month>")
	p.with("REDATE_LANG=pl").run("a.xml", "--lang", "hr").exits(0).prints("<month>10</month>")
	p.run("check", "a.xml").exits(0)
	p.run("check", "a.xml", "--ignore", "unknown").exits(1)
	p.run("a.xml", "--config", "job.toml", "-o", "b.xml").exits(0)
	p.with("REDATE_CONFIG=job.toml", "REDATE_OUTPUT=c.xml").run("a.xml", "--lang", "pl").exits(0)
	p.run("a.xml", "--config", "job.toml", "--in-place=false").exits(0).prints(listopad)
	same(t, "the format", p.run("check", "a.xml", "--config", "job.toml").exits(1).stdout[:1], "{")
	same(t, "the files", p.read("a.xml")+p.read("b.xml")+p.read("c.xml"), listopad+listopad+"<month>11</month>")
}

func TestPathsInASettingsFileAreRelativeToIt(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		".git/HEAD": "", ".redate.toml": "\ufeff# saved on Windows\r\nmap = 'etc/map.csv'\r\n", "in/a.xml": "<month>Augst</month>",
		"etc/map.csv": "Augst,8\n", "etc/job.toml": inUTF16("map = 'map.csv'\noutput = '../out/'\njobs = 1\n"),
	})
	p.inFolder("in").run("a.xml").exits(0).prints("<month>08</month>")
	p.run("in/a.xml", "--config", "etc/job.toml").exits(0)
	p.holds("out", tree{"a.xml": "<month>08</month>"})
}

func TestMistakesInASettingsFile(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, ".git/HEAD": ""})
	for line, phrase := range map[string]string{
		"keep_printed = true":     "did you mean keep-printed?",
		"colour-scheme = 1":       "unknown key",
		"output = 'elsewhere'":    "only rules and filters",
		"log = 'in/a.xml'":        "only rules and filters",
		"files-from = 'list'":     "only rules and filters",
		"s3-endpoint = 'nowhere'": "only rules and filters",
		"map = 'in'":              "not a regular file",
		"config = 'other'":        "cannot name another",
		"add-iso = 'yes'":         "true or false",
		"exclude = ['a', 1]":      "a list of texts",
		"exclude = '['":           "not a valid glob",
		"ignore = ['typo']":       "out-of-range",
		"lang = 'portuguese'":     "no month names",
		"lang = pt":               "",
		"strict = false":          "strict",
		"[redate]":                "no sections",
	} {
		p.write(tree{".redate.toml": "strict = true\n\n" + line + "\n"})
		p.run("-w", "in").exits(2, ".redate.toml: line 3: ", phrase)
	}
	p.run("-w", "in", "--config", "absent.toml").exits(2, "absent.toml")
	p.holds("in", tree{"a.xml": before})
}

func TestListsWorkAlikeEverywhere(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"drafts/a.xml": before, "pom.xml": before, "b.nxml": before, "c,d.jats": before}.under("in"))
	listed := func(r result) string {
		var names []string
		for line := range strings.Lines(r.stdout) {
			names = append(names, line[len("in/"):strings.Index(line, ":")])
		}
		return strings.Join(slices.Compact(names), " ")
	}
	for list, want := range map[string]string{
		"drafts,pom.xml":     "b.nxml c,d.jats",
		"drafts, *.nxml,":    "c,d.jats pom.xml",
		"*.{xml,nxml}":       "c,d.jats",
		"pom.xml,c[,]d.jats": "b.nxml drafts/a.xml",
		`drafts,c\,d.jats`:   "b.nxml pom.xml",
		"c,d.jats":           "b.nxml drafts/a.xml pom.xml",
		"c,*":                "b.nxml drafts/a.xml pom.xml",
	} {
		p.write(tree{"text.toml": "exclude = '" + list + "'", "array.toml": "exclude = ['nothing', '" + list + "']"})
		same(t, "the flag "+list, listed(p.run("check", "in", "--exclude", list)), want)
		same(t, "the variable "+list, listed(p.with("REDATE_EXCLUDE="+list).run("check", "in")), want)
		same(t, "the text "+list, listed(p.run("check", "in", "--config", "text.toml")), want)
		same(t, "the array "+list, listed(p.run("check", "in", "--config", "array.toml")), want)
	}
}

func TestAnEmptyPathChangesNothing(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "b.xml": before})
	p.run("-w", "in", "--log", "log").exits(0)
	for _, args := range [][]string{{"-w", "", "b.xml"}, {"-w", "b.xml", "--", ""}, {"undo", "--log", "log", ""}, {"check", ""}} {
		p.run(args...).exits(2, "a path is empty")
	}
	for _, root := range []string{"=in", "in=", "="} {
		p.run("undo", "--log", "log", "--root", root).exits(2, "OLD=NEW")
	}
	same(t, "the files", p.read("in/a.xml")+p.read("b.xml"), after+before)
}

func TestTyposChangeNothing(t *testing.T) {
	t.Parallel()
	files := tree{"d/a.xml": before}
	p := newPlace(t, files)
	for args, phrase := range map[string]string{
		"-w chek d":            "did you mean redate check?",
		"-w d cehck":           "did you mean redate check?",
		"-w Diff d":            "did you mean redate diff?",
		"-w chk d":             "did you mean redate check?",
		"-w validate d":        "did you mean redate check?",
		"dif d -o out":         "did you mean redate diff?",
		"undoo --log l":        "did you mean redate undo?",
		"chek --format json d": "did you mean redate check?",
		"-w --check d":         "did you mean redate check?",
		"-w d check":           "must come before the paths",
		"-qj 2 -w check d":     "not to 'redate check'",
		"-in-place d":          "did you mean --in-place?",
		"--in-plce d":          "did you mean --in-place?",
		"-output d/a.xml":      "did you mean --output?",
		"-w —keep-printed d":   "did you mean --keep-printed?",
		"-w keep-printed d":    "did you mean --keep-printed?",
		"-w --log --strict d":  "needs an argument: --log",
		"d -o":                 "needs an argument: -o",
	} {
		p.run(strings.Fields(args)...).exits(2, phrase)
	}
	p.holds(".", files)

	p.run("-qj", "2", "check", "d").exits(1)
	p.run("d", "-qo", "check").exits(0)
	p.run("-qo", "diff", "d").exits(0)
	p.run("d", "-ooutput").exits(0)
	same(t, "outputs named like commands and flags", p.read("check/a.xml")+p.read("diff/a.xml")+p.read("output/a.xml"), after+after+after)
	must(t, os.Mkdir(p.path("chek"), 0o777))
	p.run("-w", "chek", "data", "dif.xml", "d").exits(2, "data: no such file", "dif.xml: no such file")
	p.holds("d", tree{"a.xml": after})
}

func TestHelpGroupsTheFlags(t *testing.T) {
	t.Parallel()
	help := newPlace(t, nil).run("--help").exits(0).stdout
	for _, phrase := range []string{"Common flags:", "--output OUT", "Date rules:", "--keep-printed", "Filters:", "--exclude", "S3:"} {
		_, rest, found := strings.Cut(help, phrase)
		if !found {
			t.Fatalf("%s is missing or out of order", phrase)
		}
		help = rest
	}
}
