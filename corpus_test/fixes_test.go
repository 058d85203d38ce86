package corpus_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

// findingsSheet is the output of check --format csv, as a person edits it.
type findingsSheet [][]string

func (p *place) findingsSheet(args ...string) findingsSheet {
	p.Helper()
	out := p.run(append([]string{"check", "--format", "csv"}, args...)...).exits(1).stdout
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	must(p, err)
	return rows
}

// fill sets a column in every row, from the row's cell in another column.
func (s findingsSheet) fill(column, from string, value func(string) string) findingsSheet {
	for _, row := range s[1:] {
		row[slices.Index(s[0], column)] = value(row[slices.Index(s[0], from)])
	}
	return s
}

// saved returns the sheet as Excel saves it in much of Europe.
func (s findingsSheet) saved() string {
	var b strings.Builder
	w := csv.NewWriter(&b)
	w.Comma, w.UseCRLF = ';', true
	_ = w.WriteAll(s) // it writes to memory
	return "\ufeff" + b.String()
}

const (
	withFindings = `<article><date iso-8601-date="2003-05-02"><day>02</day><month>05</month><year>2004</year></date>
<date><day>00</day><month>Augst</month></date><month>=1+1</month></article>`
	withFixes = `<article><date iso-8601-date="2004-05-02"><day>02</day><month>05</month><year>2004</year></date>
<date><day>00</day><month>08</month></date><month>02</month></article>`
)

func deliveryOf(document string) tree {
	return tree{"a.xml": document, "b.xml.gz": gz(document), "c.tar.gz": gz(tree{"./m.xml": document}.tar()), "d.zip": tree{"in/m.xml": document}.zip()}
}

func decide(old string) string {
	return map[string]string{"2003-05-02": "2004-05-02", "00": "keep", "Augst": "8", "'=1+1": "February"}[old]
}

func TestASheetFixesThisDeliveryAndTheNext(t *testing.T) {
	t.Parallel()
	p := newPlace(t, deliveryOf(withFindings).under("first"))
	p.write(deliveryOf("\n\n" + withFindings).under("next"))
	sheet := p.findingsSheet("./first/").fill("fix", "old", decide)
	same(t, "rows", len(sheet), 1+4*4)
	sheet.fill("old", "old", strings.NewReplacer("2003-05-02", "02.05.2003", "00", "0").Replace)
	p.write(tree{"fixes.csv": sheet.saved()})

	r := p.run("-w", p.path("first"), "--fixes", "fixes.csv", "--log", "log").exits(0, `has turned the old value into the date "02.05.2003"`)
	same(t, "a row is unmatched", strings.Contains(r.stderr, "matches nothing"), false)
	sameTree(t, p.tree("first").documents(t), deliveryOf(withFixes).documents(t))
	same(t, "fixes in the log", strings.Count(p.read("log"), `"rule":"fix"`), 3*4)
	p.run("check", "first", "--fixes", "fixes.csv").exits(0, "line 2 matches nothing").prints("")
	p.run("undo", "--log", "log").exits(0)
	sameTree(t, p.tree("first").documents(t), deliveryOf(withFindings).documents(t))

	p.run("next", "-o", "out", "--fixes", "fixes.csv", "--state", "state").exits(0, "this run did not read")
	sameTree(t, p.tree("out").documents(t), p.tree("next").documents(t))
	empty := func(string) string { return "" }
	p.write(tree{"fixes.csv": sheet.fill("path", "path", empty).fill("member", "member", empty).saved()})
	p.run("next", "-o", "out", "--fixes", "fixes.csv", "--state", "state").exits(0)
	sameTree(t, p.tree("out").documents(t), deliveryOf("\n\n"+withFixes).documents(t))
}

func TestANewRowRedoesOnlyItsFile(t *testing.T) {
	t.Parallel()
	const header, row = "path,element,old,fix\n", ",month,Augst,8\n"
	p := newPlace(t, tree{"in/a.xml": "<month>Augst</month>", "in/b.xml": "<month>Augst</month>", "fixes.csv": header + "in/a.xml" + row})
	args := []string{"in", "-o", "out", "--fixes", "fixes.csv", "--state", "state", "--summary", "summary"}
	p.run(args...).exits(0)
	p.write(tree{"fixes.csv": header + "in/b.xml" + row + "in/a.xml" + row})
	r := p.run(args...).exits(0)
	p.holds("out", tree{"a.xml": "<month>08</month>", "b.xml": "<month>08</month>"})
	same(t, "one file is skipped", strings.Contains(p.read("summary"), `"skipped": 1`), true)
	same(t, "its row is unmatched", strings.Contains(r.stderr, "matches nothing"), false)
}

func TestABadSheetChangesNothing(t *testing.T) {
	t.Parallel()
	files := tree{"a.xml": before + "<month>Augst</month>"}
	p := newPlace(t, files.under("in"))
	for fix, phrase := range map[string]string{"13": "not valid", "8</month><x>": "not valid", "8-Jan": "into the date", "8\n,month,Augst,9": "contradicts"} {
		p.write(tree{"fixes.csv": "path,element,old,fix\n,month,Augst," + fix + "\n"})
		p.run("-w", "in", "--fixes", "fixes.csv").exits(2, "fixes.csv", "line 2", phrase)
		p.holds("in", files)
	}
}

func TestCorpusGoesGreenByASheetAlone(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"jats.tar.gz": corpus(t)["jats.tar.gz"]})
	sheet := p.findingsSheet("jats.tar.gz")
	same(t, "findings", len(sheet)-1, 8)
	sheet.fill("fix", "old", func(old string) string {
		if month, isPlaceholder := strings.CutSuffix(old, "-00"); isPlaceholder {
			return month
		}
		return "keep"
	})
	p.write(tree{"fixes.csv": sheet.saved()})
	r := p.run("check", "--ignore", "rewrite", "--fixes", "fixes.csv", "jats.tar.gz").exits(0, "2 fix")
	r.prints("")
	same(t, "a row is unmatched", strings.Contains(r.stderr, "matches nothing"), false)
}
