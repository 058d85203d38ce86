package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestElsevierWrappers(t *testing.T) {
	const spaces = ` xmlns:doc="urn:d" xmlns:rdf="urn:r" xmlns:prism="urn:p" xmlns:bam="urn:b" xmlns:xocs="urn:x" xmlns:ce="urn:c"`
	const article = `<article docsubtype="fla"><item-info><ce:doi>10.1/E</ce:doi></item-info><head><ce:date-received day="2" month="5" year="2019"/></head>
		<tail><ce:bib-reference><date>1999</date><ce:doi>10.1/cited</ce:doi></ce:bib-reference></tail></article>`
	const conSyn = `<doc:document` + spaces + `><rdf:RDF><rdf:Description><prism:publicationName>Tides</prism:publicationName>
		<prism:coverDisplayDate>November 2019</prism:coverDisplayDate><bam:availableOnline>2019-08-07T00:00:00.000Z</bam:availableOnline>
		</rdf:Description></rdf:RDF>` + article + `</doc:document>`
	rowtest.Dates(t, conSyn, "coverDisplayDate 2019-11 issue/published", "availableOnline 2019-08-07 record/published/electronic",
		"date-received 2019-05-02 record/received", "date 1999 cited/published")
	const start = "doi=10.1/e journal=Tides type=fla received=2019-05-02 "
	rowtest.Records(t, conSyn, start+"electronic=2019-08-07 published=2019-08-07 issue=2019-11")

	const xocs = `<xocs:doc` + spaces + `><xocs:meta><xocs:srctitle>Tides</xocs:srctitle><xocs:cover-date-start>2019-10-01</xocs:cover-date-start></xocs:meta>` + article + `</xocs:doc>`
	const api = `<full-text-retrieval-response` + spaces + `><coredata><prism:coverDate>2019-10-01</prism:coverDate></coredata>
		<originalText>` + xocs + `</originalText></full-text-retrieval-response>`
	rowtest.Records(t, xocs, start+"published=2019-10-01 issue=2019-10-01")
	rowtest.Records(t, api, start+"published=2019-10-01 issue=2019-10-01")
}
