package rewrite

import (
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestFixes(t *testing.T) {
	const latin1 = "<?xml version='1.0' encoding='ISO-8859-1'?>"
	for _, c := range []struct {
		flags, fix    string // the fix is "element|value|text"
		input, output string
		left          Kind
	}{
		{"", "month|Augst|August", "<month>Augst</month>", "<month>08</month>", ""},
		{"", "month|Augst|keep", "<month>Augst</month>", "=", ""},
		{"", "month|Augst|<b>8</b>", "<month>Augst</month>", "=", Unknown},
		{"", "month|Augst|13", "<month>Augst</month>", "=", Unknown},
		{"--add-number", "month||5", "<month />", `<month number="5" >05</month>`, ""},
		{"", "month||5", "<month\fid='m'/>", "<month\fid='m'>05</month>", ""},
		{"", "month||5", "<month//>", "<month/ >05</month>", ""},
		{"", "month|13|1", "<date><month>13</month></date>", "<date><month>01</month></date>", ""},
		{"", "month|July|7", `<month number="6">July</month>`, `<month number="7">07</month>`, ""},
		{"", "month|July|6", `<month number="6">July</month>`, `<month number="6">06</month>`, ""},
		{"", "month|Jan-Feb|1", "<date><month>Jan-Feb</month><day>01</day></date>", "<date><month>01</month><day>01</day></date>", ""},
		{"", "month|May|5", "<month>May<!-- ? --></month>", "=", Markup},
		{"", "day|19 a 25|19", "<day>19 a 25</day>", "<day>19</day>", ""},
		{"--drop-placeholders", "day| |3", "<date><day> </day><month>05</month><year>2003</year></date>", "<date><day>03</day><month>05</month><year>2003</year></date>", ""},
		{"", "day|30 Feb 2004|29", "<date><day>30th</day><month>02</month><year>2004</year></date>", "<date><day>29</day><month>02</month><year>2004</year></date>", ""},
		{"", "day|30 Feb|31", "<date><day>30</day><month>02</month></date>", "=", Impossible},
		{"", "month|Augst, |August", "<citation><month>Augst, </month>2003</citation>", "<citation><month>08</month>, 2003</citation>", ""},
		{"", "month|Augst|8", "<citation>18<month>Augst</month>2003</citation>", "<citation>18 <month>08</month> 2003</citation>", ""},
		{"--keep-printed", "month|Augst|8", "<citation>18<month>Augst</month>2003</citation>", "<citation>18 <month>8</month> 2003</citation>", ""},
		{"--keep-printed", "month|aot|août", "<citation><month>aot</month></citation>", "<citation><month>août</month></citation>", ""},
		{"--keep-printed", "month|aot|août", latin1 + "<citation><month>aot</month></citation>", latin1 + "<citation><month>ao&#xFB;t</month></citation>", ""},
		{"--add-iso", "month|Augst|8", "<date><month>Augst</month><year>2003</year></date>", `<date iso-8601-date="2003-08"><month>08</month><year>2003</year></date>`, ""},
		{"", "date|2002|2003", `<date iso-8601-date='2002'><year>2003</year></date>`, `<date iso-8601-date='2003'><year>2003</year></date>`, ""},
		{"", "date|2002|2004", `<date iso-8601-date="2002"><year>2003</year></date>`, "=", Conflict},
		{"", "date|2002|May 2003", `<date iso-8601-date="2002"><year>2003</year></date>`, "=", Conflict},
		{"", "year|x|2003", `<year iso-8601-date="x">2003</year>`, `<year iso-8601-date="2003">2003</year>`, ""},
		{"", "year|20155|2015", "<date><year>20155</year></date>", "=", ""},
		{"--audit --add-iso", "year||2015a", "<citation><year/></citation>", `<citation><year iso-8601-date="2015">2015a</year></citation>`, ""},
		{"--audit", "year|20155 |2015", "<citation><year>20155 </year>x</citation>", "<citation><year>2015 </year>x</citation>", ""},
		{"--audit --tidy-seasons", "season|4|April", "<date><season>4</season><year>2013</year></date>", "<date><month>04</month><year>2013</year></date>", ""},
		{"--audit --ignore ambiguous", "season|Dec-Jan|Winter", "<date><month>Dec/Jan</month><year>2013</year></date>", "=", Range},
		{"--audit --split-medline", "MedlineDate|2008 Jul-Agu|2008 Jul-Aug", "<PubDate><MedlineDate>2008 Jul-Agu</MedlineDate></PubDate>", "<PubDate><Year>2008</Year><Season>Jul-Aug</Season></PubDate>", ""},
		{"--audit", "conf-date|9 Februare 2014|R&D, 9 February 2014", "<conf-date>9 Februare\n2014</conf-date>", "<conf-date>R&#x26;D, 9 February 2014</conf-date>", ""},
		{"--audit", "conf-date|9 Februare 2014|2014", "<conf-date>9 <b>Februare</b> 2014</conf-date>", "=", Unknown},
		{"--add-iso", "string-date|03/04/2021|3 April 2021", "<string-date>03/04/2021</string-date>", `<string-date iso-8601-date="2021-04-03">3 April 2021</string-date>`, ""},
		{"--audit", "date|07 2022|keep", "<date><day>7</day><year>2022</year></date>", "<date><day>07</day><year>2022</year></date>", ""},
		{"--audit", "date|03 2020|keep", `<history><date date-type="received"><year>2021</year></date><date date-type="accepted"><month>03</month><year>2020</year></date></history>`, "=", ""},
		{"", "month|a|remove", "<element-citation><year>2003</year><month>a</month></element-citation>", "<element-citation><year>2003</year></element-citation>", ""},
		{"--add-iso", "day|x|remove", "<date><day>x</day><month>05</month><year>2003</year></date>", `<date iso-8601-date="2003-05"><month>05</month><year>2003</year></date>`, ""},
		{"", "month|a|remove", "<date><day>02</day><month>a</month><year>2003</year></date>", "=", Unknown},
		{"", "Month|a|remove", "<DateRevised><Year>2003</Year><Month>a</Month><Day>02</Day></DateRevised>", "=", Unknown},
		{"", "month|a|remove", "<element-citation><month>a</month></element-citation>", "=", Unknown},
		{"", "month|a|remove", `<element-citation><month id="m">a</month><year>2003</year></element-citation>`, "=", Unknown},
		{"", "month|a|remove", "<doi_batch><publication_date><month>a</month><year>2003</year></publication_date></doi_batch>", "<doi_batch><publication_date><year>2003</year></publication_date></doi_batch>", ""},
		{"", "month|a|remove", "<doi_batch><publication_date><month>a</month><day>02</day><year>2003</year></publication_date></doi_batch>", "=", Unknown},
		{"", "Signature||keep", "<a><day>2</day>" + signature + "</a>", "=", ""},
	} {
		row, o := strings.Split(c.fix, "|"), optionsFor(t, c.flags)
		o.Fix = func(element, value string) (string, bool) { return row[2], element == row[0] && value == row[1] }
		if c.output == "=" {
			c.output = c.input
		}
		example{c.flags, c.input, c.output, c.left}.holdWith(t, o)
	}
}

func TestRemoveLeavesNoDayWithoutItsMonth(t *testing.T) {
	const day, month, junkDay, year = "<day>12</day>", "<month>20</month>", "<day>x</day>", "<year>2012</year>"
	names := strings.Repeat("<name/>", 2*mostPassedInCitation)
	hold := func(flags, parent, inside, want string, left Kind) {
		t.Helper()
		o := optionsFor(t, flags)
		o.Fix = func(_, value string) (string, bool) { return FixRemove, value == "20" || value == "13" || value == "x" }
		open, end := "<"+parent+">", "</"+parent+">"
		example{flags, open + inside + end, open + want + end, left}.holdWith(t, o)
	}
	for _, parent := range []string{"element-citation", "mixed-citation", "nlm-citation", "product", "date-in-citation", "date", "PubDate"} {
		for _, inside := range []string{day + month + year, year + month + day, year + month + names + day, year + "<month>13</month>" + day} {
			hold("", parent, inside, inside, OutOfRange)
		}
		hold("", parent, year+month+names, year+names, "")
		hold("", parent, year+"<month>21</month>", year+"<month>21</month>", OutOfRange) // it has no fix
		hold("", parent, junkDay+month+year, year, "")
		hold("", parent, month+junkDay+year, year, "")
		hold("--drop-placeholders", parent, "<day>00</day>"+month+year, year, "")
	}
	for _, parent := range []string{"mixed-citation", "string-date"} {
		for _, inside := range []string{"12 " + month + " " + year, year + " " + month + " 12"} {
			hold("", parent, inside, inside, OutOfRange)
		}
		hold("", parent, year+" "+month+";12(3)", year+" ;12(3)", "")
	}
}

func TestAFixIsAChangeAndAFailedOneIsNamed(t *testing.T) {
	var events []string
	_, err := Copy(nil, strings.NewReader(`<a iso-8601-date="1"><date iso-8601-date="2002"><month>Mya</month><year>2003</year></date></a>`), Options{
		Fix: func(element, _ string) (string, bool) {
			return map[string]string{"month": "May", "date": "2004"}[element], true
		},
		OnChange:  func(c Change) { events = append(events, string(c.Rule)+" "+c.Old+" "+c.New) },
		OnFinding: func(f Finding) { events = append(events, f.Message) },
	})
	testkit.Must(t, err)
	const want = `iso-8601-date="2002" contradicts the text "Mya 2003"; the fix "2004" does not mend it | fix Mya 05`
	if got := strings.Join(events, " | "); got != want {
		t.Errorf("got %s", got)
	}
}

func TestCheckFix(t *testing.T) {
	for fix, valid := range map[string]bool{
		"Month|8": true, "month| août ": true, "month|listopad": false, "month|Jan-Mar": false, "month|": false, "month|5</month>": false,
		"day|2nd": true, "day|32": false, "day|00": false, "season|Jan-Mar": true, "season|4": false,
		"year|2015": true, "year|15": false, "MedlineDate|2001-02": true, "date-in-citation|2022-07": true,
		"date-in-citation|2022-13-45": false, "date-in-citation|banana": false, "conf-date|03/04/2021": false, "conf-date|2021\x00": false,
		"element-citation|2003": false, "element-citation|keep": true, "Signature|x": false,
	} {
		element, text, _ := strings.Cut(fix, "|")
		if err := CheckFix(element, text); (err == nil) != valid {
			t.Errorf("%s: %v", fix, err)
		}
	}
}
