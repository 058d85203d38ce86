package corpus_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// duckdb returns the result of a query as CSV without a header. It fetches no extension.
func (p *place) duckdb(query string) string {
	p.Helper()
	testkit.NeedPrograms(p, "duckdb")
	return p.command("duckdb", "-init", "/dev/null", "-csv", "-noheader", "-nullvalue", "NULL",
		"-c", "SET autoinstall_known_extensions = false; "+query).wait().exits(0).stdout
}

const medlineRecord = `<PubmedArticle><MedlineCitation><PMID>%d</PMID><Article><Journal><JournalIssue>
<PubDate><MedlineDate>%s</MedlineDate></PubDate></JournalIssue></Journal></Article></MedlineCitation></PubmedArticle>`

func TestEachTableLoadsIntoDuckDB(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		"a.xml.gz":    gz(fmt.Sprintf(medlineRecord, 12, "1908 Jul-Aug")),
		"b.tar":       tree{"broken.xml": before + broken, "caf\xe9.xml": `<mixed-citation><year>=1+"1", 2</year></mixed-citation>`}.tar(),
		"c\xff.xml":   `<pub-date pub-type="epub"><day>2</day><month>März</month><year>2003</year></pub-date>`,
		"no-date.xml": "<a/>",
	}.under("in"))
	const rows = `in/a.xml.gz,NULL,12,NULL,false,1908 Jul-Aug,1908,1908-07,1908-08,1908-07-01,1908-08-31,NULL
in/b.tar,caf\xe9.xml,NULL,NULL,true,"%s=1+""1"", 2",NULL,NULL,NULL,NULL,NULL,unknown
in/c\xff.xml,NULL,NULL,epub,false,"2 März 2003",2003,2003-03-02,2003-03-02,2003-03-02,2003-03-02,NULL
`
	for name, guard := range map[string]string{"d.csv": "'", "d.jsonl": "", "d.parquet": ""} {
		p.run("dates", "in", "-o", name).exits(2, "broken.xml")
		same(t, name, p.duckdb(`SELECT * EXCLUDE (line, "column", pmcid, doi, element, scope, role, medium, journal, issn) FROM '`+name+`'`), fmt.Sprintf(rows, guard))
		p.run("dates", "in/no-date.xml", "-o", name).exits(0)
		same(t, "rows in an empty "+name, p.duckdb("SELECT count(*) FROM '"+name+"'"), "0\n")
	}
	same(t, "the types", p.duckdb("SELECT string_agg(column_name || ' ' || column_type, ';') FROM (DESCRIBE 'd.parquet')"),
		"path VARCHAR;member VARCHAR;line BIGINT;column BIGINT;pmid VARCHAR;pmcid VARCHAR;doi VARCHAR;element VARCHAR;type VARCHAR;"+
			"in_citation BOOLEAN;text VARCHAR;year INTEGER;start VARCHAR;end VARCHAR;first_day DATE;last_day DATE;problem VARCHAR;"+
			"scope VARCHAR;role VARCHAR;medium VARCHAR;journal VARCHAR;issn VARCHAR\n")
}

func TestDuckDBReadsALateComma(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": strings.Repeat("<date>May 2003</date>", 25_000) + `<string-date>"May" 2, 2003</string-date>`})
	p.run("dates", "a.xml", "-o", "d.csv").exits(0)
	same(t, "rows", p.duckdb(`SELECT count(*), count(*) FILTER (text = '"May" 2, 2003') FROM 'd.csv'`), "25001,1\n")
}

func TestTablesDoNotDependOnJobs(t *testing.T) {
	t.Parallel()
	files := tree{}
	for i := range 12 {
		files[fmt.Sprintf("in/%02d.xml", i)] = strings.Repeat(fmt.Sprintf(medlineRecord, i+1, "2008 Jul-Aug"), 1+i%3*2000)
	}
	p := newPlace(t, files)
	for _, format := range []string{"csv", "parquet"} {
		p.run("dates", "in", "--format", format, "-j4").exits(0).prints(p.run("dates", "in", "--format", format, "-j1").exits(0).stdout)
	}
}

