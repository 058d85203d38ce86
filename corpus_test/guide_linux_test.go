package corpus_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

// guide returns the fenced blocks of one language under a heading of docs/guide.md.
func guide(t *testing.T, heading, language string) []string {
	text, err := os.ReadFile("../docs/guide.md")
	must(t, err)
	_, section, _ := strings.Cut(string(text), "\n## "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n## ")
	return blocksIn(t, heading, section, language)
}

// pubmedScript is the guide's, for a publisher and a directory in p.
func pubmedScript(p *place) string {
	here := strings.NewReplacer("rsync://mirror.example.org/pubmed/", p.path("publisher")+"/", "/srv/redate", p.dir)
	return here.Replace(guide(p.T, "PubMed each night", "bash")[0])
}

func TestGuideToPMC(t *testing.T) {
	t.Parallel()
	const heading = "PMC from its bucket"
	article := func(id, year int) string {
		return fmt.Sprintf(`<article><front><article-meta><article-id pub-id-type="pmc">%d</article-id><pub-date><month>May</month><year>%d</year></pub-date></article-meta></front>`+
			`<sub-article><front-stub><article-id pub-id-type="pmc">9%[1]d</article-id><pub-date><year>1999</year></pub-date></front-stub></sub-article></article>`, id, year)
	}
	m := startS3Mock(t, looseFolders(3, article(100, 2003)).under("pmc-oa-opendata"))
	p, night := m.place(t, nil), guide(t, heading, "sh")[0]
	p.sh(night)
	same(t, "the first night", m.objectRequests(), "map[GET:3]")
	m.mu.Lock()
	delete(m.objects, "pmc-oa-opendata/PMC100.1/PMC100.1.xml")
	m.mu.Unlock()
	m.put("pmc-oa-opendata/PMC101.1/PMC101.1.xml", article(101, 2004), nil)
	p.sh(night)
	same(t, "the second night", m.objectRequests(), "map[GET:1]")
	same(t, "the copy", strings.Join(p.tree("pmc").names(), " "), "PMC101.1/PMC101.1.xml PMC102.1/PMC102.1.xml")
	same(t, "the changed article", p.read("pmc/PMC101.1/PMC101.1.xml"), strings.Replace(article(101, 2004), "May", "05", 1))
	same(t, "articles by year", p.duckdb(guide(t, heading, "sql")[0]), "2003,1\n2004,1\n")
}

func TestGuideToADelivery(t *testing.T) {
	t.Parallel()
	const misspelt = "<article><pub-date><day>2</day><month>Augst</month><year>2003</year></pub-date></article>"
	p, steps := withSampleDump(t), guide(t, "A delivery and its receipt", "sh")
	p.write(tree{"dump/articles/odd.xml": misspelt})
	p.sh("mv dump delivery; (cd delivery; md5sum articles/* >MD5SUMS)\n" + steps[0])
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(p.read("fixes.csv"), "\ufeff"))).ReadAll()
	must(t, err)
	for _, row := range rows {
		if slices.Contains(row, "Augst") {
			row[slices.Index(rows[0], "fix")] = "August"
		}
	}
	var sheet strings.Builder
	must(t, csv.NewWriter(&sheet).WriteAll(rows))
	p.write(tree{"fixes.csv": sheet.String()})

	p.sh(steps[1] + "cd regular; md5sum --quiet -c MD5SUMS")
	same(t, "the fixed article", p.read("regular/articles/odd.xml"), strings.NewReplacer("Augst", "08", ">2<", ">02<").Replace(misspelt))
	same(t, "the proofs in the receipt", strings.Count(p.read("receipt.jsonl"), `"verdict":"proved"`) >= 4, true)

	inPlace, undo, _ := strings.Cut(steps[2], "\n")
	p.sh(inPlace + "\ndiff -r delivery regular\n" + undo + "cd delivery; md5sum --quiet -c MD5SUMS")
	same(t, "the article after undo", p.read("delivery/articles/odd.xml"), misspelt)
}

func TestGuideToAVocabulary(t *testing.T) {
	t.Parallel()
	const heading = "Your own vocabulary"
	item := guide(t, heading, "xml")
	p := newPlace(t, tree{"catalog/a.xml": item[0], ".redate.toml": guide(t, heading, "toml")[0]})
	p.sh("unset REDATE_CONFIG\n" + guide(t, heading, "sh")[0])
	same(t, "the item", p.read("regular/a.xml"), item[1])
	same(t, "the table's days", p.sh("cut -d, -f13 dates.csv | xargs"), "start 2003-05-02 2002-11-07 2003-05-02\n")
}
