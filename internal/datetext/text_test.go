package datetext

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// readerFor takes "", "dmy", "mdy", "medline" or a language.
func readerFor(setting string) Reader {
	r := Reader{Month: Context{}.Month}
	switch setting {
	case "dmy":
		r.Order = DayFirst
	case "mdy":
		r.Order = MonthFirst
	case "medline":
		r.Medline = true
	default:
		r.Month = Context{Lang: setting}.Month
	}
	return r
}

// describe writes "year start end problem".
func describe(w Whole) string {
	if w.Start == (Date{}) && w.End == (Date{}) {
		return strings.TrimSpace(fmt.Sprint(w.Year, " - - ", w.Problem))
	}
	return strings.TrimSpace(fmt.Sprint(w.Year, w.Start, w.End, w.Problem))
}

type textCase struct{ text, want, setting string }

func textCases(t testing.TB) (cases []textCase) {
	data, err := os.ReadFile("testdata/texts.tsv")
	testkit.Must(t, err)
	for line := range strings.Lines(string(data)) {
		if cells := strings.Split(strings.TrimRight(line, "\r\n")+"\t", "\t"); len(cells) > 2 {
			cases = append(cases, textCase{cells[0], cells[1], cells[2]})
		}
	}
	return cases
}

func TestText(t *testing.T) {
	for _, c := range textCases(t) {
		if got := describe(readerFor(c.setting).Text(c.text)); got != c.want {
			t.Errorf("%q %s: got %s, want %s", c.text, c.setting, got, c.want)
		}
	}
}

