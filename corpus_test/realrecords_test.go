package corpus_test

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

type recordRow struct {
	Member, PMID, Journal, ISSN, Received, Accepted, Published string
	Version                                                    int
}

func recordRows(t *testing.T, name string) (rows []recordRow) {
	table := newPlace(t, tree{name: corpus(t)[name]}).run("dates", "--per-record", "--format", "json", name).exits(0).stdout
	for line := range strings.Lines(table) {
		var row recordRow
		must(t, json.Unmarshal([]byte(line), &row))
		rows = append(rows, row)
	}
	return rows
}

// pubmedDate and pubmedCitation read PubMed with encoding/xml alone.
type pubmedDate struct {
	Status                        string `xml:"PubStatus,attr"`
	Year, Month, Day, MedlineDate string
	Season                        string
}

// span has its first and its last month or day, each with as many parts as are stated.
type span struct{ start, end string }

var dateText = regexp.MustCompile(`^(\d{4})(?: +([A-Z][a-z]{2}|\d+)\b(?:-([A-Z][a-z]{2}))?)?(?: +(\d{1,2})\b)?`)

func (d pubmedDate) span() span {
	m := dateText.FindStringSubmatch(cmp.Or(d.MedlineDate, d.Year+" "+d.Month+d.Season+" "+d.Day))
	if m == nil {
		return span{}
	}
	with := func(name string) string {
		month, err := strconv.Atoi(name)
		if err != nil {
			month = 1 + slices.Index(strings.Fields("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"), name)
		}
		if day, _ := strconv.Atoi(m[4]); month != 0 {
			return strings.TrimSuffix(fmt.Sprintf("%s-%02d-%02d", m[1], month, day), "-00")
		}
		return m[1]
	}
	return span{with(m[2]), with(cmp.Or(m[3], m[2]))}
}

type pubmedCitation struct {
	PMID struct {
		Number  string `xml:",chardata"`
		Version int    `xml:",attr"`
	}
	Title       string     `xml:"Article>Journal>Title"`
	ISSN        string     `xml:"Article>Journal>ISSN"`
	Linking     string     `xml:"MedlineJournalInfo>ISSNLinking"`
	PubDate     pubmedDate `xml:"Article>Journal>JournalIssue>PubDate"`
	ArticleDate pubmedDate `xml:"Article>ArticleDate"`
}

// earliest prefers the more precise of two dates where one lies within the other.
func earliest(dates ...span) (first string) {
	for _, d := range dates {
		isOuter := slices.ContainsFunc(dates, func(other span) bool { return other != d && other.start >= d.start && other.end+"~" <= d.end+"~" })
		if d.start != "" && !isOuter && (first == "" || d.start < first) {
			first = d.start
		}
	}
	return first
}

func (c pubmedCitation) row(history []pubmedDate) recordRow {
	with := func(statuses ...string) (dates []span) {
		for _, d := range history {
			if slices.Contains(statuses, d.Status) {
				dates = append(dates, d.span())
			}
		}
		return dates
	}
	return recordRow{
		PMID: c.PMID.Number, Version: c.PMID.Version, Journal: strings.Join(strings.Fields(c.Title), " "), ISSN: cmp.Or(c.Linking, c.ISSN),
		Received: earliest(with("received")...), Accepted: earliest(with("accepted")...),
		Published: earliest(append(with("epublish", "ppublish", "aheadofprint"), c.PubDate.span(), c.ArticleDate.span())...),
	}
}

func TestCorpusPubMedRowsAgreeWithAnotherReader(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"medline-2016.xml.gz", "pubmed-export.xml.gz"} {
		var set struct {
			MedlineCitation []pubmedCitation
			PubmedArticle   []struct {
				MedlineCitation pubmedCitation
				History         []pubmedDate `xml:"PubmedData>History>PubMedPubDate"`
			}
		}
		must(t, xml.Unmarshal([]byte(gunzip(t, corpus(t)[name])), &set))
		var want []recordRow
		for _, c := range set.MedlineCitation {
			want = append(want, c.row(nil))
		}
		for _, a := range set.PubmedArticle {
			want = append(want, a.MedlineCitation.row(a.History))
		}
		got := recordRows(t, name)
		t.Logf("%s: %d rows", name, len(got))
		got = slices.DeleteFunc(got, func(r recordRow) bool { return r.Journal == "" }) // deletions and books
		same(t, "rows of "+name, len(got), len(want))
		for i, row := range got {
			if row != want[i] || row.Published == "" {
				t.Errorf("got  %+v\nwant %+v", row, want[i])
			}
		}
	}
}

func TestCorpusArticlesHaveTheirDateAndJournal(t *testing.T) {
	t.Parallel()
	rows, stating := map[string]recordRow{}, 0
	for _, row := range slices.Backward(recordRows(t, "jats.tar.gz")) { // an article comes before its sub-articles
		rows[row.Member] = row
	}
	for name, doc := range articles(t) {
		if front, _, _ := strings.Cut(doc, "</front>"); strings.Contains(front, "<journal-title") && strings.Contains(front, "<pub-date") {
			if stating++; rows[name].Published == "" || rows[name].Journal == "" {
				t.Errorf("%s gives %+v", name, rows[name])
			}
		}
	}
	if t.Logf("%d articles state both", stating); stating == 0 {
		t.Error("no article was checked")
	}
}
