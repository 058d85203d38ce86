package verify

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/rewrite"
)

var named = vocabulary.NamedParts{Months: testkit.MonthIn, Days: testkit.DayIn, Years: testkit.YearIn, Dates: testkit.DateIn}

func withNamedParts(o rewrite.Options) rewrite.Options {
	o.MonthIn, o.DayIn, o.YearIn, o.DateIn = named.Months, named.Days, named.Years, named.Dates
	return o
}

func TestEditsOfNamedPartsNeedTheirPatterns(t *testing.T) {
	for _, pair := range []string{
		`<k:PubMonth>May</k:PubMonth>|<k:PubMonth>05</k:PubMonth>`,
		`<d><m>déc.</m><j:d>2</j:d></d>|<d><m>12</m><j:d>02</j:d></d>`,
		`<part of='&#100;ay'>2</part>|<part of='&#100;ay'>02</part>`,
		`<got day = '2' a="b" month="May"/>|<got day = '02' a="b" month="05"/>`,
		`<p month="listopad" xml:lang="hr">x</p>|<p month="10" xml:lang="hr">x</p>`,
		`<year month="5">2003</year>|<year month="05">2003</year>`,
		`<p month="Augst"/>|<p month="08"/>`,
		`<année>(２００３)</année>|<année>2003</année>`,
		`<citation><année> 2003.</année></citation>|<citation> <année>2003</année>.</citation>`,
		`<j:on>Jul-Aug 2008</j:on>|<j:on>2008-07/2008-08</j:on>`,
		`<j:on>Febr 30</j:on>|<j:on>2020-03-03</j:on>`,
		`<citation>1<j:on>May 2003 </j:on></citation>|<citation>1<j:on> 2003-05 </j:on></citation>`,
		`<date when="2003 May"><year>2003</year></date>|<date when="2003-05" iso-8601-date="2003"><year>2003</year></date>`,
		`<date j:y="2003"><day>00</day></date>|<date j:y="2003"></date>`,
	} {
		before, after, _ := strings.Cut(pair, "|")
		testkit.Same(t, pair, fmt.Sprint(differencesWith(t, named, before, after)), "[]")
		if len(differences(t, before, after)) == 0 {
			t.Errorf("with no pattern, it proves %s", pair)
		}
	}
	testkit.Same(t, "the year of --all-rules", fmt.Sprint(differences(t, "<year>2003 </year>", "<year>2003</year>")), "[]")
	own := vocabulary.NamedParts{Months: []string{"p[@d=2]"}, Days: []string{"@d"}}
	testkit.Same(t, "a condition on a rewritten value", fmt.Sprint(differencesWith(t, own, `<p d="2">5</p>`, `<p d="02">05</p>`)), "[]")
}

func TestNoLossInANamedPartIsProved(t *testing.T) {
	for _, pair := range []string{
		// No pattern matches.
		`<pubmonth>5</pubmonth>|<pubmonth>05</pubmonth>`,
		`<p><m>5</m></p>|<p><m>05</m></p>`,
		`<d><p><m>5</m></p></d>|<d><p><m>05</m></p></d>`,
		`<p><d/><m>5</m></p>|<p><d/><m>05</m></p>`,
		`<d><k:d>2</k:d></d>|<d><k:d>02</k:d></d>`,
		`<part of="hour">2</part>|<part of="hour">02</part>`,
		`<part k:of="day">2</part>|<part k:of="day">02</part>`,
		`<part of="hour">2</part>|<part of="day">02</part>`,
		`<got>2</got>|<got>02</got>`,
		`<p day="2"/>|<p day="02"/>`,
		`<p k:y=" 2003"/>|<p k:y="2003"/>`,
		`<p xmlns:month="5"/>|<p xmlns:month="05"/>`,
		`<p a=' month="5"'/>|<p a=' month="05"'/>`,
		`<Year> 2003</Year>|<Year>2003</Year>`,
		// Another byte of the tag changes.
		`<p month='5'/>|<p month="05"/>`,
		`<p month ="5"/>|<p month="05"/>`,
		`<p month="5" a="1"/>|<p month="05" a="2"/>`,
		`<p month="5" a="1"/>|<p month="05"/>`,
		`<p month="5"/>|<p month="05"></p>`,
		`<p month="5">a</p>|<p month="05">b</p>`,
		`<p month="5"/>|<p k:month="05"/>`,
		`<citation month="5, "/>|<citation month="05"/>, `,
		`<p month="<![CDATA[5]]>"/>|<p month="05"/>`,
		// The structure changes.
		`<date><PubMonth>00</PubMonth><year>2003</year></date>|<date><year>2003</year></date>`,
		`<date><PubMonth>Jan-Mar</PubMonth></date>|<date><Season>Jan-Mar</Season></date>`,
		`<d><season>May</season></d>|<d><m>05</m></d>`,
		`<PubMonth>05</PubMonth>|<PubMonth number="5">05</PubMonth>`,
		`<date><année>2003</année></date>|<date iso-8601-date="2003"><année>2003</année></date>`,
		`<got day="02"><month>00</month><year>2003</year></got>|<got day="02"><year>2003</year></got>`,
		// The meaning changes, or some text is lost.
		`<p month="May"/>|<p month="06"/>`,
		`<p month="listopad" xml:lang="hr"/>|<p month="11" xml:lang="hr"/>`,
		`<p month="May" calendar="Hebrew"/>|<p month="05" calendar="Hebrew"/>`,
		`<p month="May"><era>AM</era></p>|<p month="05"><era>AM</era></p>`,
		`<year>2003a</year>|<year>2003</year>`,
		`<year>2003?</year>|<year>2003</year>`,
		`<year> 0950</year>|<year>950</year>`,
		`<citation><year>(2003)</year></citation>|<citation><year>2003</year></citation>`,
		`<citation><year>2003.</year></citation>|<citation><year>2003</year></citation>`,
		`<citation><year>2003 </year>5</citation>|<citation><year>2003</year>5</citation>`,
		`<j:on>ca. 1900</j:on>|<j:on>1900</j:on>`,
		`<j:on>Spring 2003</j:on>|<j:on>2003</j:on>`,
		`<j:on>Spring 2003</j:on>|<j:on></j:on>`,
		`<j:on>Jul-Aug 2008</j:on>|<j:on>2008-07</j:on>`,
		`<j:on>03/04/2021</j:on>|<j:on>2021-04-03</j:on>`,
		`<j:on>2003-05-02T10:00:00Z</j:on>|<j:on>2003-05-02</j:on>`,
		`<j:on>May <b>2003</b></j:on>|<j:on>2003-05</j:on>`,
		`<p when="1400/2/15"/>|<p when="1400-02-15"/>`,
		`<p when="2 May 1703" calendar="Julian"/>|<p when="1703-05-02" calendar="Julian"/>`,
		`<citation><j:on>May 2003.</j:on></citation>|<citation><j:on>2003-05</j:on></citation>`,
		`<citation><j:on>May 2003 </j:on>x</citation>|<citation><j:on>2003-05</j:on>x</citation>`,
		`<citation>1<j:on>May 2003</j:on></citation>|<citation>1<j:on>2003-05</j:on></citation>`,
	} {
		if before, after, _ := strings.Cut(pair, "|"); len(differencesWith(t, named, before, after)) == 0 {
			t.Errorf("it proves %s", pair)
		}
	}
}

