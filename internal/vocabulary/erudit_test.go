package vocabulary_test

import (
	"testing"

	"github.com/redate/redate/internal/testkit/rowtest"
)

func TestEruditIssueDates(t *testing.T) {
	for pub, want := range map[string]string{
		"<periode>Mars</periode><annee>2012</annee>":                            "published=2012-03 issue=2012-03",
		"<periode>Janvier</periode><periode>Avril</periode><annee>2012</annee>": "published=2012-01 issue=2012-01",
		"<periode>Décembre</periode><annee>2012</annee>":                        "published=2012-08-20 issue=2012-12",
		"<periode>Hors-série</periode><annee>1991</annee>":                      "published=1991 issue=1991",
	} {
		rowtest.Records(t, `<article xmlns="http://www.erudit.org/xsd/article"><admin><numero><pub>`+pub+
			`</pub><pubnum><date typedate="publication">2012-08-20</date></pubnum></numero></admin></article>`, want)
	}
}

func TestEruditTakesNoDOIFromACitation(t *testing.T) {
	rowtest.Records(t, `<article xmlns="http://www.erudit.org/xsd/article" typeart="article"><admin><infoarticle/><revue><titrerev>Marées</titrerev></revue></admin>
		<refbiblio><idpublic scheme="doi">10.1/cited</idpublic></refbiblio></article>`, "journal=Marées type=article")
}

func TestEruditTableOfContents(t *testing.T) {
	rowtest.Records(t, `<sommaire><infosommaire><revue><titrerev>Marées</titrerev></revue><numero><pub><annee>2016</annee></pub></numero></infosommaire>
		<article doi="10.1/a" typeart="article"/><article typeart="autre"/></sommaire>`,
		"doi=10.1/a journal=Marées type=article published=2016 issue=2016", "journal=Marées type=autre published=2016 issue=2016")
}
