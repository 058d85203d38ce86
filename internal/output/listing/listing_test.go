package listing

import (
	"bytes"
	"encoding/csv"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/event"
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
func list(t *testing.T, o Options, options rewrite.Options, inputs ...input) (text string, warnings []string) {
	t.Helper()
	var out strings.Builder
	l := New(&out, o)
	for _, in := range inputs {
		s := event.NewSpool(l.Begin(in.path))
		add := func(e event.Event) {
			e.Member = in.member
			s.Add(&e)
		}
		options.OnChange = func(c rewrite.Change) { add(event.Event{Kind: event.Change, Change: c}) }
		options.OnFinding = func(f rewrite.Finding) { add(event.Event{Kind: event.Finding, Finding: f}) }
		doc := &container.Document{Src: strings.NewReader(in.text), Compressed: in.compressed}
		add(event.Event{Kind: event.Opened, Document: doc})
		if _, fault := rewrite.Copy(nil, doc.Src, options); fault != nil {
			add(event.Event{Kind: event.Dropped})
			add(event.Event{Kind: event.Failure, Err: fault})
		}
		add(event.Event{Kind: event.Judged})
		testkit.Must(t, s.Commit(func(e *event.Event) { warnings = append(warnings, e.Err.Error()) }))
		s.Close()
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
::x","month ""=1%\n::x"" is no known spelling, in the date ""2 =1% ::x""",
d.zip,m.xml,2,4,unreadable,,,` + fault + `,
`,
		"github": `::notice file=a%2Cb%3Ac%25.xml,line=1,col=7,title=redate rewrite::./a,b:c%25.xml:1:10: day "2" becomes "02"
::warning file=a%2Cb%3Ac%25.xml,line=2,col=1,title=redate unknown::./a,b:c%25.xml:2:1: month "=1%25\n::x" is no known spelling
::error file=d.zip,title=redate unreadable::d.zip:m.xml:2:4: ` + fault + `
`,
	} {
		if got, _ := list(t, Options{Format: format}, rewrite.Options{}, inputs...); got != want {
			t.Errorf("%s:\n got %s\nwant %s", format, got, want)
		}
	}
}

func TestASheetHasItsHeaderAndNamesAFailedFile(t *testing.T) {
	var out bytes.Buffer
	l := New(&out, Options{Format: "csv"})
	s := event.NewSpool(l.Begin("-\xff.gz"))
	s.Add(&event.Event{Kind: event.Failure, Err: errors.New("it is cut off")})
	testkit.Must(t, s.Commit(nil))
	testkit.Must(t, l.Close(true))
	rows, err := csv.NewReader(&out).ReadAll()
	want := []string{`'-\xff.gz`, "", "", "", "unreadable", "", "", "it is cut off", ""}
	if err != nil || len(rows) != 2 || !slices.Equal(rows[1], want) {
		t.Errorf("got %q, %v", rows, err)
	}
	if got, _ := list(t, Options{Format: "csv"}, everyRule); got != csvHeader {
		t.Errorf("an empty sheet is %q", got)
	}
}
