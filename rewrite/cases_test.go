package rewrite

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// example is an input with what must become of it.
type example struct {
	flags, input, output string
	finding              Kind
}

func optionsFor(t testing.TB, flags string) (o Options) {
	switches := map[string]*bool{
		"--keep-ranges": &o.KeepRanges, "--keep-printed": &o.KeepPrinted, "--tidy-seasons": &o.TidySeasons,
		"--add-number": &o.AddNumber, "--add-iso": &o.AddISO, "--recover": &o.Recover,
		"--split-medline": &o.SplitMedline, "--drop-placeholders": &o.DropPlaceholders, "--audit": &o.Audit,
	}
	lists := map[string]*[]string{"--keep-in": &o.KeepIn, "--month-in": &o.MonthIn, "--day-in": &o.DayIn, "--year-in": &o.YearIn, "--date-in": &o.DateIn}
	for words := strings.Fields(flags); len(words) > 0; words = words[1:] {
		switch flag := words[0]; {
		case flag == "--lang":
			o.Lang, words = words[1], words[1:]
		case lists[flag] != nil:
			*lists[flag], words = append(*lists[flag], words[1]), words[1:]
		case flag == "--force":
			o.Force, words = append(o.Force, Kind(words[1])), words[1:]
		case flag == "--ignore": // it bears on what the command lists
			words = words[1:]
		case flag == "--date-order":
			o.DateOrder, words = DateOrder(words[1]), words[1:]
		case switches[flag] != nil:
			*switches[flag] = true
		default:
			t.Fatalf("unknown flag %s", flag)
		}
	}
	return o
}

func rewritten(t testing.TB, input string, size int, o Options) (output string, kinds []Kind) {
	t.Helper()
	var out strings.Builder
	o.OnFinding = func(f Finding) { kinds = append(kinds, f.Kind) }
	if _, err := Copy(&out, testkit.Chunks(input, size), o); err != nil {
		t.Fatalf("%s: %v", input, err)
	}
	return out.String(), kinds
}

// hold checks the output, at two read sizes, and that a second run changes nothing.
func (e example) hold(t *testing.T) {
	t.Helper()
	e.holdWith(t, optionsFor(t, e.flags))
}

func (e example) holdWith(t *testing.T, o Options) {
	t.Helper()
	for _, input := range []string{e.input, e.output} {
		for _, size := range []int{1, 1 << 20} {
			got, kinds := rewritten(t, input, size, o)
			_, ignored, _ := strings.Cut(e.flags, "--ignore ")
			kinds = slices.DeleteFunc(kinds, func(kind Kind) bool { return slices.Contains(strings.Split(ignored, ","), string(kind)) })
			kinds = append(slices.Compact(kinds), "")
			if got != e.output || kinds[0] != e.finding || len(kinds) > 2 {
				t.Errorf("%s %s\n got %s %q\nwant %s %q", e.flags, input, got, kinds, e.output, e.finding)
				return
			}
		}
	}
}

// readTable returns the rows of files with tabs between their cells, without the headers.
func readTable(t testing.TB, names ...string) (rows [][]string) {
	for _, name := range names {
		data, err := os.ReadFile(name)
		testkit.Must(t, err)
		for _, line := range slices.Collect(strings.Lines(string(data)))[1:] {
			rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
		}
	}
	return rows
}

func readCases(t testing.TB) (examples []example) {
	for _, row := range readTable(t, "testdata/cases.tsv", "testdata/more-cases.tsv") {
		if row[3] == "=" {
			row[3] = row[2]
		}
		examples = append(examples, example{row[1], row[2], row[3], Kind(row[4])})
	}
	return examples
}

func TestCases(t *testing.T) {
	for _, e := range readCases(t) {
		e.hold(t)
	}
}

// TestRulesPage runs each row of the tables in docs/rules.md that has the
// columns Rule, Flags, Before, and After or Finding.
func TestRulesPage(t *testing.T) {
	page, err := os.ReadFile("../docs/rules.md")
	testkit.Must(t, err)
	rows := 0
	for line := range strings.Lines(string(page)) {
		cells := strings.Split(line, "|")
		for i := range cells {
			cells[i] = strings.Trim(cells[i], " `")
		}
		if len(cells) != 6 || !strings.HasPrefix(cells[3], "<") {
			continue
		}
		e := example{flags: cells[2], input: cells[3], output: cells[4]}
		if !strings.HasPrefix(e.output, "<") {
			e.output, e.finding = e.input, Kind(cells[4])
			if cells[4] == "unchanged" {
				e.finding = ""
			}
		}
		e.hold(t)
		rows++
	}
	if want := strings.Count(string(page), "| `<"); rows == 0 || rows < want/2 {
		t.Errorf("only %d examples were run", rows)
	}
}
