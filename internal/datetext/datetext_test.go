package datetext

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func needCLDR(t *testing.T) string {
	return testkit.NeedDir(t, "REDATE_TEST_CLDR", "the unpacked npm package cldr-dates-full 48.2.0")
}

// cldrMonths reads a locale's names without any of the generator's code.
func cldrMonths(t *testing.T, file string) map[string][]int {
	data, err := os.ReadFile(file)
	testkit.Must(t, err)
	for _, key := range []string{"main", filepath.Base(filepath.Dir(file)), "dates", "calendars", "gregorian", "months"} {
		var object map[string]json.RawMessage
		testkit.Must(t, json.Unmarshal(data, &object))
		data = object[key]
	}
	var contexts map[string]map[string]map[string]string
	testkit.Must(t, json.Unmarshal(data, &contexts))
	months := map[string][]int{}
	for _, widths := range contexts {
		for _, width := range []string{"wide", "abbreviated"} {
			for number, name := range widths[width] {
				month, err := strconv.Atoi(number)
				testkit.Must(t, err)
				months[name] = append(months[name], month)
			}
		}
	}
	return months
}

func TestEveryCLDRNameGivesItsMonth(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(needCLDR(t), "main", "*", "ca-gregorian.json"))
	if len(files) < 700 {
		t.Fatalf("found only %d locales", len(files))
	}
	plain := func(name string) string { return strings.ToLower(strings.TrimRight(name, ".")) }
	var names, ambiguous int
	for _, file := range files {
		locale, months := filepath.Base(filepath.Dir(file)), cldrMonths(t, file)
		for name, meant := range months {
			want := Sure
			for other, theirs := range months {
				for _, month := range theirs {
					if month != meant[0] && plain(other) == plain(name) {
						want = Ambiguous
					}
				}
			}
			if names++; want == Ambiguous {
				ambiguous++
			}
			if got := (Context{Lang: locale}).Month(name); got.Outcome != want || want == Sure && got.Value != meant[0] {
				t.Errorf("%s %q: got %+v, want month %v with outcome %d", locale, name, got, meant, want)
			}
		}
	}
	t.Logf("%d names in %d locales, %d of them ambiguous in their own locale", names, len(files), ambiguous)
}

func TestTableIsWhatTheGeneratorWrites(t *testing.T) {
	fresh, err := exec.Command("go", "run", "./gen", needCLDR(t)).Output()
	if err != nil || string(fresh) != file {
		t.Errorf("names.tsv is stale; see package gen (%v)", err)
	}
}

func TestEnglishNamesHoldWithoutALanguage(t *testing.T) {
	for i, name := range strings.Fields("January February March April May June July August September October November December") {
		for _, text := range []string{name, name[:3], strings.ToUpper(name[:3]) + "."} {
			if got := (Context{}).Month(text); got.Outcome != Sure || got.Value != i+1 {
				t.Errorf("%s: got %+v", text, got)
			}
		}
	}
}

func FuzzValue(f *testing.F) {
	for _, text := range []string{"May", "jan./abr.", "1er", "十二月", "6-10", "2003-05-02T10:00Z", "2012-06-01/03", "\xff٣"} {
		f.Add(text, "pt-BR")
	}
	f.Fuzz(func(t *testing.T, text, lang string) {
		c := Context{Lang: lang}
		if r := c.Month(text); (r.Outcome == Sure || r.Outcome == Range) && (r.Value < 1 || r.Value > 12 || r.Last > 12) {
			t.Errorf("month: %+v", r)
		}
		if r := Day(text); r.Outcome == Sure && (r.Value < 1 || r.Value > 31) {
			t.Errorf("day: %+v", r)
		}
		ISO(text)
	})
}

func TestCouldBeMonth(t *testing.T) {
	for word, want := range map[string]bool{"Augst": true, "Setember": true, "Jnauary": true, "listopad": true, "a": false, "Suppl": false, "12-14": false, "in press": false} {
		if CouldBeMonth(word) != want {
			t.Errorf("%q: want %v", word, want)
		}
	}
}
