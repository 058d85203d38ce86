package verify

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// view is what a reader that shares no code with redate sees in a rewritten document: all its markup and text,
// without empty parts, and with spaces only where they part two numbers. It is empty for a document that is not well-formed.
// Of the attributes that a rewrite adds, it gives the values apart, by their elements' numbers.
func view(doc string) (seen string, added map[int]string) {
	doc = emptyPattern.ReplaceAllString(doc, "")
	d := xml.NewDecoder(strings.NewReader(doc))
	d.Entity, added = xml.HTMLEntity, map[int]string{}
	var markup, text strings.Builder
	for n := 0; ; {
		token, err := d.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			n++
			fmt.Fprintf(&markup, "<%s", token.Name)
			for _, a := range token.Attr {
				if a.Name.Local == "iso-8601-date" || a.Name.Local == "number" {
					added[n] = a.Value
				} else {
					fmt.Fprint(&markup, a)
				}
			}
		case xml.CharData:
			text.Write(token)
			markup.WriteString(strings.Join(strings.Fields(string(token)), ""))
		default:
			fmt.Fprintf(&markup, "<%s>", token)
		}
		if err == io.EOF {
			return markup.String() + fmt.Sprint(numberPattern.FindAllString(text.String(), -1)), added
		} else if err != nil {
			return "", nil
		}
	}
}

var (
	emptyPattern  = regexp.MustCompile(`(?i)<(?:day|month)(?:/>|>[0\s]*</(?:day|month)>)`)
	numberPattern = regexp.MustCompile(`\d+`)
	partPattern   = regexp.MustCompile(`(?i)<(?:day|month|season|year)\b[^>]*>([^<]*)</\w+>`)
	attrPattern   = regexp.MustCompile(` [\w:-]+="([^"]*)"`)
)

