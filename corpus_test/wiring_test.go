package corpus_test

import (
	"strings"
	"testing"
)

const tableHeader = "path,member,line,column,"

func TestACommandsNameIsAlwaysTheCommand(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"dates/a.xml": before, "merge": before, "b.xml": before})
	p.run("merge").exits(2, "name the summaries")
	p.run("./merge").exits(0).prints(after)
	p.run("-qo", "both", "--", "merge", "dates").exits(0)
	same(t, "the mirror", p.read("both/a.xml")+p.read("both/merge"), after+after)

	p.run("dates", "dates", "-o", "t.CSV").exits(0)
	p.with("REDATE_IN_PLACE=1").run("dates", "b.xml", "-o", "t.tsv").exits(0)
	tabs := strings.ReplaceAll(strings.ReplaceAll(p.read("t.tsv"), ",", ""), "\t", ",")
	for _, table := range []string{p.run("dates", "b.xml").exits(0).stdout, p.fed(before).run("dates").exits(0).stdout, p.read("t.CSV"), tabs} {
		if !strings.HasPrefix(table, tableHeader) || strings.Count(table, "\n") != 2 {
			t.Errorf("no table of one date: %q", table)
		}
	}
	p.run("merge", "b.xml").exits(2, "b.xml").prints("")
	p.run("-w", "dates").exits(2, "not to 'redate dates'")
	p.run("-w", "./dates").exits(0)
	same(t, "the inputs", p.read("dates/a.xml")+p.read("b.xml"), after+before)
}

func TestWhereTheTableGoes(t *testing.T) {
	t.Parallel()
	files := tree{"in/a.xml": before, "in/b.xml": before + "<a></b>", "in/c.xml": "<year>20155</year>"}
	p := newPlace(t, files)
	p.run("dates", "in/a.xml", "-o", "t.csv.gz").exits(2, "does not compress")
	p.run("dates", "in", "-o", "in/a.xml").exits(2, "would be overwritten")
	p.run("dates", "in", "-o", "in").exits(2, "input")
	table := p.with("REDATE_OUTPUT=mirror", "REDATE_FORMAT=sarif", "REDATE_STRICT=1").run("dates", "--audit", "in/c.xml").exits(0).stdout
	same(t, "with a rewrite's settings", strings.HasPrefix(table, tableHeader), true)
	p.holds(".", files)

	p.with("REDATE_FORMAT=csv").run("dates", "in", "-o", "t.jsonl").exits(2, "in/b.xml:2:")
	rows := p.read("t.jsonl")
	if !strings.HasPrefix(rows, `{"path":"in/a.xml"`) || strings.Contains(rows, "b.xml") {
		t.Errorf("the rows beside a damaged document: %s", rows)
	}
}

func TestUnreadInputsAreNamedForPrograms(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/set.tar": tree{"member.xml": broken}.tar(), "in/cut.xml.gz": gz(before)[:30]})
	listed := p.run("check", "in", "absent.xml", "--format", "json", "--summary", "s.json", "--report", "r.html").exits(2).stdout
	for what, text := range map[string]string{"listing": listed, "summary": p.read("s.json"), "report": p.read("r.html")} {
		for _, name := range []string{"member.xml", "cut.xml.gz", "absent.xml"} {
			if !strings.Contains(text, name) {
				t.Errorf("the %s does not name %s", what, name)
			}
		}
	}
	same(t, "changes in what could not be read", strings.Contains(listed, `"rewrite"`), false)
}

func TestChangesOnStdoutAreLoggedDespiteAFault(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": broken})
	p.run("a.xml", "--log", "stream").exits(2, "1 change")
	p.run("a.xml", "--log", "file", "-o", "b.xml").exits(2, "0 changes")
	same(t, "changes in the stream's log", strings.Count(p.read("stream"), `"type":"change"`), 1)
	same(t, "the file's log", p.read("file"), "")
}

func TestDryRunLeavesNoRecord(t *testing.T) {
	t.Parallel()
	files := tree{"in/a.xml": before}
	p := newPlace(t, files)
	records := strings.Fields("-q --dry-run --log l --state s --summary s.json --report r.html --metrics m")
	p.run(append(records, "-w", "in")...).exits(0).prints("would replace " + p.path("in/a.xml") + "\n")
	p.run(append(records, "in", "-o", "out")...).exits(0).prints("would write " + p.path("out/a.xml") + "\n")
	p.holds(".", files)
}

func TestSummaryOfARunThatCannotStart(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, ".redate.toml": "add-iso = true", "state": "no state at all"})
	for _, flag := range []string{"--state=state", "--map=absent", "--fixes=absent", "--files-from=absent"} {
		p.run("-w", "a.xml", "--summary", "s.json").exits(0, ".redate.toml")
		p.run("-w", "a.xml", "--summary", "s.json", flag).exits(2)
		if summary := p.read("s.json"); !strings.Contains(summary, `"exit_code": 2`) || !strings.Contains(summary, ".redate.toml") {
			t.Errorf("the summary after %s: %s", flag, summary)
		}
	}
}

func TestALateSignatureCanBeAccepted(t *testing.T) {
	t.Parallel()
	signed := "<a>" + before + strings.Repeat("<p>text</p>", 300_000) + `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></a>`
	p := newPlace(t, tree{"a.xml": signed, "fixes.csv": "element,old,fix\nSignature,,keep\n"})
	p.run("check", "a.xml").exits(1, "0 changes", "1 signed")
	p.run("check", "a.xml", "--fixes", "fixes.csv").exits(0, "0 findings").prints("")
	p.run("dates", "a.xml").exits(0, "1 date in 1 document")
}
