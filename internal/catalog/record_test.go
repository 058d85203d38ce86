package catalog_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
	"github.com/redate/redate/rewrite"
)

func article(attrs, front, rest string) string {
	return "<article" + attrs + "><front>" + front + "</front>" + rest + "</article>"
}

func doi(text string) string { return `<article-id pub-id-type="doi">` + text + "</article-id>" }

func pubDate(attrs, date string) string { return "<pub-date " + attrs + ">" + date + "</pub-date>" }

func TestAnIssuesDateIsPublishedOnlyWhereThereIsNoOther(t *testing.T) {
	cover := pubDate(`pub-type="cover-date"`, "2017-06")
	for front, want := range map[string]string{
		cover: "published=2017-06 issue=2017-06",
		cover + pubDate(`pub-type="epub"`, "2018-02-14"):     "electronic=2018-02-14 published=2018-02-14 issue=2017-06",
		cover + pubDate(`pub-type="preprint"`, "2016-01-02"): "published=2017-06 issue=2017-06",
		pubDate(`pub-type="ppub"`, "2018-03"):                "print=2018-03 published=2018-03 issue=2018-03",
		pubDate(`pub-type="epub"`, "2018-03"):                "electronic=2018-03 published=2018-03",
	} {
		rowtest.Records(t, article("", front, ""), want)
	}
}

func TestAnIssueIsCitedByItsCover(t *testing.T) {
	online := pubDate(`date-type="collection" publication-format="electronic"`, "2016-11")
	printed := pubDate(`date-type="collection" publication-format="print"`, "2016-12")
	for front, want := range map[string]string{online: "2016-11", online + printed: "2016-12", online + printed + pubDate(`date-type="cover"`, "2017-01"): "2017-01"} {
		rowtest.Records(t, article("", front, ""), "published=2016-11 issue="+want)
	}
}

func TestAPreprintHasItsOwnDate(t *testing.T) {
	posted := pubDate(`pub-type="preprint"`, "2020-05-02")
	rowtest.Records(t, article(` article-type="preprint"`, posted, ""), "type=preprint published=2020-05-02")
	rowtest.Records(t, article(` article-type="research-article"`, posted, ""), "type=research-article")
}

func TestNestedRecords(t *testing.T) {
	report := `<sub-article article-type="referee-report"><front-stub>` + doi("10.1/a.r1") + `</front-stub></sub-article>`
	rowtest.Records(t, article(` article-type="retraction"`, doi("10.1/a")+pubDate(`pub-type="collection"`, "2001"), report+`<sub-article article-type="reply"/>`),
		"doi=10.1/a type=retraction published=2001 issue=2001", "doi=10.1/a.r1 type=referee-report issue=2001 nested")

	const chapter = `<book-part book-part-type="chapter"/>`
	rowtest.Records(t, `<book book-type="handbook"><book-meta>`+pubDate("", "2001")+`</book-meta>`+chapter+`</book>`,
		"type=handbook published=2001", "type=chapter published=2001 nested")
	rowtest.Records(t, `<book-part-wrapper>`+chapter+`</book-part-wrapper>`, "type=chapter")
}

func TestBothTablesSpellIdentifiersAlike(t *testing.T) {
	for issn, want := range map[string]string{"0021925x": "0021-925X", "ISSN 0021–9258": "0021-9258", "0021-925X": "0021-925X", "none": "none", "123": "123"} {
		doc := article("", "<journal-meta><issn>"+issn+"</issn></journal-meta>"+doi("10.1/PhysRev"), "<element-citation><year>1999</year></element-citation>")
		rowtest.Records(t, doc, "doi=10.1/physrev issn="+want)
		rowtest.Fields(t, doc, func(d rewrite.Date) string { return d.DOI + " " + d.ISSN }, "10.1/physrev "+want)
	}
}

func TestADOILosesItsLabel(t *testing.T) {
	for text, want := range map[string]string{"https://doi.org/10.1/AB": "10.1/ab", "doi: 10.1/AB": "10.1/ab", "10.1/doi:10.2/a": "10.1/doi:10.2/a", "None": "none"} {
		rowtest.Records(t, article("", doi(text), ""), "doi="+want)
	}
}

func TestAnEmptyFieldDoesNotOutrankAnother(t *testing.T) {
	rowtest.Records(t, article("", `<journal-id journal-id-type="nlm-ta">T</journal-id><journal-title/><abbrev-journal-title>Tid.</abbrev-journal-title>`, ""), "journal=Tid.")
}

func TestAWrapperWithACommonNameHidesNothing(t *testing.T) {
	for _, name := range []string{"resource", "component", "standard", "publication", "Publisher"} {
		doc := "<" + name + ">" + article("", doi("10.1/a")+pubDate("", "2001"), "") +
			"<MedlineCitation><PMID>7</PMID></MedlineCitation></" + name + ">"
		rowtest.Records(t, doc, "doi=10.1/a published=2001", "pmid=7")
	}
}

func TestACommonNameInAWorkBeginsNoRecord(t *testing.T) {
	doc := article("", doi("10.1/a"), `<resource><identifier identifierType="DOI">10.1/b</identifier><publicationYear>2001</publicationYear></resource>`)
	rowtest.Records(t, doc, "doi=10.1/a")
}
