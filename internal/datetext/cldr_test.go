package datetext

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// cldrCalendar is how one locale writes dates.
type cldrCalendar struct {
	Months          map[string]map[string]map[string]string // by context, width and number
	Days            map[string]map[string]map[string]string
	Eras            struct{ EraAbbr map[string]string }
	DateFormats     map[string]json.RawMessage
	DateTimeFormats struct{ IntervalFormats map[string]json.RawMessage }
}

func readCalendar(t *testing.T, file string) cldrCalendar {
	data, err := os.ReadFile(file)
	testkit.Must(t, err)
	var doc struct {
		Main map[string]struct {
			Dates struct {
				Calendars struct{ Gregorian cldrCalendar }
			}
		}
	}
	testkit.Must(t, json.Unmarshal(data, &doc))
	return doc.Main[filepath.Base(filepath.Dir(file))].Dates.Calendars.Gregorian
}

var patternPiece = regexp.MustCompile(`'[^']*'|y+|M+|L+|d+|E+|c+|G+`)

// format fills in a CLDR pattern. A field that comes a second time starts the end of a span.
func (c cldrCalendar) format(pattern string, start, end Date) string {
	d, seen := start, ""
	return patternPiece.ReplaceAllStringFunc(pattern, func(piece string) string {
		if piece[0] == '\'' {
			return strings.Trim(piece, "'")
		}
		letter := strings.Replace(piece[:1], "L", "M", 1)
		if strings.Contains(seen, letter) {
			d = end
		}
		seen += letter
		context, width := "format", "abbreviated"
		if piece[0] == 'L' {
			context = "stand-alone"
		}
		if len(piece) == 4 {
			width = "wide"
		}
		switch {
		case letter == "y":
			return fmt.Sprint(d.Year)
		case letter == "d":
			return fmt.Sprintf("%0*d", len(piece), d.Day)
		case letter == "M" && len(piece) <= 2:
			return fmt.Sprintf("%0*d", len(piece), d.Month)
		case letter == "M":
			return c.Months[context][width][fmt.Sprint(d.Month)]
		case letter == "G":
			return c.Eras.EraAbbr["1"]
		}
		return c.Days[context][width][strings.ToLower(d.firstDay().Weekday().String()[:3])]
	})
}

type sample struct {
	text       string
	start, end Date
}

// samples writes a day of each month in three formats, and spans of days and months.
func (c cldrCalendar) samples() (list []sample) {
	add := func(pattern string, start, end Date) {
		if pattern != "" {
			list = append(list, sample{c.format(pattern, start, end), start, end})
		}
	}
	var days, months map[string]string // by the largest field that differs
	json.Unmarshal(c.DateTimeFormats.IntervalFormats["yMMMd"], &days)
	json.Unmarshal(c.DateTimeFormats.IntervalFormats["yMMMM"], &months)
	for month := 1; month <= 12; month++ {
		day := Date{2019, month, 13 + month}
		for _, length := range []string{"full", "long", "medium"} {
			var pattern string // stays empty for the few that ask for other numerals
			json.Unmarshal(c.DateFormats[length], &pattern)
			add(pattern, day, day)
		}
	}
	add(days["d"], Date{2019, 6, 3}, Date{2019, 6, 17})
	add(days["M"], Date{2019, 3, 28}, Date{2019, 4, 2})
	add(days["y"], Date{2019, 12, 28}, Date{2020, 1, 2})
	add(months["M"], Date{2019, 7, 0}, Date{2019, 9, 0})
	add(months["y"], Date{2019, 11, 0}, Date{2020, 2, 0})
	return list
}

// TestDatesAsCLDRWritesThem wants no date misread in any locale, and every date
// read in full in the fallback languages.
func TestDatesAsCLDRWritesThem(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(needCLDR(t), "main", "*", "ca-gregorian.json"))
	if len(files) < 700 {
		t.Fatalf("found only %d locales", len(files))
	}
	var all, read int
	for _, file := range files {
		locale := filepath.Base(filepath.Dir(file))
		r := cachingReader(locale)
		for _, s := range readCalendar(t, file).samples() {
			w := r.Text(s.text)
			all++
			switch {
			case w.Start == s.start && w.End == s.end && w.Problem == NoProblem:
				read++
			case w.Start.Contradicts(s.start) || w.End.Contradicts(s.end):
				t.Errorf("%s %q is misread as %s", locale, s.text, describe(w))
			case listed(fallbackLanguages, locale):
				t.Errorf("%s %q gives only %s", locale, s.text, describe(w))
			}
		}
	}
	t.Logf("read %d of %d dates in %d locales in full", read, all, len(files))
}
