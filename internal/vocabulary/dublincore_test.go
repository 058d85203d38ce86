package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func harvest(elements string) string {
	return `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record><header><datestamp>2024-01-01</datestamp></header><metadata>
	<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">` + elements + `</oai_dc:dc>
	</metadata></record></ListRecords></OAI-PMH>`
}

func TestDublinCore(t *testing.T) {
	doc := harvest(`<dc:date>2021-03-04T10:00:00Z</dc:date><dc:date>2020-05</dc:date><dc:type>article</dc:type><dc:type>text</dc:type>
		<dc:identifier>https://example.org/10.1/no</dc:identifier><dc:identifier>https://doi.org/10.1/D</dc:identifier>
		<dc:source>Tides; Vol. 3 No. 1 (2020); 1-9</dc:source><dc:source>1234-5679</dc:source>`)
	rowtest.Dates(t, doc, "date 2021-03-04 record/published", "date 2020-05 record/published")
	rowtest.Records(t, doc, "doi=10.1/d journal=Tides issn=1234-5679 type=article; text published=2020-05")
}

func TestDublinCoreTakesOnlyValuesThatSayWhatTheyAre(t *testing.T) {
	for elements, want := range map[string]string{
		"<dc:identifier>10.1/a</dc:identifier>":                                           "doi=10.1/a",
		"<dc:identifier>doi:10.1/a</dc:identifier>":                                       "doi=10.1/a",
		"<dc:identifier>info:doi/10.1/a</dc:identifier>":                                  "doi=10.1/a",
		"<dc:relation>info:eu-repo/semantics/altIdentifier/doi/10.1/a</dc:relation>":      "doi=10.1/a",
		"<dc:relation>info:eu-repo/semantics/altIdentifier/eissn/1234-5679</dc:relation>": "issn=1234-5679",
		"<dc:source>Tides 17(2): e1</dc:source>":                                          "journal=Tides",
		"<dc:source>Tides, Vol 3, Iss 1, Pp 1-9 (2020)</dc:source>":                       "journal=Tides",
		"<dc:source>Tides v.3 n.1 2020</dc:source>":                                       "journal=Tides",
		"<dc:relation>https://doi.org/10.1/cited</dc:relation>":                           "",
		"<dc:identifier>1234-5679</dc:identifier>":                                        "",
		"<dc:source>Box 12 of the harbour's archive</dc:source>":                          "",
	} {
		rowtest.Records(t, harvest(elements), want)
	}
}