func TestEachRewriteOfNamedPartsIsProved(t *testing.T) {
	t.Parallel()
	changed := 0
	for seed := range 2000 {
		r := testkit.Seeded(seed)
		doc := testkit.Encoded(testkit.Encodings[seed%len(testkit.Encodings)], testkit.NamedDocument(r))
		if mustProve(t, doc, withNamedParts(someOptions(r.IntN(128)))) {
			changed++
		}
	}
	if changed < 1400 {
		t.Errorf("only %d documents have changed", changed)
	}
}

// A mutant has another digit, quote or name, has lost a value or an attribute, or has an edit in a decoy.
func TestNoMutantOfANamedPartIsProved(t *testing.T) {
	t.Parallel()
	mutations := []struct {
		at   *regexp.Regexp
		with string
	}{
		{regexp.MustCompile(`[0-6]`), "7"},
		{regexp.MustCompile(`([>"'])0(\d[<"'])`), "${1}${2}0"},
		{regexp.MustCompile(`-\d[1-9]([<"'])`), "$1"},
		{regexp.MustCompile(`/\d{4}`), ""},
		{regexp.MustCompile(`="(\d\d+)"`), "='$1'"},
		{regexp.MustCompile(`\s(month|day|when|j:y)="[^"]*"`), ""},
		{regexp.MustCompile(`<PubMonth>([^<]*)</PubMonth>`), "<month>$1</month>"},
		{regexp.MustCompile(`<(PubMonth|PubDay|j:on)>[^<]*</[\w:]+>`), ""},
		{regexp.MustCompile(`(<pubmonth>|<k:d>|'hour'>)(\d<)`), "${1}0$2"},
		{regexp.MustCompile(`(<Year>|k:y=") (2004)`), "$1$2"},
		{regexp.MustCompile(`<k:on>2003 May<`), "<k:on>2003-05<"},
	}
	made := make([]int, len(mutations))
	for seed := range 600 {
		r := testkit.Seeded(seed)
		var out strings.Builder
		before := testkit.NamedDocument(r)
		_, err := rewrite.Copy(&out, strings.NewReader(before), withNamedParts(rewrite.Options{}))
		testkit.Must(t, err)
		for i, m := range mutations {
			after := out.String()
			all := m.at.FindAllStringSubmatchIndex(after, -1)
			if all == nil {
				continue
			}
			at := all[r.IntN(len(all))]
			label, mutant := testkit.Encodings[seed%2], after[:at[0]]+string(m.at.ExpandString(nil, m.with, after, at))+after[at[1]:]
			if made[i]++; len(differencesWith(t, named, testkit.Encoded(label, before), testkit.Encoded(label, mutant))) == 0 {
				t.Fatalf("it proves\n%s\nagainst\n%s\nwith %s changed", mutant, before, after[at[0]:at[1]])
			}
		}
	}
	for i, n := range made {
		if n == 0 {
			t.Errorf("%s has made no mutant", mutations[i].at)
		}
	}
}
