package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestSTS(t *testing.T) {
	const doc = `<adoption dtd-version="1.2"><adoption-front><std-meta><std-ident><doc-type>st</doc-type>
		<std-id-group std-relationship-type="std-adopted-from"><std-id std-id-link-type="doi">10.1/other</std-id></std-id-group>
		<std-id-group std-relationship-type="std-as-published"><std-id>N 1:2008</std-id><std-id std-id-link-type="doi">10.1/N1</std-id></std-id-group></std-ident>
		<release-date date-type="published" iso-8601-date="2008-12-01">01/12/2008</release-date><release-date date-type="implemented">2008-01</release-date>
		<meta-date type="stability-date">2015</meta-date></std-meta></adoption-front>
	<standard><front><iso-meta><std-ident><doc-type>is</doc-type></std-ident><pub-date>2006-11-01</pub-date><release-date>2007-03-01</release-date>
		<std-xref><std-ident><std-id std-id-link-type="doi">10.1/replaced</std-id></std-ident></std-xref></iso-meta>
		<nat-meta><std-ident><doc-type>is</doc-type></std-ident></nat-meta></front>
		<back><mixed-citation><year>1999</year></mixed-citation></back></standard></adoption>`
	rowtest.Dates(t, doc,
		"release-date 2008-12-01 record/published", "release-date 2008-01 record/other", "meta-date 2015 record/other",
		"pub-date 2006-11-01 record/published", "release-date 2007-03-01 record/published", "mixed-citation 1999 cited/published")
	rowtest.Records(t, doc, "doi=10.1/n1 type=st published=2008-12-01", "type=is published=2006-11-01 nested")
}
