package rewrite

import (
	"fmt"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

const (
	y2001 = "<year>2001</year>"
	y2002 = "<year>2002</year>"
	may   = "<month>5</month>"
)

func article(meta, rest string) string {
	return `<article><front><journal-meta><journal-title>J</journal-title><issn>1</issn><issn-l>2</issn-l></journal-meta><article-meta>
		<article-id pub-id-type="doi">10.1/A</article-id>` + meta + "</article-meta></front>" + rest + "</article>"
}

func TestWhoseDateItIs(t *testing.T) {
	for doc, want := range map[string]string{ // each date's "scope/role/medium"
		article(`<pub-date pub-type="epub">`+y2001+`</pub-date><pub-date date-type="pub" publication-format="print">`+y2001+`</pub-date>
			<pub-date pub-type="collection">`+y2001+`</pub-date><pub-date pub-type="pmc-release">`+y2001+`</pub-date>`, ""): "record/published/electronic record/published/print issue/published/ record/other/",
		article(`<history><date date-type="rev-recd">`+y2001+`</date><date date-type="x">`+y2001+`</date></history><product>`+y2001+`</product>`, ""): "record/revised/ record/other/ cited/published/",
		article(`<pub-history><event><article-id pub-id-type="doi">10.1/p</article-id><pub-date>`+y2001+`</pub-date></event></pub-history>`,
			`<sub-article><pub-date>`+y2002+`</pub-date></sub-article>`): "version/published/ part/published/",
		`<doi_records><journal><journal_issue><publication_date media_type="print">` + y2001 + `</publication_date></journal_issue><journal_article>
			<assertion name="received">2 May 2000</assertion><citation><cYear>1999</cYear></citation></journal_article></journal></doi_records>`: "issue/published/print record/received/ cited/published/",
		`<doi_batch><conference><conference_date start_year="2001" start_month="05">May 2001</conference_date></conference></doi_batch>`:                               "issue/conference/",
		`<MedlineCitation><DateRevised><Year>2001</Year></DateRevised><Article PubModel="Electronic"><PubDate><Year>2001</Year></PubDate></Article></MedlineCitation>`: "record/indexed/ record/published/electronic",
		`<simple-article><item-info/><date-received day="2" month="5" year="2001"/></simple-article>`:                                                                  "record/received/",
		"<shop><order>" + y2001 + "</order></shop>": "/other/",
	} {
		var got []string
		_, err := Copy(nil, strings.NewReader(doc), Options{OnDate: func(d Date) {
			got = append(got, fmt.Sprint(d.Scope, "/", d.Role, "/", d.Medium))
			testkit.Same(t, "in_citation", d.InCitation, d.Scope == CitedScope)
		}})
		testkit.Must(t, err)
		testkit.Same(t, doc, strings.Join(got, " "), want)
	}
}

func TestRecords(t *testing.T) {
	for doc, want := range map[string]string{ // each record's fields, with the dates as "electronic/print/received/accepted/published"
		`<book><collection-meta><pub-date>` + y2001 + `</pub-date></collection-meta><book-meta><pub-date>` + y2002 + `</pub-date></book-meta></book>`: "    0 false ////2002",
		`<PubmedBookArticle><BookDocument><Book><ELocationID EIdType="doi">book</ELocationID></Book></BookDocument><PubmedBookData>
			<ArticleIdList><ArticleId IdType="doi">own</ArticleId></ArticleIdList></PubmedBookData></PubmedBookArticle>`: " own   0 false ////",
		"<article/>": "    0 false ////",
		article(`<pub-date pub-type="ppub">`+y2001+`</pub-date><pub-date pub-type="epub">`+may+y2001+`</pub-date>
			<history><date date-type="received"><year>2000</year></date></history>`, ""): " 10.1/a J 2 0 false 2001-05/2001/2000//2001-05",
		article(`<pub-date pub-type="collection">`+y2002+`</pub-date><pub-date pub-type="preprint">`+y2001+`</pub-date>`,
			`<mixed-citation>`+y2001+`</mixed-citation><sub-article><pub-date>`+y2001+`</pub-date></sub-article>`): " 10.1/a J 2 0 false ////2002",
		`<doi_batch><journal><full_title>J</full_title><journal_issue><publication_date>` + y2002 + `</publication_date></journal_issue>
			<journal_article><doi_data><doi>A</doi></doi_data></journal_article><journal_article><publication_date>` + y2001 + `</publication_date></journal_article></journal></doi_batch>`: " a J  0 false ////2002;  J  0 false ////2001",
		`<PubmedArticleSet><DeleteCitation><PMID Version="2">7</PMID><PMID>8</PMID></DeleteCitation></PubmedArticleSet>`: "7    2 true ////;8    0 true ////",
		`<ArticleSet><Article><Journal><JournalTitle>J</JournalTitle><Issn>1</Issn><PubDate PubStatus="aheadofprint"><Year>2001</Year></PubDate></Journal>
			<ArticleIdList><ArticleId IdType="doi">D</ArticleId></ArticleIdList></Article></ArticleSet>`: " d J 1 0 false 2001////2001",
	} {
		var got []string
		_, err := Copy(nil, strings.NewReader(doc), Options{OnRecord: func(r Record) {
			dates := strings.Join([]string{r.Electronic, r.Print, r.Received, r.Accepted, r.Published}, "/")
			got = append(got, fmt.Sprintf("%s %s %s %s %d %v %s", r.PMID, r.DOI, r.Journal, r.ISSN, r.Version, r.Deleted, dates))
		}})
		testkit.Must(t, err)
		testkit.Same(t, doc, strings.Join(got, ";"), want)
	}
}

func TestAFindingHasItsWholeDate(t *testing.T) {
	var got string
	_, err := Copy(nil, strings.NewReader("<element-citation><month>a</month><year>2003</year></element-citation>"), Options{OnFinding: func(f Finding) { got = f.Date }})
	testkit.Must(t, err)
	testkit.Same(t, "the date", got, "a 2003")
}
