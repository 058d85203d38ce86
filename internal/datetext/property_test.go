package datetext

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// checkWhole holds a result to what Whole promises of every date.
func checkWhole(t *testing.T, input string, w Whole) {
	first, last := w.Days()
	switch {
	case w.Year != 0 && (w.Year < firstYear || w.Year > lastYear),
		(w.Start == Date{}) != (w.End == Date{}),
		w.Start == Date{} && w.Problem == NoProblem,
		w.Start != Date{} && w.Year == 0,
		last.Before(first),
		w.Splits && (w.Problem != NoProblem || w.Start.Year != w.End.Year || w.Season == "" && w.Start != w.End):
		t.Fatalf("%q gives the invalid %+v", input, w)
	}
	for _, d := range []Date{w.Start, w.End} {
		if back, valid := ISO(d.String()); d != (Date{}) && (!valid || back != d) {
			t.Fatalf("%q gives %+v, which reads back as %+v", input, d, back)
		}
	}
}

// checkReader reads a text alone, as the year of other parts, and split into parts.
func checkReader(t *testing.T, r Reader, text, month, day string) {
	w := r.Text(text)
	checkWhole(t, text, w)
	checkWhole(t, text+"|"+month+"|"+day, r.Parts(Parts{
		Year:  Part{Present: true, Text: text},
		Month: Part{month != "", month, r.Month(month)},
		Day:   Part{day != "", day, Day(day)},
	}))
	if w.Splits && w.Season != "" {
		split := r.Parts(Parts{Year: Part{Present: true, Text: fmt.Sprint(w.Year)}, Season: Part{true, w.Season, r.Month(w.Season)}})
		if describe(split) != describe(w) {
			t.Fatalf("%q gives %s, and its parts with season %q give %s", text, describe(w), w.Season, describe(split))
		}
	}
}

func TestAnyRunOfDateWordsGivesAValidResult(t *testing.T) {
	words := strings.Fields("2019 2019 2020 2100 0 00 1 2 3 12 13 20 30 31 3rd Jan Feb Mar Dec listopad X Winter Q quarter to and or de vol 年 月 10:30 20200305")
	gaps := []string{" ", " ", " ", "-", "-", "/", ".", ", ", "–", ""}
	months, days := []string{"", "Feb", "Dec-Jan", "Mar-Apr", "00"}, []string{"", "30", "30-2", "2-9", "00"}
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(list []string) string { return list[random.IntN(len(list))] }
	r := cachingReader("")
	for range 50_000 {
		text := pick(words)
		for range random.IntN(6) {
			text += pick(gaps) + pick(words)
		}
		r.Order, r.Medline = Order(random.IntN(3)), random.IntN(2) == 0
		checkReader(t, r, text, pick(months), pick(days))
	}
}

func FuzzWhole(f *testing.F) {
	for _, c := range textCases(f) {
		f.Add(c.text, c.setting, "May-Jun", "30-2")
	}
	f.Fuzz(func(t *testing.T, text, setting, month, day string) {
		checkReader(t, readerFor(setting), text, month, day)
	})
}
