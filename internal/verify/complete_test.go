package verify

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/rewrite"
)

// mustProve rewrites a document, and reports whether that has changed it.
func mustProve(t *testing.T, before string, options rewrite.Options) (hasChanged bool) {
	t.Helper()
	var after bytes.Buffer
	if _, err := rewrite.Copy(&after, strings.NewReader(before), options); err != nil {
		return false
	}
	c := &comparison{Result: &Result{}, idle: &idle, Config: &Config{Lang: options.Lang, Spellings: options.Spellings.Months()}}
	c.Named = vocabulary.NamedParts{Months: options.MonthIn, Days: options.DayIn, Years: options.YearIn, Dates: options.DateIn}
	c.Order = map[rewrite.DateOrder]datetext.Order{rewrite.DayFirst: datetext.DayFirst, rewrite.MonthFirst: datetext.MonthFirst}[options.DateOrder]
	c.Fixes = func(_, _, _ string) Fix { return options.Fix }
	testkit.Must(t, c.documents("", bufio.NewReader(strings.NewReader(before)), bufio.NewReader(bytes.NewReader(after.Bytes()))))
	if len(c.Differences) > 0 {
		t.Fatalf("%+v\n%.3000s\n%.3000s", c.Differences[0], before, after.String())
	}
	return after.String() != before
}

// someOptions turns the bits of a number into options.
func someOptions(bits int) rewrite.Options {
	is := func(bit int) bool { return bits>>bit&1 != 0 }
	o := rewrite.Options{AddISO: is(0), DropPlaceholders: is(1), TidySeasons: is(2), SplitMedline: is(3), AddNumber: is(3), KeepPrinted: is(4) && is(5)}
	if is(5) && !is(4) {
		o.Force, o.DateOrder = []rewrite.Kind{rewrite.Printed, rewrite.Foreign}, rewrite.DayFirst
	}
	if is(6) {
		fixes := map[string]string{"Augst": "August", "13": "remove", "32": "3", "6-10": "remove", "20035": "2003", "3": "Spring", "Mayo": "2004", "2003-00": "2003"}
		o.Audit, o.Lang = true, "hr"
		o.Fix = func(_, value string) (string, bool) { fix, found := fixes[strings.TrimSpace(value)]; return fix, found }
	}
	return o
}

func TestEachExampleOfTheRulesIsProved(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../docs/rules.md")
	testkit.Must(t, err)
	changed := 0
	for line := range strings.Lines(string(page)) {
		if cells := strings.Split(line, "|"); len(cells) == 6 && strings.HasPrefix(cells[3], " `<") {
			for bits := range 128 {
				if mustProve(t, strings.Trim(cells[3], " `"), someOptions(bits)) {
					changed++
				}
			}
		}
	}
	if changed < 5000 {
		t.Errorf("only %d rewrites have changed an example", changed)
	}
}

func TestEachRewriteOfRandomDocumentsIsProved(t *testing.T) {
	t.Parallel()
	for seed := range 4000 {
		mustProve(t, testkit.Document(testkit.Seeded(seed)), someOptions(seed))
	}
}

func TestARewriteIsProvedWhereverTheWindowEnds(t *testing.T) {
	t.Parallel()
	const date = `<!DOCTYPE a [<?n don't?>]><citation><!-- a --><year>2003</year><month><![CDATA[May]]> </month><day>22, </day><![CDATA[x]]></citation>`
	for cut := range len(date) {
		mustProve(t, "<a>"+strings.Repeat("x", windowSize-len("<a>")-cut)+date+"</a>", someOptions(1))
	}
	for _, filler := range []string{"<name>A</name>, ", " ", "<month>5</month>" + strings.Repeat("text ", 40)} {
		if long := strings.Repeat(filler, 400_000/len(filler)); !mustProve(t, "<citation><year>2003</year>"+long+"<day>22, </day>"+long+"</citation>", someOptions(3)) {
			t.Errorf("among many %q, nothing has changed", filler)
		}
	}
}

func TestTagsThatDoNotNestAreToldApart(t *testing.T) {
	const doc = `<p xml:lang="hr"><abXc xml:lang="en"><aYXc></abXc><month>listopad</month></p>`
	if !mustProve(t, doc, rewrite.Options{Recover: true, Force: []rewrite.Kind{rewrite.Foreign}}) {
		t.Error("nothing has changed")
	}
}

func TestWorkGrowsWithTheInput(t *testing.T) {
	for _, c := range [][3]string{
		{"<day>0</day>\n   ", "\n   ", ""},
		{"<date><year>2003</year>", `<date iso-8601-date="2003"><year>2003</year>`, "</date>"},
	} {
		allocated := func(n int) uint64 {
			doc := func(piece string) string {
				return "<date><year>2003</year>" + strings.Repeat(piece, n) + strings.Repeat(c[2], n) + "</date>"
			}
			var start, end runtime.MemStats
			runtime.ReadMemStats(&start)
			testkit.Same(t, "differences", len(differences(t, doc(c[0]), doc(c[1]))), 0)
			runtime.ReadMemStats(&end)
			return end.TotalAlloc - start.TotalAlloc
		}
		if few, many := allocated(500), allocated(4000); many > 16*few+1<<20 {
			t.Errorf("%q: 500 allocate %d bytes, and 4,000 allocate %d", c[0], few, many)
		}
	}
}

func TestLongSectionsTakeNoMemory(t *testing.T) {
	for _, ends := range [][2]string{{"<![CDATA[", "]]>"}, {"<!--", "-->"}, {"<?a ", "?>"}, {"<citation>", "</citation>"}} {
		doc := func(month string) *bufio.Reader {
			return bufio.NewReader(io.MultiReader(strings.NewReader("<a>"+ends[0]), testkit.Repeated("some text ", 3<<20), strings.NewReader(ends[1]+"<month>"+month+"</month></a>")))
		}
		c := &comparison{Result: &Result{}, idle: new(sync.Pool), Config: &Config{}}
		var start, end runtime.MemStats
		runtime.ReadMemStats(&start)
		testkit.Must(t, c.documents("", doc("May"), doc("05")))
		if runtime.ReadMemStats(&end); c.Changes != 1 || c.Differences != nil || end.TotalAlloc-start.TotalAlloc > 8<<20 {
			t.Errorf("%s: %d changes and %v, with %d bytes allocated", ends[0], c.Changes, c.Differences, end.TotalAlloc-start.TotalAlloc)
		}
	}
}
