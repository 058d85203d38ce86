package rewrite

import (
	"encoding/xml"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func withNamedParts(o Options) Options {
	o.MonthIn, o.DayIn, o.YearIn, o.DateIn = testkit.MonthIn, testkit.DayIn, testkit.YearIn, testkit.DateIn
	return o
}

// holdInTokens checks that the token reader gives the tokens, the changes and the findings that Copy gives.
func holdInTokens(t *testing.T, doc string, o Options) {
	t.Helper()
	events, weight := map[string]int{}, 1
	o.OnChange = func(c Change) {
		if c.Old != c.New { // only the scanner sees that digits are in CDATA
			events[fmt.Sprint(c.Place, c.Rule, c.Element, c.Old, c.New, c.Printed)] += weight
		}
	}
	o.OnFinding = func(f Finding) { events[fmt.Sprint(f)] += weight }
	var out strings.Builder
	_, err := Copy(&out, strings.NewReader(doc), o)
	testkit.Must(t, err)
	weight = -1
	got := flatten(t, NewTokenReader(xml.NewDecoder(strings.NewReader(doc)), o))
	maps.DeleteFunc(events, func(_ string, n int) bool { return n == 0 })
	if want := flatten(t, xml.NewDecoder(strings.NewReader(out.String()))); got != want || len(events) > 0 {
		got, want = atDifference(got, want)
		t.Fatalf("%s\n tokens %s\nscanner %s\nevents of one only: %v", doc, got, want, events)
	}
}

func TestNamedParts(t *testing.T) {
	fixes := map[string]string{"Augst": "August", "Mai?": "31", "13": FixRemove, "ca. 1900": "1900", "20035 ": "2003", "30 Feb": "August"}
	for _, e := range []example{
		// What the patterns match.
		{"", `<p><PubMonth>May</PubMonth><k:PubMonth>5</k:PubMonth><pubmonth>5</pubmonth></p>`, `<p><PubMonth>05</PubMonth><k:PubMonth>05</k:PubMonth><pubmonth>5</pubmonth></p>`, ""},
		{"", `<d><m>5</m><j:d>2</j:d><k:d>2</k:d><p><m>5</m></p></d>`, `<d><m>05</m><j:d>02</j:d><k:d>2</k:d><p><m>5</m></p></d>`, ""},
		{"", `<p><part of="day">2</part><part of="hour">2</part></p>`, `<p><part of="day">02</part><part of="hour">2</part></p>`, ""},
		{"", `<p day="2"><got day = '2' month="&#x4D;ay"/></p>`, `<p day="2"><got day = '02' month="05"/></p>`, ""},

		// Attributes.
		{"", `<p month="May" when="May 2003" j:y="2003."><p month="3" j:y="(2004)"/></p>`, `<p month="05" when="2003-05" j:y="2003"><p month="03" j:y="2004"/></p>`, ""},
		{"", `<p><p month="listopad" xml:lang="hr"/><p xml:lang="pl" month="listopad"/></p>`, `<p><p month="10" xml:lang="hr"/><p xml:lang="pl" month="11"/></p>`, ""},
		{"", `<date><month month="5">May</month><year when="2003 May">2003</year></date>`, `<date><month month="05">05</month><year when="2003-05">2003</year></date>`, ""},
		{"", `<citation>x<day when="2003 May"> 2</day></citation>`, `<citation>x <day when="2003-05">02</day></citation>`, ""},
		{"--add-iso", `<date when="2003 May"><year> 2003</year></date>`, `<date when="2003-05" iso-8601-date="2003"><year>2003</year></date>`, ""},
		{"", `<p><p month="May"/><era>AM</era></p>`, `<p><p month="05"/><era>AM</era></p>`, ""},

		{"--audit", `<p year="2003" month="5" day="2"/>`, `<p year="2003" month="05" day="2"/>`, ""},
		{"", `<p year="2003" month="Feb" day="30"/>`, `<p year="2003" month="02" day="30"/>`, Impossible},

		// Digits with a second reading.
		{"", `<p when="2003-21"/>`, "=", Unknown},
		{"", `<p when="2003-13"/>`, "=", Unknown},
		{"", `<p when="1998-99"/>`, `<p when="1998/1999"/>`, ""},

		// No structural change.
		{"--add-iso --add-number", `<date month="5"><PubDay>2</PubDay><year>2003</year></date>`, `<date month="05"><PubDay>02</PubDay><year>2003</year></date>`, ""},
		{"", `<date><PubMonth>Jan-Mar</PubMonth><year>2003</year></date>`, "=", Range},
		{"--drop-placeholders", `<date><PubMonth>00</PubMonth><year>2003</year></date>`, "=", Placeholder},

		// Years.
		{"", `<p><année>(２００３)</année><p><year> 0950</year></p><p><year>2003a</year></p></p>`, `<p><année>2003</année><p><year>0950</year></p><p><year>2003a</year></p></p>`, ""},
		{"--add-iso", `<date><year>9999 </year></date>`, `<date><year>9999</year></date>`, ""},
		{"", `<citation>A<year> 2003.</year><year>(2004)</year></citation>`, `<citation>A <year>2003</year>.<year>(2004)</year></citation>`, ""},
		{"--drop-placeholders", `<citation><year>2003</year><year iso-8601-date="2004-00"> 2004</year></citation>`, `<citation><year>2003</year> <year iso-8601-date="2004">2004</year></citation>`, ""},

		// Whole dates.
		{"", `<j:on><![CDATA[Jul]]>-Aug&#32;2008</j:on>`, `<j:on>2008-07/2008-08</j:on>`, ""},
		{"", `<j:on>2003-05-02T10:00:00Z</j:on>`, "=", ""},
		{"", `<j:on>03/04/2021</j:on>`, "=", Ambiguous},
		{"--date-order dmy", `<j:on>03/04/2021</j:on>`, `<j:on>2021-04-03</j:on>`, ""},
		{"", `<p when="May 2, 03"/>`, "=", Incomplete},
		{"", `<p when="Spring 2003"/>`, "=", Unknown},
		{"", `<j:on>May <b>2003</b></j:on>`, "=", Markup},
		{"", `<citation>12<j:on>May 2003</j:on>, </citation>`, `<citation>12<j:on> 2003-05</j:on>, </citation>`, ""},
		{"", `<citation><j:on>2003 May</j:on>-06</citation>`, "=", Printed},
		{"", `<citation><j:on>May 2003.</j:on></citation>`, "=", Printed},

		// Other calendars.
		{"", `<j:on calendar="Julian">2 May 1703</j:on>`, "=", Unknown},
		{"", `<p when="2 May 1703" calendar="Julian"/>`, "=", Unknown},
		{"", `<p when="1400/2/15"/>`, "=", Ambiguous},
		{"", `<p><year month="Nisan" calendar="Hebrew">5763</year></p>`, "=", Unknown},
		{"", `<p><PubMonth>Nisan</PubMonth><part of="year" calendar="Hebrew">5763</part></p>`, "=", Unknown},

		// Fixes. One name may be several parts, and a fix must suit the one that it meets.
		{"", `<p month="Augst" when="ca. 1900"><p><part of="month">Augst</part></p></p>`, `<p month="08" when="1900"><p><part of="month">08</part></p></p>`, ""},
		{"", `<p><part of="month">Mai?</part></p>`, "=", Unknown},
		{"", `<p><month>02</month><part of="day">30</part></p>`, "=", Impossible},
		{"", `<citation><month>13</month> <part of="day">01</part></citation>`, "=", OutOfRange},
		{"--audit", `<citation><année>20035 </année>A</citation>`, `<citation><année>2003</année> A</citation>`, ""},
	} {
		o := withNamedParts(optionsFor(t, e.flags))
		o.Fix = func(_, value string) (string, bool) { fix, found := fixes[value]; return fix, found }
		if e.output == "=" {
			e.output = e.input
		}
		e.holdWith(t, o)
		holdPromises(t, e.input, 3, o)
		holdInTokens(t, e.input, o)
	}
}

func TestANamedISOAttributeIsJudgedByItsNewValue(t *testing.T) {
	o := Options{DateIn: []string{"@iso-8601-date"}}
	for _, doc := range []string{`<date iso-8601-date="%s"><year>2003</year></date>`, `<citation><year iso-8601-date="%s">2003</year></citation>`} {
		example{input: fmt.Sprintf(doc, "2003-5-2"), output: fmt.Sprintf(doc, "2003-05-02")}.holdWith(t, o)
		example{input: fmt.Sprintf(doc, "May 2004"), output: fmt.Sprintf(doc, "2004-05"), finding: Conflict}.holdWith(t, o)
	}
	o.Fix = func(_, value string) (string, bool) { return "2003", value == "2004-05" }
	got, _ := rewritten(t, `<date iso-8601-date="May 2004"><year>2003</year></date>`, 1, o)
	testkit.Same(t, "two edits of one value", got, `<date iso-8601-date="2004-05"><year>2003</year></date>`)
}

func TestNamedPartsInOtherEncodings(t *testing.T) {
	for label, name := range map[string]string{"UTF-16": "月", "Shift_JIS": "月", "ISO-8859-1": "année"} {
		doc := func(month, value string) string {
			return testkit.Encoded(label, fmt.Sprintf(`<r><p %s='%s'/><p><month>May</month><%[1]s calendar="Hebrew">%[3]s</%[1]s></p></r>`, name, month, value))
		}
		example{input: doc("5", "2"), output: doc("05", "02"), finding: Unknown}.holdWith(t, Options{MonthIn: []string{"@" + name}, DayIn: []string{name}})
	}
}

func TestADateInAnAttributeStandsAlone(t *testing.T) {
	var found []string
	_, err := Copy(nil, strings.NewReader(`<p month="05" when="ca. 1900"/>`), withNamedParts(Options{OnFinding: func(f Finding) { found = append(found, f.Value+"|"+f.Date) }}))
	testkit.Must(t, err)
	testkit.Same(t, "the findings and their dates", fmt.Sprint(found), "[ca. 1900|]")
}

func TestASignatureKeepsNamedParts(t *testing.T) {
	doc := `<p month="5"><j:on>May 2003</j:on>` + signature + "</p>"
	example{input: doc, output: doc, finding: Signed}.holdWith(t, withNamedParts(Options{}))
}

func TestPromisesWithNamedParts(t *testing.T) {
	for seed := range 600 {
		r := testkit.Seeded(seed)
		doc, o := testkit.NamedDocument(r), withNamedParts(optionsOf(r.IntN(1<<optionBits)))
		if strings.Contains(doc, "string-date") || strings.Contains(doc, "mixed-citation") {
			o.Fix = nil // a fix in printed text may free the value beside it for a second run
		}
		holdPromises(t, testkit.Encoded(testkit.Encodings[seed%len(testkit.Encodings)], doc), 1+r.IntN(300), o)
		holdInTokens(t, doc, o)
	}
}

func TestANamedDateThatAVocabularyReadsHasOneRow(t *testing.T) {
	const doc = `<article><item-info><doi>10.1/a</doi></item-info><ce:date-received day="5" month="10" year="2021"/></article>`
	for _, flags := range []string{"", "--month-in @month", "--year-in @year", "--day-in @day --month-in @month --year-in @year"} {
		var rows []string
		o := optionsFor(t, flags)
		o.OnDate = func(d Date) { rows = append(rows, fmt.Sprint(d.Start, " ", d.Role, d.Problem)) }
		_, err := Copy(nil, strings.NewReader(doc), o)
		if got := strings.Join(rows, "; "); err != nil || got != "2021-10-05 received" {
			t.Errorf("%s gives the rows %q, and %v", flags, got, err)
		}
	}
}