func TestSplits(t *testing.T) {
	const stays = "(stays)"
	for text, want := range map[string]string{
		"2019": "", "1970Mar 25": "", "2019 Oct": "",
		"1987 Mar-Apr": "Mar-Apr", "2018 May/June": "May-Jun", "2000 Jan-2000 Mar": "Jan-Mar", "2015 Jan-Feb-Mar": "Jan-Mar",
		"Autumn 2015": "Autumn", "2000 Spring-Summer": "Spring-Summer", "1983 1st Quart": "1st Quart", "2001 Late Fall": "Late Fall",
		"1998 Dec-1999 Jan": stays, "2000 Dec 23-30": stays, "1948-49": stays, "1981-1982 Winter": stays, "2000 Dec-Jan": stays,
		"2021 Jan-Feb 01": stays, "2007 Jul-Aug Suppl": stays, "2019?": stays, "[2019]": stays, "2019a": stays, "2019 mid-May": stays,
		"2019 May or June": stays, "2019 Jan, Mar": stays, "2019 May 3 10:30": stays, "2019 Feb 30": stays, "2019 May 00": stays,
	} {
		w := readerFor("medline").Text(text)
		got := w.Season
		if !w.Splits {
			got = stays
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestParts(t *testing.T) {
	for parts, want := range map[string]string{ // year|month|day|season
		"2003|May|2|":           "2003 2003-05-02 2003-05-02",
		"2003a|May||":           "2003 2003-05 2003-05",
		"2016|||Enero-Junio":    "2016 2016-01 2016-06",
		"2016|||julho":          "2016 2016-07 2016-07",
		"2016|||Summer":         "2016 2016 2016",
		"2016|||1st Quart":      "2016 2016 2016",
		"2016|7||Summer":        "2016 2016-07 2016-07",
		"2013|||4":              "2013 2013 2013 ambiguous",
		"2013|||Sep-10":         "2013 2013 2013 unknown",
		"2011|||Dec-Jan":        "2011 - - ambiguous",
		"2010-2011|||Dec-Jan":   "2010 2010-12 2011-01",
		"2010-2011|||Winter":    "2010 2010 2011",
		"2010-2011|May||":       "2010 2010 2011 ambiguous",
		"2004|Jun|6-10|":        "2004 2004-06-06 2004-06-10",
		"2004|Jun|6, 7 and 8|":  "2004 2004-06-06 2004-06-08",
		"2004|Jun|6, 10|":       "2004 2004-06 2004-06 ambiguous",
		"2004|Jun|10-6|":        "2004 - - impossible",
		"2004|May-Jun|30-2|":    "2004 2004-05-30 2004-06-02",
		"2004|May-Jun|1|":       "2004 2004-05 2004-06 ambiguous",
		"2018|05|00|":           "2018 2018-05 2018-05 placeholder",
		"2018|00|12|":           "2018 2018 2018 placeholder",
		"2018|02|30|":           "2018 - - impossible",
		"2018|13|1|":            "2018 2018 2018 out-of-range",
		"2018|5|32|":            "2018 2018-05 2018-05 out-of-range",
		"2018|Augst||":          "2018 2018 2018 unknown",
		"2022||17|":             "2022 2022 2022 incomplete",
		"|06|04|":               "0 - - incomplete",
		"21|04|09|":             "0 - - out-of-range",
		"in press|May||":        "0 - - undated",
		"2021 Mar||5|":          "2021 2021-03-05 2021-03-05",
		"2021 Mar 1|Mar||":      "2021 2021-03-01 2021-03-01",
		"2021 Mar 1|April||":    "2021 2021 2021 ambiguous",
		"1934, 1985|January|1|": "1934 - - ambiguous",
	} {
		text := strings.Split(parts, "|")
		part := func(i int, read func(string) Reading) Part { return Part{text[i] != "", text[i], read(text[i])} }
		r := readerFor("")
		w := r.Parts(Parts{Year: Part{Present: text[0] != "", Text: text[0]}, Month: part(1, r.Month), Day: part(2, Day), Season: part(3, r.Month)})
		if got := describe(w); got != want {
			t.Errorf("%s: got %s, want %s", parts, got, want)
		}
	}
}

var commonTexts = []string{"2003a", "2008 Jul-Aug", "[cited 2020 Feb 10]", "(accessed on 1 August 2018)", "10–14 April 1989", "2023-02-04"}

// cachingReader looks each word up once, as the transformer's reader does.
func cachingReader(lang string) Reader {
	known := map[string]Reading{}
	return Reader{Month: func(word string) Reading {
		r, found := known[word]
		if !found {
			r = Context{Lang: lang}.Month(word)
			known[word] = r
		}
		return r
	}}
}

func TestCommonTextsAllocateNothing(t *testing.T) {
	r := cachingReader("")
	for _, text := range commonTexts {
		if n := testing.AllocsPerRun(10, func() { r.Text(text) }); n > 0 {
			t.Errorf("%q: %v allocations", text, n)
		}
	}
}

func BenchmarkText(b *testing.B) {
	r := cachingReader("")
	for _, text := range commonTexts {
		b.Run(text, func(b *testing.B) {
			for b.Loop() {
				r.Text(text)
			}
		})
	}
}

func TestISO(t *testing.T) {
	for text, want := range map[string]string{
		"2012": "2012", "2012-06": "2012-06", " 2012-06-01 ": "2012-06-01", "20120601": "2012-06-01",
		"2012-06-01T10:00:00+02": "2012-06-01", "2012-06-01T10:00Z": "2012-06-01", "2012-06-01+02:00": "2012-06-01",
		"2012-W05": "0000", "2012/2013": "0000", "2012-06-01/03": "0000", "2012-06-01/07-03": "0000", "2012-06/08": "0000",
		"2012-06-01T10:00/12:30": "0000", "2012-06-01/P3D": "0000",
		"0000": "", "2012-00": "", "2012-02-30": "", "2012-06-01-03": "", "2012-06-01/31": "", "2012-06-03/01": "",
		"2012/06": "", "2012/06/01": "", "2012-06-01/": "", "06/2012": "", "+012": "",
	} {
		got := ""
		if d, valid := ISO(text); valid {
			got = d.String()
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestErasWithGregorianMonths(t *testing.T) {
	for want, eras := range map[bool]string{
		true:  "AD|A.D.| a. d. |CE|C.E.|Anno Domini|Common Era|n. Chr.|н. э.|西暦|서기|Heisei|Heisei era|平成|REIWA|Shōwa|Taishô|㍻",
		false: "AM|A.H.|E.C.|BE|BC|B.C.E.|SH|H|民國|Edo|AD 5|era|",
	} {
		for era := range strings.SplitSeq(eras, "|") {
			if HasGregorianMonths(era) != want {
				t.Errorf("%q: want %v", era, want)
			}
		}
	}
}

func TestMayBeHijri(t *testing.T) {
	r := readerFor("")
	for want, texts := range map[bool]string{
		true:  "1000|1499|1400a|۱۴۰۱/۰۲/۱۵|cited 1400/2/31|1398-1399|Spring 1400",
		false: "1500|999|2003-05-02|29 May 1453|29.V.1453|1453年5月|Jan-Mar 1400|AD 1400|1400 C.E.",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if r.MayBeHijri(r.Text(text).Year, text) != want {
				t.Errorf("%q: want %v", text, want)
			}
		}
	}
}
