package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestWiley(t *testing.T) {
	const doc = `<component xmlns="http://www.wiley.com/namespaces/wiley" type="serialArticle"><header>
	<publicationMeta level="product"><doi>10.1/journal</doi><issn type="print">1234-5679</issn>
		<titleGroup><title type="short">T.</title><title type="main">Tides</title></titleGroup></publicationMeta>
	<publicationMeta level="part"><doi>10.1/issue</doi><titleGroup><title type="main">A Theme</title></titleGroup>
		<eventGroup><event type="firstOnline" date="2010-01-02"/></eventGroup><coverDate startDate="2010-09">Autumn 2010</coverDate></publicationMeta>
	<publicationMeta level="unit" type="article"><doi>10.1/W</doi><eventGroup>
		<event type="manuscriptReceived" date="2010-02-01"/><event type="manuscriptAccepted" date="2010-05-03"/><event type="xmlCreated" date="2010-05-04"/>
		<event type="firstOnline" date="2010-06-07"/><event type="publishedPrint" date="2010-09-01"/></eventGroup>
		<selfCitationGroup><citation type="self"><pubYear year="2010">2010</pubYear></citation></selfCitationGroup></publicationMeta></header>
	<body><bib><citation type="journal"><pubYear year="1999">1999a</pubYear></citation></bib></body></component>`
	rowtest.Dates(t, doc,
		"event 2010-01-02 issue/published/electronic", "coverDate 2010-09 issue/published",
		"event 2010-02-01 record/received", "event 2010-05-03 record/accepted", "event 2010-05-04 record/other",
		"event 2010-06-07 record/published/electronic", "event 2010-09-01 record/published/print", "pubYear 1999 cited/published")
	rowtest.Records(t, doc,
		"doi=10.1/w journal=Tides issn=1234-5679 type=article received=2010-02-01 accepted=2010-05-03 electronic=2010-06-07 print=2010-09-01 published=2010-06-07 issue=2010-09")
	rowtest.Records(t, `<component><header><publicationMeta level="part"><coverDate>May 2010</coverDate></publicationMeta></header></component>`,
		"published=2010-05 issue=2010-05")
}