// mutate bends a rewritten date, and for some mutations its original too.
func mutate(r *rand.Rand, before, after string) (string, string) {
	some := func(pattern *regexp.Regexp) []int {
		if all := pattern.FindAllStringSubmatchIndex(after, -1); all != nil {
			return all[r.IntN(len(all))]
		}
		return []int{0, 0, 0, 0}
	}
	put := func(at []int, text string) string { return after[:at[0]] + text + after[at[1]:] }
	swap := func(a, b []int) string {
		if a[1] > b[0] {
			return after
		}
		return after[:a[0]] + after[b[0]:b[1]] + after[a[1]:b[0]] + after[a[0]:a[1]] + after[b[1]:]
	}
	part, attr := some(partPattern), some(attrPattern)
	switch r.IntN(11) {
	case 0:
		return before, put(part, "")
	case 1:
		return before, swap(part, some(partPattern))
	case 2:
		return before, swap(part[2:], some(partPattern)[2:])
	case 3:
		return before, put(attr, "")
	case 4:
		return before, swap(attr[2:], some(attrPattern)[2:])
	case 5:
		return before, put(some(regexp.MustCompile(`>[ ,.;/-]`)), ">")
	case 6:
		return before, put(some(regexp.MustCompile(`[ ,.;/-]<`)), "<")
	case 7:
		return before, put(some(regexp.MustCompile(`\d`)), fmt.Sprint(r.IntN(10)))
	case 8:
		return before, put(part, "<!--"+after[part[0]:part[1]]+"-->")
	case 9:
		return before, put(part[2:], after[part[2]:part[3]]+[]string{"&", "0", ".", "<x/>", "-"}[r.IntN(5)])
	}
	hider := [][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?x ", "?>"}, {"<x y='", "'/>"}, {"<!DOCTYPE x [<!ENTITY e '", "'>]>"}}[r.IntN(5)]
	if strings.Contains(before, "'") || strings.Contains(before, hider[1]) {
		return before, after
	}
	return hider[0] + before + hider[1], hider[0] + after + hider[1]
}

// holdMutants takes dates that a rewrite changes.
func holdMutants(t *testing.T, dates []string) {
	r, caught := testkit.Seeded(1), 0
	for i := range 3000 {
		date := dates[i%len(dates)]
		regular, err := rewritten(t, date)
		testkit.Must(t, err)
		before, mutant := mutate(r, date, regular)
		if len(differences(t, before, mutant)) > 0 {
			caught++
			continue
		}
		want, wantAdded := view(regular)
		got, gotAdded := view(mutant)
		_, original := view(date)
		isHarmless := got == want && len(gotAdded) >= len(original) && before == date
		for n, value := range gotAdded {
			isHarmless = isHarmless && value != "" && strings.HasPrefix(wantAdded[n], value)
		}
		if unchanged, _ := view(before); !isHarmless && mutant != before && (got != unchanged || before != date) {
			t.Fatalf("it proves\n%s\nagainst\n%s", mutant, before)
		}
	}
	if caught < 1500 {
		t.Errorf("only %d mutants differ", caught)
	}
}

func TestNoMutantOfADateIsProved(t *testing.T) {
	t.Parallel()
	holdMutants(t, []string{
		`<pub-date pub-type="epub" id="d1"><day>2</day><month>May</month><year>2003</year></pub-date>`,
		`<date iso-8601-date="1999-03"><month content-type="a">3</month> <year>1999</year></date>`,
		`<citation><day>5.</day><month>3.</month>2011; 12, <fpage>4</fpage></citation>`,
		`<mixed-citation>A, <year>2003</year><month>May</month><day>22, </day>14-16.</mixed-citation>`,
		`<date><day>00</day><month>jan./abr.</month><year>1999</year></date>`,
		`<string-date content-type="x"><month>July </month><day>27</day>, <year>2016</year></string-date>`,
	})
}

func TestNoMutantOfARealDateIsProved(t *testing.T) {
	t.Parallel()
	file, err := os.Open(filepath.Join(testkit.NeedDir(t, "REDATE_TEST_CORPUS", "the corpus"), "jats.tar.gz"))
	testkit.Must(t, err)
	defer file.Close()
	text, err := gzip.NewReader(file)
	testkit.Must(t, err)
	var dates []string
	for articles := tar.NewReader(text); ; {
		if _, err := articles.Next(); err != nil {
			break
		}
		article, _ := io.ReadAll(articles)
		for _, name := range []string{"pub-date", "date", "string-date", "mixed-citation", "element-citation"} {
			for piece := range bytes.SplitAfterSeq(article, []byte("</"+name+">")) {
				from := max(bytes.LastIndex(piece, []byte("<"+name+" ")), bytes.LastIndex(piece, []byte("<"+name+">")))
				if from < 0 || len(piece)-from > 800 || !bytes.Contains(piece[from:], []byte("<month")) {
					continue
				}
				date := string(piece[from:])
				if regular, err := rewritten(t, date); err == nil && regular != date {
					if seen, _ := view(date); seen != "" {
						dates = append(dates, date)
						break // one of each kind from each article
					}
				}
			}
		}
	}
	if len(dates) < 500 {
		t.Fatalf("the corpus has only %d dates to change", len(dates))
	}
	holdMutants(t, dates)
}

func TestNoLossIsProved(t *testing.T) {
	wide := func(units string) string { return "\xff\xfe<\x00a\x00>\x00" + units + "<\x00/\x00a\x00>\x00" }
	for _, pair := range []string{
		`<date><month id="m1">00</month><year>2018</year></date>|<date><year>2018</year></date>`,
		`<date><month number="7"/><year>2018</year></date>|<date><year>2018</year></date>`,
		`<date><day name="Mon"/><year>2018</year></date>|<date><year>2018</year></date>`,
		`<week><day>0</day></week>|<week></week>`,
		`<date><month>00</month><day>12</day><year>2018</year></date>|<date><day>12</day><year>2018</year></date>`,
		`<citation><day>5.</day><month>3.</month>2011</citation>|<citation><day>05</day>.<month>03</month>2011</citation>`,
		`<citation><day>5, </day>May</citation>|<citation><day>05</day> May</citation>`,
		`<citation>2003<month>May</month> 2</citation>|<citation>2003<month>05</month> 2</citation>`,
		`<citation><month>May</month><b>2</b></citation>|<citation><month>05</month><b>2</b></citation>`,
		`<citation><month>5月</month></citation>|<citation><month>05</month></citation>`,
		`<a calendar="Islamic"><date><year>2011</year></date></a>|<a calendar="Islamic"><date iso-8601-date="2011"><year>2011</year></date></a>`,
		`<date><year>2011</year><era>AM</era></date>|<date iso-8601-date="2011"><year>2011</year><era>AM</era></date>`,
		`<date><month>02</month><year>1400</year></date>|<date iso-8601-date="1400-02"><month>02</month><year>1400</year></date>`,
		`<date><month>Nisan</month><era>AM</era></date>|<date><month>04</month><era>AM</era></date>`,
		`<date calendar="Persian"><month>May</month></date>|<date calendar="Persian"><month>05</month></date>`,
		`<date><y>2003</y>-<d>02</d>-<m>05</m></date>|<date iso-8601-date="2003-02-05"><y>2003</y>-<d>02</d>-<m>05</m></date>`,
		`<date><month>04</month><month>06</month><year>2003</year></date>|<date iso-8601-date="2003-04"><month>04</month><month>06</month><year>2003</year></date>`,
		`<citation><year>2011</year>, cited 2019 <month>08</month></citation>|<citation><year iso-8601-date="2011-08">2011</year>, cited 2019 <month>08</month></citation>`,
		`<a xml:lang="hr"><month>listopad</month></a>|<a xml:lang="hr"><month>11</month></a>`,
		`<a><b xml:lang="pl"/><month>listopad</month></a>|<a><b xml:lang="pl"/><month>11</month></a>`,
		`<month>5</month>|<month>May</month>`,
		`<month>5</month>|<month>&#48;5</month>`,
		`<month>Jan-Mar</month>|<SEASON>Jan-Mar</SEASON>`,
		`<season>Spring &amp; Summer</season>|<season>Spring & Summer</season>`,
		`<year>20155</year>|<year>2015<!----></year>`,
		`<PubDate><MedlineDate>2018 May 2</MedlineDate></PubDate>|<PubDate><Year>2018</Year><Month>05</Month></PubDate>`,
		`<a><dateline>x</dateline>one</a>|<a><date iso-8601-date="1999"line>x</dateline>two</a>`,
		`<a><conf-date>Febr 30</conf-date>one</a>|<a><date>3 March 2020</date>two</a>`,
		`<date  id="c"><year>2003</year></date>|<date   iso-8601-date="2003"id="c"><year>2003</year></date>`,
		`<month>Jan-Mar</month>|<sEaSon>Jan-Mar</sEaSon>`,
		`<medlinedate>1970 Mar</medlinedate>|<year>1970</year><year>03</year>`,
		`<month>&nbsp1;</month>|<month>01</month>`,
		`<citation><day>2,</day>x</citation>|<citation><day>02</day>&comma;x</citation>`,
		`<citation><day>2 </day>x</citation>|<citation><day>02</day>&#12;x</citation>`,
		"<citation><day>2 </day>x</citation>|<citation><day>02</day>\fx</citation>",
		`<citation><year>2003</year><month> </month>5</citation>|<citation><year>2003</year>5</citation>`,
		strings.Repeat("<a>", deepest) + "<date><b/></date>|" + strings.Repeat("<a>", deepest) + `<date iso-8601-date="1999"><b/></date>`,
		wide("\x01\xd8") + "|" + wide("\x02\xd8"),
		wide("a\x00") + "a|" + wide("a\x00") + "b",
	} {
		if before, after, _ := strings.Cut(pair, "|"); len(differences(t, before, after)) == 0 {
			t.Errorf("it proves %.300s", pair)
		}
	}
}
