package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestSpringerArticles(t *testing.T) {
	const doc = `<Publisher><Journal><JournalInfo><JournalPrintISSN>1234-5679</JournalPrintISSN><JournalTitle>Tides</JournalTitle></JournalInfo>
	<Volume><Issue><IssueInfo><IssueHistory><OnlineDate><Year>2020</Year><Month>12</Month><Day>1</Day></OnlineDate>
		<PrintDate><Year>2020</Year><Month>12</Month><Day>9</Day></PrintDate><CoverDate><Year>2021</Year><Month>1</Month></CoverDate></IssueHistory></IssueInfo>
	<Article><ArticleInfo ArticleType="OriginalPaper"><ArticleDOI>10.1/S</ArticleDOI><ArticleHistory>
		<RegistrationDate><Year>2019</Year></RegistrationDate><Received><Year>2020</Year><Month>1</Month><Day>5</Day></Received>
		<Revised><Year>2020</Year><Month>2</Month></Revised><Accepted><Year>2020</Year><Month>3</Month><Day>2</Day></Accepted>
		<OnlineDate><Year>2020</Year><Month>4</Month><Day>6</Day></OnlineDate></ArticleHistory></ArticleInfo>
		<Bibliography><Citation><BibArticle><Year>1999</Year><JournalTitle>Other</JournalTitle></BibArticle></Citation></Bibliography></Article>
	</Issue></Volume>
	<JournalOnlineFirst><Article><ArticleInfo><ArticleDOI>10.1/early</ArticleDOI></ArticleInfo></Article></JournalOnlineFirst></Journal></Publisher>`
	rowtest.Dates(t, doc,
		"OnlineDate 2020-12-01 issue/published/electronic", "PrintDate 2020-12-09 issue/published/print", "CoverDate 2021-01 issue/published",
		"RegistrationDate 2019 record/other", "Received 2020-01-05 record/received", "Revised 2020-02 record/revised", "Accepted 2020-03-02 record/accepted",
		"OnlineDate 2020-04-06 record/published/electronic", "BibArticle 1999 cited/published")
	rowtest.Records(t, doc,
		"doi=10.1/s journal=Tides issn=1234-5679 type=OriginalPaper received=2020-01-05 accepted=2020-03-02 electronic=2020-04-06 published=2020-04-06 issue=2021-01",
		"doi=10.1/early journal=Tides issn=1234-5679")
	rowtest.Records(t, `<Article><ArticleInfo><ArticleDOI>10.1/bare</ArticleDOI></ArticleInfo></Article>`, "doi=10.1/bare")
}

func TestSpringerChapters(t *testing.T) {
	rowtest.Records(t, `<Publisher><Series><SeriesInfo><SeriesPrintISSN>1234-5679</SeriesPrintISSN></SeriesInfo>
	<Book><BookInfo BookProductType="Monograph"><BookDOI>10.1/b</BookDOI><BookCopyright><CopyrightYear>2010</CopyrightYear></BookCopyright></BookInfo>
	<Part><Chapter><ChapterInfo ChapterType="OriginalPaper"><ChapterDOI>10.1/b_1</ChapterDOI></ChapterInfo></Chapter></Part></Book></Series></Publisher>`,
		"doi=10.1/b issn=1234-5679 type=Monograph published=2010 issue=2010",
		"doi=10.1/b_1 issn=1234-5679 type=OriginalPaper published=2010 issue=2010 nested")
}

func TestAnotherPublisherElementIsNotSpringers(t *testing.T) {
	const doc = `<shop><Publisher><Founded><Year>1842</Year></Founded></Publisher></shop>`
	rowtest.Dates(t, doc, "Founded 1842 /other")
	rowtest.Records(t, doc)
}