// pubmedRecord has a version, a journal, and the days in March 2020 on which it was received and accepted.
func pubmedRecord(pmid, version int, journal, published string, received, accepted int) string {
	const step = `<PubMedPubDate PubStatus="%s"><Year>2020</Year><Month>3</Month><Day>%d</Day></PubMedPubDate>`
	return fmt.Sprintf(`<PubmedArticle><MedlineCitation><PMID Version="%d">%d</PMID><Article PubModel="Print"><Journal><JournalIssue>
<PubDate><MedlineDate>%s</MedlineDate></PubDate></JournalIssue><Title>%s</Title></Journal></Article></MedlineCitation>
<PubmedData><History>`+step+step+`</History></PubmedData></PubmedArticle>`, version, pmid, published, journal, "received", received, "accepted", accepted)
}

func pubmedFile(records ...string) string {
	return gz("<PubmedArticleSet>" + strings.Join(records, "\n") + "</PubmedArticleSet>")
}

func TestQueriesInTheDocs(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		"dump/a.xml.gz": pubmedFile(pubmedRecord(1, 1, "A", "2008 Jul-Aug", 1, 3), pubmedRecord(2, 1, "A", "2008 Dec-2009 Jan", 1, 11), pubmedRecord(3, 1, "B", "2009", 4, 5)),
		"dump/b.xml": `<article article-type="retraction"><front><article-meta><pub-date><year>2004</year></pub-date><pub-date><month>5</month><year>2003</year></pub-date>
<history><date date-type="received"><year>2002</year></date><date date-type="accepted"><year>2003</year></date></history>
</article-meta></front><back><element-citation><year>in press</year></element-citation></back>
<sub-article article-type="referee-report"><front-stub><article-id pub-id-type="doi">10.1/r</article-id></front-stub></sub-article></article>`,
	})
	p.sh(codeBlocks(t, "docs/dates.md", "sh")[0] + "redate dates dump/ >dates.csv")
	queries := codeBlocks(t, "docs/dates.md", "sql")
	answers := []string{"2003,1\n2008,2\n2009,1\n", "2003,1\n", "A,6.0,2\nB,1.0,1\n", "1,NULL,2008 Jul-Aug,2008-07,2008-08\n", "undated,1\nNULL,13\n"}
	same(t, "queries", len(queries), len(answers))
	for i, query := range queries {
		same(t, query, p.duckdb(query), answers[i])
	}
}

func TestThreeNightsOfPubMed(t *testing.T) {
	t.Parallel()
	record := func(pmid, version int, year string) string { return pubmedRecord(pmid, version, "A", year, 1, 2) }
	testkit.NeedPrograms(t, "rsync")
	p, query := newPlace(t, nil), guide(t, "PubMed each night", "sql")[0]
	for _, night := range []struct{ file, content, summary, want string }{
		{"baseline/pubmed27n0001", pubmedFile(record(1, 1, "2001"), record(2, 1, "2002"), record(3, 1, "2003"), record(4, 1, "2004")),
			"(1 read)", "1,1,2001\n2,1,2002\n3,1,2003\n4,1,2004\n"},
		{"updatefiles/pubmed27n0002", pubmedFile(record(1, 1, "2010"), record(1, 1, "2011"), record(4, 2, "2014"), `<DeleteCitation><PMID Version="1">3</PMID></DeleteCitation>`),
			"(1 read, 1 skipped)", "1,1,2011\n2,1,2002\n4,2,2014\n"},
		{"updatefiles/pubmed27n0003", pubmedFile(record(3, 1, "2023"), record(4, 1, "2024"), `<DeleteCitation><PMID Version="1">2</PMID></DeleteCitation>`),
			"(2 skipped, 1 read)", "1,1,2011\n3,1,2023\n4,2,2014\n"},
	} {
		p.write(tree{"publisher/" + night.file + ".xml.gz": night.content})
		p.attempt(strings.Replace(pubmedScript(p), "dates -q", "dates", 1)).exits(0, night.summary)
		same(t, night.file, p.duckdb("SELECT pmid, version, published FROM ("+strings.TrimRight(query, ";\n")+") ORDER BY pmid"), night.want)
	}
}

