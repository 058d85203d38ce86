package rewrite

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

// printedShape is a way to print a date. Y, M and D stand for its parts.
type printedShape struct {
	layout                     string
	tagsDay, tagsYear, ordinal bool
	spelling                   int // of the month
}

var printedLayouts = []string{
	"Y M D", "Y, M D", "Y-M-D", "YMD", "Y D M", "M D, Y", "M D Y", "MDY", "M. D, Y", "M-D-Y", "M D", "M the D, Y",
	"D M Y", "DMY", "D. M Y", "D-M-Y", "D/M/Y", "D de M de Y", "D of M, Y", "D M", "(Y) D M", "Y; D M",
}

func (s printedShape) print(date time.Time) string {
	tagged := func(name, text string, isTagged bool) string {
		if !isTagged {
			return text
		}
		return "<" + name + ">" + text + "</" + name + ">"
	}
	day, name := strconv.Itoa(date.Day()), date.Month().String()
	if s.ordinal {
		day += "th"
	}
	month := []string{name, name[:3], name[:3] + ".", strings.ToUpper(name)}[s.spelling]
	return "<mixed-citation>Title. " + strings.NewReplacer(
		"Y", tagged("year", strconv.Itoa(date.Year()), s.tagsYear), "M", tagged("month", month, true), "D", tagged("day", day, s.tagsDay),
	).Replace(s.layout) + ".</mixed-citation>"
}

// A reader sees no tags, and makes nothing of a leading zero or of the marks between numbers.
var (
	anyTag   = regexp.MustCompile(`<[^>]*>`)
	seenWord = regexp.MustCompile(`[1-9]\d*|[A-Z][a-zA-Z]{2}`)
)

func TestTwoPrintedDatesNeverComeToReadAlike(t *testing.T) {
	type source struct {
		date time.Time
		text string
	}
	readAs, changed := map[string]source{}, 0
	r := testkit.Seeded(19)
	for range 30_000 {
		shape := printedShape{printedLayouts[r.IntN(len(printedLayouts))], r.IntN(2) == 0, r.IntN(2) == 0, r.IntN(4) == 0, r.IntN(4)}
		date := time.Date(2014, time.Month(1+r.IntN(12)), 1+r.IntN(15), 0, 0, 0, 0, time.UTC)
		input := shape.print(date)
		output, _ := rewritten(t, input, 1<<20, Options{})
		seen := strings.Join(seenWord.FindAllString(anyTag.ReplaceAllString(output, ""), -1), " ")
		if other, found := readAs[seen]; found && !other.date.Equal(date) {
			t.Fatalf("both read as %q:\n%s\n%s", seen, other.text, input)
		}
		readAs[seen] = source{date, input}
		if strings.Contains(output, fmt.Sprintf("<month>%02d</month>", date.Month())) {
			changed++
		}
	}
	if changed < 10_000 {
		t.Errorf("only %d months became digits", changed)
	}
}

func TestPrintedTextIsSeenAcrossReadsAndAfterALongStart(t *testing.T) {
	for _, start := range []string{"", strings.Repeat("<name>A. Author</name>, ", 20_000), strings.Repeat("x", 300_000) + " "} {
		doc := "<mixed-citation>" + start + "<bold>5</bold> <month>August</month> 2014</mixed-citation>"
		for _, size := range []int{7, 4096, 1 << 20} {
			if got, kinds := rewritten(t, doc, size, Options{}); got != doc || !slices.Equal(kinds, []Kind{Printed}) {
				t.Errorf("after %d bytes, in reads of %d: %q, with %v", len(start), size, got[len(start):], kinds)
			}
		}
	}
}

func TestFixesInPrintedText(t *testing.T) {
	fixes := map[string]string{"Augst": "August", "Agust": "8", "May": "5", "June": "7", "July": FixKeep, "x": "8"}
	o := Options{Fix: func(_, value string) (string, bool) { return fixes[value], fixes[value] != "" }}
	for _, e := range []example{
		{"", "2 <month>Augst</month>", "2 <month>August</month>", Printed},
		{"", "2 <month>Agust</month>", "2 <month>08</month>", ""},
		{"", "2 <month>May</month>", "2 <month>05</month>", ""},
		{"", "2 <month>June</month>", "2 <month>June</month>", Printed},
		{"", "2 <month>July</month>", "2 <month>July</month>", ""},
		{"", "<month>March</month> <day>x</day>", "<month>March</month> <day>08</day>", Printed},
	} {
		e.input, e.output = "<citation>"+e.input+"</citation>", "<citation>"+e.output+"</citation>"
		e.holdWith(t, o)
	}
}
