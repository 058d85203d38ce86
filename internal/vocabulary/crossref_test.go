package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func deposit(body string) string {
	return `<doi_batch xmlns="http://www.crossref.org/schema/5.4.0"><body>` + body + `</body></doi_batch>`
}

func TestCrossrefRecords(t *testing.T) {
	for body, want := range map[string]string{
		`<journal><journal_article><publication_date media_type="print"><month>06</month><year>2015</year></publication_date>
			<assertion name="first_online">3 February 2015</assertion><assertion name="pages">2001</assertion></journal_article></journal>`: "type=journal_article electronic=2015-02-03 print=2015-06 published=2015-02-03 issue=2015-06",
		`<pending_publication><publication><full_title>Tides</full_title></publication><acceptance_date><year>2020</year></acceptance_date>
			<doi>10.1/p</doi></pending_publication>`: "doi=10.1/p journal=Tides type=pending_publication accepted=2020",
		`<report-paper><report-paper_metadata><publication_date><year>2021</year></publication_date>
			<approval_date><year>2020</year></approval_date></report-paper_metadata></report-paper>`: "type=report-paper_metadata published=2021",
		`<database><dataset><doi_data><doi>10.1/d</doi></doi_data></dataset></database>`: "doi=10.1/d type=dataset",
	} {
		rowtest.Records(t, deposit(body), want)
	}
}

// Other vocabularies have a component, a resource and a standard too.
func TestCrossrefKeepsItsCommonNames(t *testing.T) {
	doc := deposit(`<standard><standard_metadata><approval_date><year>2001</year></approval_date><doi_data><doi>10.1/s</doi><resource>r</resource></doi_data></standard_metadata></standard>
		<sa_component><component_list><component><publication_date><year>2002</year></publication_date></component></component_list></sa_component>`)
	rowtest.Dates(t, doc, "approval_date 2001 record/published", "publication_date 2002 record/published")
	rowtest.Records(t, doc, "doi=10.1/s type=standard_metadata published=2001")
}
