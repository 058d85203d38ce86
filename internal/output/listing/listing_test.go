package listing

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

var everyRule = rewrite.Options{AddISO: true, AddNumber: true, TidySeasons: true, DropPlaceholders: true}

// input is one file with one document.
type input struct {
	path, member, text string
	compressed         bool
}

// list prints the listing of some inputs, as a run does.
func list(t *testing.T, style Style, options rewrite.Options, inputs ...input) (text string, warnings []string) {
	t.Helper()
	var out strings.Builder
	l := New(&out, style)
	for _, in := range inputs {
		p := l.Begin(in.path)
		options.OnChange, options.OnFinding = p.Change, p.Finding
		_, fault := rewrite.Copy(nil, p.Open(in.member, in.compressed, strings.NewReader(in.text)), options)
		if fault != nil {
			p.Drop()
			p.Refused(in.member, fault)
		}
		testkit.Must(t, p.End())
		warning, err := l.Append(p)
		testkit.Must(t, err)
		p.Close()
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	testkit.Must(t, l.Close(true))
	return out.String(), warnings
}

func rewritten(t *testing.T, text string) string {
	var out bytes.Buffer
	_, err := rewrite.Copy(&out, strings.NewReader(text), everyRule)
	testkit.Must(t, err)
	return out.String()
}

func TestLineFormats(t *testing.T) {
	inputs := []input{
		{path: "./a,b:c%.xml", text: "<a>é😀<day>2</day>\n<month>=1%\n::x</month></a>"},
		{path: "d.zip", member: "m.xml", text: "<a><day>3</day>\n<b></a>"},
	}
	const fault = "end tag </a> does not match the open <b>"
	for format, want := range map[string]string{
		"text": `./a,b:c%.xml:1:10: rewrite: day "2" becomes "02"
./a,b:c%.xml:2:1: unknown: month "=1%\n::x" is no known spelling
`,
		"json": `{"path":"./a,b:c%.xml","member":"","line":1,"column":10,"kind":"rewrite","element":"day","old":"2","new":"02","message":"day \"2\" becomes \"02\""}
{"path":"./a,b:c%.xml","member":"","line":2,"column":1,"kind":"unknown","element":"month","old":"=1%\n::x","new":"","message":"month \"=1%\\n::x\" is no known spelling"}
{"path":"d.zip","member":"m.xml","line":2,"column":4,"kind":"unreadable","element":"","old":"","new":"","message":"` + fault + `"}
`,
		"csv": `path,member,line,column,kind,element,old,message,fix
"./a,b:c%.xml",,2,1,unknown,month,"'=1%
::x","month ""=1%\n::x"" is no known spelling",
d.zip,m.xml,2,4,unreadable,,,` + fault + `,
`,
		"github": `::notice file=a%2Cb%3Ac%25.xml,line=1,col=7,title=redate rewrite::./a,b:c%25.xml:1:10: day "2" becomes "02"
::warning file=a%2Cb%3Ac%25.xml,line=2,col=1,title=redate unknown::./a,b:c%25.xml:2:1: month "=1%25\n::x" is no known spelling
::error file=d.zip,title=redate unreadable::d.zip:m.xml:2:4: ` + fault + `
`,
	} {
		if got, _ := list(t, ForCheck(format, ""), rewrite.Options{}, inputs...); got != want {
			t.Errorf("%s:\n got %s\nwant %s", format, got, want)
		}
	}
}

func TestASheetHasItsHeaderAndNamesAFailedFile(t *testing.T) {
	var out bytes.Buffer
	l := New(&out, ForCheck("csv", ""))
	testkit.Must(t, l.Failed("-\xff.gz", errors.New("it is cut off")))
	testkit.Must(t, l.Close(true))
	rows, err := csv.NewReader(&out).ReadAll()
	want := []string{`'-\xff.gz`, "", "", "", "unreadable", "", "", "it is cut off", ""}
	if err != nil || len(rows) != 2 || !slices.Equal(rows[1], want) || l.Listed() {
		t.Errorf("got %q, %v, listed %v", rows, err, l.Listed())
	}
	if got, _ := list(t, ForCheck("csv", ""), everyRule); got != csvHeader {
		t.Errorf("an empty sheet is %q", got)
	}
}

func TestWhatCountsAsListed(t *testing.T) {
	for _, c := range []struct {
		name            string
		style           Style
		change, finding bool
	}{
		{"text", ForCheck("text", ""), true, true},
		{"csv", ForCheck("csv", ""), true, true},
		{"diff", ForDiff(false), true, false},
		{"patch", ForPatch(false, false), true, false},
	} {
		for text, want := range map[string]bool{"<day>2</day>": c.change, "<day>x</day>": c.finding, "<day>02</day>": false} {
			l := New(io.Discard, c.style)
			p := l.Begin("a.xml")
			_, err := rewrite.Copy(nil, p.Open("", false, strings.NewReader(text)), rewrite.Options{OnChange: p.Change, OnFinding: p.Finding})
			testkit.Must(t, errors.Join(err, p.End()))
			if _, err := l.Append(p); err != nil || l.Listed() != want {
				t.Errorf("%s of %s: listed %v, %v", c.name, text, l.Listed(), err)
			}
			p.Close()
		}
	}
}
