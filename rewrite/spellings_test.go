package rewrite

import (
	"maps"
	"strings"
	"testing"
)

var mapFiles = map[string]string{
	"plain":           "Augst,8\nHornüng,2\n",
	"BOM and CRLF":    "\ufeffspelling,month\r\nAugst,08\r\nHornüng,2",
	"semicolons":      "Our spellings, 2020;\n;\nSchreibweise;Monat;Notiz\nAugst;8;a typo, often\n\n\"Hornüng\";2;\n",
	"tabs":            "spelling\tmonth\nAugst\t8\n\t\nHornüng\tFebruary\n",
	"title and comma": "Spellings, from the 2020 audit\nspelling,month\n \"Augst\", 8\nHornüng , 2\n",
	"separator line":  "sep=;\nAugst;8\nHornüng;2\n",
	"CR alone":        "Augst,8\rHornüng,2\r",
	"decimal cells":   "Augst,8.0\nHornüng,2.00\n",
	"empty column":    ",,\n,spelling,month\n,Augst,8\n,Hornüng,2\n",
	"month first":     "Month;Spelling\n8;Augst\nFebruary;Hornüng\n",
	"among others":    "Audit\nnote,month,seen,spelling\ntypo,8,3,Augst\nold,2,1,Hornüng\n",
	"wrong header":    "month,spelling\nAugst,8\nHornüng,2\n",
	"joined files":    "spelling,month\nAugst,8\n\ufeffspelling,month\nHornüng,2\n",
	"UTF-16":          "\xff\xfe" + strings.Join(strings.Split("Augst\t8\nHornung\t2\n", ""), "\x00") + "\x00",
}

func TestSpellingsAsSpreadsheetsSaveThem(t *testing.T) {
	for name, text := range mapFiles {
		s, err := ReadSpellings(strings.NewReader(text))
		if err != nil || !maps.Equal(s.months, map[string]int{"augst": 8, "hornung": 2}) {
			t.Errorf("%s: got %v, %v", name, s, err)
			continue
		}
		const want = "<a><month>08</month><date><season>Feb-Mar</season></date></a>"
		if got, _ := rewritten(t, "<a><month>AUGST.</month><date><month>Hornung/März</month></date></a>", 9, Options{Spellings: s}); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestBadSpellingsAreNamedByLine(t *testing.T) {
	for text, want := range map[string]string{
		"a,1\n\nb,13\n":             `line 3: "13" is not a month`,
		"b,13\na,1\n":               `line 1: "13" is not a month`,
		"spelling;month\nb;x\na;1":  `line 2: "x" is not a month`,
		"spelling,month\nb,\n":      `line 2: "b" has no month`,
		"a,1\nHorn\xfcng,2\n":       `line 2: it is not in UTF-8`,
		"a,1\nb\n":                  `line 2: "b" has no month`,
		"a,1\nA.,2\n":               `line 2: "A." already means month 1`,
		"a,1\n05,6\n":               `line 2: "05" already means month 5`,
		"a,1\n,2\n":                 `line 2: the spelling is empty`,
		"a,1\n\"b,2\n":              `line 2`,
		"month,spelling\n1,a\n13,b": `line 3: "13" is not a month`,
		"spelling,month\na,8-Jan\n": `line 2: "8-Jan" is not a month: a spreadsheet seems to have turned it into a date`,
		"a,1\nb,46030\n":            `line 2: "46030" is not a month: a spreadsheet`,
		"a,2026-08-01\n":            `line 1: "2026-08-01" is not a month: a spreadsheet`,
		"PK\x03\x04\x14\x00":        `save it as CSV`,
		"":                          `no "spelling,month" row`,
	} {
		if _, err := ReadSpellings(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzReadSpellings(f *testing.F) {
	for _, text := range mapFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := ReadSpellings(strings.NewReader(text))
		if err != nil {
			return
		}
		for spelling, month := range s.months {
			if spelling == "" || month < 1 || month > 12 {
				t.Fatalf("%q means %d", spelling, month)
			}
		}
	})
}
