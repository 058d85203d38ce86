package rewrite

import (
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

func datesOf(t *testing.T, doc string, o Options) (dates []Date) {
	t.Helper()
	o.OnDate = func(d Date) { dates = append(dates, d) }
	stats, err := Copy(nil, strings.NewReader(doc), o)
	if err != nil || stats.Dates != int64(len(dates)) {
		t.Fatalf("%s: %d dates are counted, and %d given; %v", doc, stats.Dates, len(dates), err)
	}
	return dates
}

func TestWholeDates(t *testing.T) {
	for _, row := range readTable(t, "testdata/dates.tsv", "testdata/more-dates.tsv") {
		var got []string
		for _, d := range datesOf(t, row[1], optionsFor(t, row[0])) {
			got = append(got, strings.TrimPrefix(fmt.Sprint(d.Year), "0"), d.Start, d.End, string(d.Problem))
		}
		if !reflect.DeepEqual(got, row[2:]) {
			t.Errorf("%s %s\n got %q\nwant %q", row[0], row[1], got, row[2:])
		}
	}
}

// These dates get a row, but no rule rewrites them and Stats does not count them.
func TestDatesOfFields(t *testing.T) {
	for _, row := range readTable(t, "testdata/field-dates.tsv") {
		var got []string
		o := optionsFor(t, row[0])
		o.OnDate = func(d Date) {
			got = append(got, strings.TrimPrefix(fmt.Sprint(d.Year), "0"), d.Start, d.End, string(d.Problem))
		}
		if rewritten(t, row[1], 1<<20, o); !reflect.DeepEqual(got, row[2:]) {
			t.Errorf("%s: got %q, want %q", row[1], got, row[2:])
		}
	}
}

func TestColumnsOfADate(t *testing.T) {
	const doc = `<a><pub-date pub-type="epub" date-type="pub"> <month>Feb</month> <year>2004</year> </pub-date>
<element-citation><date-in-citation content-type="access-date">(cited <month>May</month><day>2</day>,
  2003)</date-in-citation><year>1999</year></element-citation><date date-type="received"><string-date>2001</string-date></date></a>`
	var got []string
	for _, d := range datesOf(t, doc, Options{}) {
		got = append(got, fmt.Sprintf("%v %s|%s|%v|%s|%s|%s", d.Place, d.Element, d.Type, d.InCitation, d.Text, d.FirstDay.Format(time.DateOnly), d.LastDay.Format(time.DateOnly)))
	}
	want := []string{
		"{1 4} pub-date|pub|false|Feb 2004|2004-02-01|2004-02-29",
		"{2 1} element-citation||true|1999|1999-01-01|1999-12-31",
		"{2 19} date-in-citation|access-date|true|(cited May 2, 2003)|2003-05-02|2003-05-02",
		"{3 63} date|received|false|2001|2001-01-01|2001-12-31",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

// In each document, @ stands for a date. want has each date's "pmid/pmcid/doi".
func TestDatesHaveTheIdentifiersOfTheirOwnRecord(t *testing.T) {
	id := func(scheme, text string) string {
		return `<article-id pub-id-type="` + scheme + `">` + text + "</article-id>"
	}
	for doc, want := range map[string]string{
		"<article>@" + id("doi", " d ") + id("doi", "later") + id("pmid", "1") + id("pmc", "2") + "</article>":                                "1/PMC2/d",
		"<s><article>" + id("pmid", "1") + "@</article><article>@</article>@</s>":                                                             "1// // //",
		"<article>" + id("pmid", "1") + "<sub-article>@" + id("doi", "s") + "</sub-article><response>@</response>@</article>":                 "//s 1// 1//",
		`<article><mixed-citation><pub-id pub-id-type="doi">x</pub-id>` + id("pmid", "9") + "@</mixed-citation></article>":                    "//",
		"<front><article-meta>@" + id("pmcid", "PMC3") + "</article-meta></front>":                                                            "/PMC3/",
		`<book><book-id book-id-type="doi">b</book-id>@<book-part>@<book-part-id book-part-id-type="doi">c</book-part-id></book-part></book>`: "//b //c",
		`<PubmedArticle><MedlineCitation><CommentsCorrections><PMID>9</PMID></CommentsCorrections><PMID>1</PMID>@<Article>@
			<ELocationID EIdType="doi" ValidYN="N">wrong</ELocationID><ELocationID EIdType="pii">p</ELocationID></Article></MedlineCitation><PubmedData>
			<Reference><ArticleIdList><ArticleId IdType="doi">x</ArticleId></ArticleIdList></Reference>
			<ArticleIdList><ArticleId IdType="doi">d</ArticleId><ArticleId IdType="pmc">PMC2</ArticleId></ArticleIdList></PubmedData></PubmedArticle>`: "1/PMC2/d 1/PMC2/d",
		`<MedlineCitationSet><MedlineCitation><PMID>1</PMID>@<OtherID>NIHMS5</OtherID><OtherID>PMC2 [Available on 01/01/17]</OtherID></MedlineCitation>
			<DeleteCitation><PMID>9</PMID></DeleteCitation><MedlineCitation>@</MedlineCitation></MedlineCitationSet>`: "1/PMC2/ //",
		`<PubmedBookArticle><BookDocument><PMID>1</PMID><Book>@</Book></BookDocument></PubmedBookArticle>`: "1//",
		`<doi_batch><journal><journal_metadata><doi_data><doi>j</doi></doi_data></journal_metadata><journal_issue>@<journal_volume><doi_data><doi>v</doi></doi_data></journal_volume></journal_issue>
			<journal_article>@<citation><doi>x</doi></citation><component>@</component><doi_data><doi>a</doi></doi_data></journal_article></journal></doi_batch>`: "//a //a //",
		"<article>@" + signature + "@" + id("pmid", "1") + "</article>": "1// 1//",
	} {
		var got []string
		for _, d := range datesOf(t, strings.ReplaceAll(doc, "@", "<x><year>2003</year></x>"), Options{}) {
			got = append(got, d.PMID+"/"+d.PMCID+"/"+d.DOI)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s\n got %q\nwant %q", doc, got, want)
		}
	}
}

func TestRowsOfAnEndlessRecordAreGivenOut(t *testing.T) {
	const date = "<date><year>2003</year></date>"
	src := &io.LimitedReader{R: testkit.Repeated(date, 100_000), N: 1 << 40}
	var given, mostWaiting int64
	_, err := Copy(nil, io.MultiReader(strings.NewReader("<article>"), src, strings.NewReader("</article>")), Options{OnDate: func(Date) {
		mostWaiting = max(mostWaiting, (1<<40-src.N)/int64(len(date))-given)
		given++
	}})
	if err != nil || given != 100_000 || mostWaiting > 40_000 {
		t.Errorf("%d rows, of which %d waited at once; %v", given, mostWaiting, err)
	}
}

func TestParseDate(t *testing.T) {
	for _, c := range []struct{ flags, text, want string }{
		{"", " cited 2006\nNov 15", "2006 2006-11-15 2006-11-15 "},
		{"", "1998 Dec-1999 Jan", "1998 1998-12 1999-01 "},
		{"", "03/04/2021", "2021 2021 2021 ambiguous"},
		{"--date-order mdy", "03/04/2021", "2021 2021-03-04 2021-03-04 "},
		{"--lang hr", "listopad 2020", "2020 2020-10 2020-10 "},
		{"", "in press", "0   undated"},
	} {
		d := ParseDate(c.text, optionsFor(t, c.flags))
		if got := fmt.Sprint(d.Year, " ", d.Start, " ", d.End, " ", d.Problem); got != c.want || d.FirstDay.IsZero() != (d.Start == "") {
			t.Errorf("%q gives %q from %v, want %q", c.text, got, d.FirstDay, c.want)
		}
	}
}

func TestEachRemedyMendsWhatItPromises(t *testing.T) {
	const doc = `<a><date><year>2003</year></date><date><month>May</month><year>2003</year></date><date><year>n.d.</year></date>
		<PubDate><MedlineDate>2003 May-Jun</MedlineDate></PubDate><PubDate><MedlineDate>2003-2004</MedlineDate></PubDate>
		<date><day>00</day><month>05</month><year>2003</year></date><date iso-8601-date="2003-00"><year>2003</year></date>
		<conf-date>May 2003</conf-date><citation><year>2003a</year></citation><string-date>2003</string-date><string-date>03/04/2003</string-date></a>`
	statsWith := func(flags string) Stats {
		stats, err := Copy(nil, strings.NewReader(doc), optionsFor(t, flags))
		testkit.Must(t, err)
		return stats
	}
	plain := statsWith("")
	want := map[Remedy]int64{RemedySplitMedline: 1, RemedyDropPlaceholders: 2, RemedyAddISO: 3, RemedyDateOrder: 1}
	if plain.Dates != 11 || plain.ReadableBefore != 1 || plain.Readable != 2 || !reflect.DeepEqual(plain.Mendable, want) {
		t.Fatalf("got %+v", plain)
	}
	for flags, more := range map[string]int64{"--split-medline": 1, "--drop-placeholders": 2, "--add-iso": 3, "--add-iso --date-order dmy": 4} {
		if got := statsWith(flags); got.Readable != plain.Readable+more || got.ReadableBefore != 1 {
			t.Errorf("%s: got %+v", flags, got)
		}
	}
}

// With Audit, no date is taken for a plain one.
func TestPlainRowsAreAsAnyOther(t *testing.T) {
	for seed := range 600 {
		doc := testkit.Document(testkit.Seeded(seed))
		var rows [2]strings.Builder
		for i := range rows {
			_, _ = Copy(nil, strings.NewReader(doc), Options{Audit: i == 1, OnDate: func(d Date) {
				fmt.Fprintln(&rows[i], d)
			}})
		}
		testkit.Same(t, doc, rows[0].String(), rows[1].String())
	}
}

// With OnDate, every date comes with the elements around it; see shortcut.go.
func TestShortcutsChangeNothing(t *testing.T) {
	for seed := range 600 {
		r := testkit.Seeded(seed)
		doc := strings.ReplaceAll(testkit.Document(r)+testkit.Document(r), ` calendar="Hebrew"`, "")
		o := optionsOf(r.IntN(1<<optionBits) & 0b1100_1101_1011)
		var traces [2]strings.Builder
		for i, onDate := range []func(Date){nil, func(Date) {}} {
			trace := &traces[i]
			o.OnDate = onDate
			o.OnChange = func(c Change) { fmt.Fprintln(trace, c) }
			o.OnFinding = func(f Finding) { fmt.Fprintln(trace, f) }
			stats, err := Copy(nil, strings.NewReader(doc), o)
			fmt.Fprintln(trace, stats, err)
		}
		if short, long := atDifference(traces[0].String(), traces[1].String()); short != long {
			t.Fatalf("seed %d: %s\nshort %s\n long %s", seed, doc, short, long)
		}
	}
}
