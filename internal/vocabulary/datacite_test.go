package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestDataCite(t *testing.T) {
	const doc = `<resource xmlns="http://datacite.org/schema/kernel-4"><identifier identifierType="DOI">10.1/DATA</identifier>
	<titles><title>Gauges</title></titles><publicationYear>2017</publicationYear><resourceType resourceTypeGeneral="Dataset">Readings</resourceType>
	<dates><date dateType="Collected">2001-01-01/2002-01-01</date><date dateType="Submitted">2016-11-02</date><date dateType="Accepted">2017-01-03</date>
		<date dateType="Issued">2017-05-08</date><date dateType="Available">2018-05-08</date><date dateType="Withdrawn">2019</date></dates>
	<relatedIdentifiers><relatedIdentifier relatedIdentifierType="ISSN" relationType="Cites">0000-0000</relatedIdentifier></relatedIdentifiers>
	<relatedItems><relatedItem relationType="Cites" relatedItemType="Journal"><titles><title>Other</title></titles><publicationYear>1999</publicationYear></relatedItem>
		<relatedItem relationType="IsPublishedIn" relatedItemType="Journal">
		<relatedItemIdentifier relatedItemIdentifierType="ISSN">1234-5679</relatedItemIdentifier><titles><title>Tides</title></titles></relatedItem></relatedItems></resource>`
	rowtest.Dates(t, doc, "publicationYear 2017 record/published", "date 2001-01-01 record/other", "date 2016-11-02 record/received", "date 2017-01-03 record/accepted",
		"date 2017-05-08 record/published", "date 2018-05-08 record/published", "date 2019 record/retracted", "publicationYear 1999 cited/published")
	rowtest.Records(t, doc, "doi=10.1/data journal=Tides issn=1234-5679 type=Dataset received=2016-11-02 accepted=2017-01-03 published=2017-05-08")
}

func TestAnotherResourceIsNotDataCites(t *testing.T) {
	const doc = `<project><resource><identifier>7</identifier><date>2001-05-02</date></resource></project>`
	rowtest.Dates(t, doc, "date 2001-05-02 /other")
	rowtest.Records(t, doc)
}
