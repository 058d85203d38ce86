package tokens

import (
	"strings"
	"testing"
)

func TestSkimStopsAtWantedNamesAndPassesTheirLookAlikes(t *testing.T) {
	interest := NewInterest([]string{"citation", "date-in-citation", "publication", "Title", "on"}, nil)
	stops := map[string]bool{
		"citation": true, "CITATION": true, "x:citation": true, "a-long-prefix:date-in-citation": true,
		"publication": true, "title": true, "dc:Title": true, "on": true, "x:on": true,
		"Affiliation": false, "x:Affiliation": false, "Pagination": false, "ArticleTitle": false, "citation:p": false,
	}
	for name, want := range stops {
		doc := []byte("  <" + name + ` href="x:y">` + strings.Repeat(" ", 2*vectorMargin))
		check := func(path string, pos int) {
			if got := pos == 2; got != want {
				t.Errorf("%s: a stop at <%s> is %t, want %t", path, name, got, want)
			}
		}
		pos, _ := skimPortable(doc, 2, make([]frame, 4), 0, 0, &interest.endings)
		check("portable", pos)
		if useVectors {
			pos, _ = skimVectors(doc, 2, make([]frame, 4), 0, 0, &interest.endings)
			check("vectors", pos)
		}
	}
}
