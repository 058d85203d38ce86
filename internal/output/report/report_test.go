package report

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
)

func everyForm(t *testing.T, r *Run) []string {
	return []string{r.Text(), rendered(t, r.JSON), rendered(t, r.HTML), string(r.Metrics(nil))}
}

func wantNoControls(t *testing.T, r *Run) {
	for _, text := range everyForm(t, r) {
		if !utf8.ValidString(text) || strings.ContainsFunc(strings.ReplaceAll(text, "\n", ""), escape.IsControl) {
			t.Errorf("a raw control character, or a byte that is not UTF-8, is in %q", text)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	r := busyRun("", "<b>\x1b[31m\x7f\u009b\u202e\u2066\u2028\r\xff")
	r.ExitCode = 2
	wantNoControls(t, r)
	if page := rendered(t, r.HTML); strings.Contains(page, "<b>") {
		t.Errorf("a name became markup in\n%s", page)
	}
}

func TestListsAreBounded(t *testing.T) {
	r := &Run{Command: Check, ExitCode: 2}
	for i := range 1000 {
		name := strings.Repeat("d/", 5000) + fmt.Sprintf("%d.xml", i)
		var document Tally
		document.AddRefusal(Unread{Path: name, Cause: name})
		r.Merge(&document)
		r.AddFailure(name, name)
	}
	forms := everyForm(t, r)
	r.parts = &Parts{Count: 1} // only a merge has no errors that name them
	wantIn(t, r.Text(), "/0.xml: d/", "1,000 files failed; 1,000 documents could not be read")
	wantIn(t, forms[1], `/49.xml"`, `"count": 2000`)
	wantIn(t, forms[2], "/49.xml<", "names 1,900 more")
	if size := len(strings.Join(forms, "")); size > 500_000 {
		t.Errorf("the reports have %d bytes", size)
	}
}

func TestNothingOpened(t *testing.T) {
	for _, c := range []struct {
		run  Run
		want bool
	}{
		{Run{}, true},
		{Run{Files: Files{Copied: 3}}, true},
		{Run{Files: Files{Skipped: 3}}, false},
		{Run{Files: Files{Failed: 1}, ExitCode: 2}, false},
		{Run{Tally: Tally{Documents: 1}}, false},
	} {
		if strings.Contains(c.run.Text(), "--include") != c.want || strings.Contains(rendered(t, c.run.HTML), "--include") != c.want {
			t.Errorf("--include should be named: %t\n%s", c.want, c.run.Text())
		}
	}
}

func TestPrecision(t *testing.T) {
	for d, want := range map[rewrite.Date]precision{
		{Year: 2003, Start: "2003-05-02", End: "2003-05-02"}: toTheDay,
		{Year: 2003, Start: "2003-05", End: "2003-05"}:       toTheMonth,
		{Year: 2003, Start: "2003", End: "2003"}:             toTheYear,
		{Year: 2003, Problem: rewrite.Unknown}:               toTheYear,
		{Year: 2003, Start: "2003-05", End: "2003-06"}:       aSpan,
		{Problem: rewrite.Undated}:                           noYear,
	} {
		if got := binOf(&d).Precision; got != want {
			t.Errorf("%+v is known to the %s, want %s", d, got, want)
		}
	}
}

func TestYearChartAccountsForEveryDate(t *testing.T) {
	for seed := range 200 {
		random := testkit.Seeded(seed)
		var tally Tally
		dates, spread := 1+random.IntN(3000), 1+random.IntN(200)
		tally.AddDate(rewrite.Date{})
		for range dates {
			year := 2026 - random.IntN(spread)
			if random.IntN(2000) == 0 {
				year = 1000 + random.IntN(1101)
			}
			tally.AddDate(rewrite.Date{Year: year, End: []string{"", "span"}[random.IntN(2)]})
		}
		c := yearCharts(tally.byYear())[0]
		drawn := 0.0
		for _, b := range c.Blocks {
			drawn += b.Height / columnHeight * float64(c.Most)
			if b.Y < -0.01 || b.X+c.Width > 100 {
				t.Fatalf("seed %d: %+v is outside the chart", seed, b)
			}
		}
		left := int(c.Earlier + c.Later)
		if off := drawn - float64(dates-left); off > 2 || off < -2 || c.NoYear != 1 || left > dates*11/1000 || len(c.Ticks) == 0 {
			t.Fatalf("seed %d: of %d dates, %.0f are drawn and %d left out, with %d ticks", seed, dates, drawn, left, len(c.Ticks))
		}
	}
}
