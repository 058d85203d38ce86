package corpus_test

import (
	"fmt"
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
		same(t, name, p.duckdb(`SELECT * EXCLUDE (line, "column", pmcid, doi, element) FROM '`+name+`'`), fmt.Sprintf(rows, guard))
		p.run("dates", "in/no-date.xml", "-o", name).exits(0)
		same(t, "rows in an empty "+name, p.duckdb("SELECT count(*) FROM '"+name+"'"), "0\n")
	}
	same(t, "the types", p.duckdb("SELECT string_agg(column_name || ' ' || column_type, ';') FROM (DESCRIBE 'd.parquet')"),
		"path VARCHAR;member VARCHAR;line BIGINT;column BIGINT;pmid VARCHAR;pmcid VARCHAR;doi VARCHAR;element VARCHAR;type VARCHAR;"+
			"in_citation BOOLEAN;text VARCHAR;year INTEGER;start VARCHAR;end VARCHAR;first_day DATE;last_day DATE;problem VARCHAR\n")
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

func TestQueriesInTheDocs(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{
		"dump/a.xml": fmt.Sprintf(medlineRecord, 1, "2008 Jul-Aug") + fmt.Sprintf(medlineRecord, 2, "2008 Dec-2009 Jan"),
		"dump/b.xml": `<article><front><article-meta><pub-date><year>2003</year></pub-date><pub-date><month>5</month><year>2003</year></pub-date>
</article-meta></front><back><element-citation><year>in press</year></element-citation></back></article>`,
	})
	p.sh(codeBlocks(t, "docs/dates.md", "sh")[0] + "redate dates dump/ >dates.csv")
	queries := codeBlocks(t, "docs/dates.md", "sql")
	answers := []string{"2003,1\n2008,2\n", "1,NULL,2008 Jul-Aug,2008-07,2008-08\n", "undated,1\nNULL,4\n"}
	same(t, "queries", len(queries), len(answers))
	for i, query := range queries {
		same(t, query, p.duckdb(query), answers[i])
	}
}
