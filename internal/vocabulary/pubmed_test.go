package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestPubDateFollowsTheModel(t *testing.T) {
	for _, c := range []struct{ model, status, want string }{
		{"Print-Electronic", "ppublish", "electronic=2024-01-08 print=2023 published=2023 issue=2023"},
		{"Print-Electronic", "aheadofprint", "electronic=2023 published=2023"},
		{"Electronic", "epublish", "electronic=2023 published=2023 issue=2023"},
		{"Electronic-eCollection", "epublish", "electronic=2024-01-08 published=2024-01-08 issue=2023"},
	} {
		rowtest.Records(t, `<PubmedArticle><MedlineCitation><PMID>1</PMID><Article PubModel="`+c.model+`">
			<Journal><JournalIssue><PubDate><Year>2023</Year></PubDate></JournalIssue></Journal>
			<PublicationTypeList><PublicationType>Letter</PublicationType><PublicationType>Retracted Publication</PublicationType></PublicationTypeList>
			<ArticleDate DateType="Electronic"><Year>2024</Year><Month>01</Month><Day>08</Day></ArticleDate></Article></MedlineCitation>
			<PubmedData><PublicationStatus>`+c.status+`</PublicationStatus></PubmedData></PubmedArticle>`, "pmid=1 type=Letter; Retracted Publication "+c.want)
	}
}
