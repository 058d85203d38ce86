package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestJATSDateTypes(t *testing.T) {
	for dateType, want := range map[string]string{
		"online": "record/published/electronic", "epubdate": "record/published/electronic", "cover-date": "issue/published", "preprint": "version/published",
		"receiveddate": "record/received", "rev-received": "record/revised", "reviseddate1": "record/revised", "accepteddate": "record/accepted",
		"currentversion": "record/other",
	} {
		rowtest.Dates(t, `<article><front><date date-type="`+dateType+`"><year>2001</year></date></front></article>`, "date 2001 "+want)
	}
}

func TestADateInAnEventsDescriptionHasItsType(t *testing.T) {
	rowtest.Records(t, `<article><front><pub-date><year>2019</year></pub-date><pub-history>
		<event event-type="preprint"><event-desc>Posted <pub-date><year>2016</year></pub-date></event-desc></event>
		<event event-type="received"><event-desc>Received <string-date><year>2017</year></string-date></event-desc></event>
		</pub-history></front></article>`, "received=2017 published=2019")
}

func TestJSTORsDoubleIssueHasItsFirstDate(t *testing.T) {
	for second, want := range map[string]string{
		"<day>1</day><month>1</month><year>1997</year>":  "published=1996-11-01",
		"<day>1</day><month>12</month><year>1996</year>": "published=1996-11-01",
	} {
		rowtest.Records(t, `<article dtd-version="1.2"><front><pub-date><day>1</day><month>11</month><year>1996</year>`+second+`</pub-date></front></article>`, want)
	}
}

func TestOnlyAResponseInAnArticleIsARecord(t *testing.T) {
	rowtest.Records(t, `<response><records><article><front><article-id pub-id-type="doi">10.1/a</article-id></front>
		<response response-type="reply"><article-id pub-id-type="doi">10.1/r</article-id></response></article></records></response>`,
		"doi=10.1/a", "doi=10.1/r type=reply nested")
}