func TestATableForEachInput(t *testing.T) {
	t.Parallel()
	const run = "redate dates -q in -o out/ --state state --delete"
	p := newPlace(t, tree{"in/a.xml.gz": gz(before), "in/sub/b.tar": tree{"m.xml": before}.tar(), "in/fig.png": "png"})
	names := func(dir string) string { return strings.Join(slices.Sorted(maps.Keys(p.tree(dir))), " ") }
	p.sh(run + "; for part in 0 1; do redate dates -q in -o parts/ --shard $part/2; done; diff -r out parts; redate dates -q in/a.xml.gz | cmp - out/a.csv")
	same(t, "the tables", names("out"), "a.csv sub/b.csv")

	// An input that has become unreadable keeps its table, and --delete removes only tables.
	table := p.read("out/a.csv")
	p.write(tree{"in/a.xml.gz": gz(before)[:20], "out/notes.csv": "mine"})
	p.attempt("rm in/sub/b.tar; "+run).exits(2, "cut off")
	same(t, "the table of a damaged input", p.read("out/a.csv"), table)
	p.write(tree{"in/a.xml.gz": gz(before)})
	p.sh(run)
	same(t, "the tables after --delete", names("out"), "a.csv notes.csv")
	p.sh("mv in/a.xml.gz in/c.xml.gz;" + run + " --dry-run | grep 'delete.*a.csv'; mv in/c.xml.gz in/a.xml.gz")
	same(t, "the tables after --dry-run", names("out"), "a.csv notes.csv")
	p.run("dates", "in", "-o", "one.csv", "--dry-run").exits(2, "DIR/")

	p.attempt(run+" --per-record").exits(2, "not redate's table of this kind")
	p.sh("rm out/a.csv;" + run + " --per-record; head -1 out/a.csv | grep -q deleted")
	p.write(tree{"in/a.xml": after})
	p.attempt(run+" --per-record").exits(2, "out/a.csv")
}

func TestTablesWithEarlierColumnsAreReplacedAndDeleted(t *testing.T) {
	t.Parallel()
	const run = "redate dates -q --per-record in -o out/ --state state --delete;"
	record := pubmedFile(pubmedRecord(1, 1, "A", "2001", 1, 2))
	p := newPlace(t, tree{"in/a.xml.gz": record, "in/b.xml.gz": record})
	p.sh(run)
	table := p.read("out/a.csv")
	p.sh(`for f in out/*; do cut -d, -f1-16 $f >cut; mv cut $f; done; head -1 out/a.csv | grep -q 'published,year$'; rm in/b.xml.gz;` + run)
	same(t, "the table", p.read("out/a.csv"), table)
	same(t, "the number of tables", len(p.tree("out")), 1)
}

func TestATableForEachInputInS3(t *testing.T) {
	t.Parallel()
	gone := newPlace(t, tree{"gone.xml": before}).run("dates", "gone.xml", "--format", "json").stdout
	m := startS3Mock(t, tree{"b/in/a.xml": before, "b/out/gone.jsonl": gone, "b/out/notes.jsonl": "{}"})
	p, args := m.place(t, nil), strings.Fields("dates s3://b/in/ -o s3://b/out/ --format json --state state --delete")
	p.run(args...).exits(0, "1 read")
	p.run(args...).exits(0, "1 skipped")
	sameTree(t, m.tree("b/out"), tree{"a.jsonl": p.run("dates", "s3://b/in/a.xml", "--format", "json").stdout, "notes.jsonl": "{}"})
}
