package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestIEEE(t *testing.T) {
	const doc = `<publication><title><![CDATA[Tides]]></title><publicationinfo><issn>1234-5679</issn></publicationinfo>
	<volume><volumeinfo><year>2019</year></volumeinfo><article><title>On Ebb</title><articleinfo><articledoi>10.1/I</articledoi><contenttype>orig-research</contenttype>
		<date datetype="OriginalPub"><year>2019</year><month>April</month></date>
		<date datetype="preprintdate"><year>2018</year><month>12</month><day>17</day></date>
		<date datetype="ePub"><year>2019</year><month>1</month><day>4</day></date></articleinfo></article></volume></publication>`
	rowtest.Dates(t, doc, "volumeinfo 2019 issue/published", "date 2019-04 issue/published",
		"date 2018-12-17 record/published/electronic", "date 2019-01-04 record/published/electronic")
	rowtest.Records(t, doc, "doi=10.1/i journal=Tides issn=1234-5679 type=orig-research electronic=2018-12-17 published=2018-12-17 issue=2019-04")
}
