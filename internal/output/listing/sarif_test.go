package listing

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

type sarifRun struct {
	Results     []sarifResult
	Invocations []struct{ ExecutionSuccessful bool }
}

func runOf(t *testing.T, inputs ...input) sarifRun {
	t.Helper()
	text, _ := list(t, Options{Format: "sarif", Version: "v1"}, everyRule, inputs...)
	var log struct{ Runs []sarifRun }
	testkit.Must(t, json.Unmarshal([]byte(text), &log))
	return log.Runs[0]
}

// editorText is a document as an editor holds it.
type editorText struct {
	units  []uint16
	starts []int64 // of the lines
}

func openInEditor(t *testing.T, s sample) editorText {
	text, err := s.encoding.NewDecoder().String(s.bytes)
	testkit.Must(t, err)
	e := editorText{utf16.Encode([]rune(text)), []int64{0}}
	end := uint16('\n')
	if !strings.Contains(text, "\n") {
		end = '\r'
	}
	for i, unit := range e.units {
		if unit == end {
			e.starts = append(e.starts, int64(i)+1)
		}
	}
	return e
}

func (e editorText) index(line, column int64) int { return int(e.starts[line-1] + column - 1) }

func TestSARIFFixesGiveTheRewrittenDocument(t *testing.T) {
	for _, s := range samples() {
		editor := openInEditor(t, s)
		bytes, units, hasText := []byte(s.bytes), slices.Clone(editor.units), true
		for _, result := range slices.Backward(runOf(t, input{path: s.name, text: s.bytes}).Results) {
			at := result.Locations[0].Physical.Region
			tag := string(utf16.Decode(editor.units[editor.index(at.StartLine, at.StartColumn):][:4]))
			if !slices.Contains([]string{"<day", "<mon", "<dat"}, tag) {
				t.Fatalf("%s: %s points at %q", s.name, result.Message.Text, tag)
			}
			if result.RuleID != Rewrite {
				continue
			}
			r := result.Fixes[0].Changes[0].Replacements[0]
			d := r.Deleted
			bytes = slices.Replace(bytes, int(*d.ByteOffset), int(*d.ByteOffset)+*d.ByteLength, r.Inserted.Binary...)
			hasText = hasText && d.StartLine > 0
			if hasText {
				units = slices.Replace(units, editor.index(d.StartLine, d.StartColumn), editor.index(d.EndLine, d.EndColumn), utf16.Encode([]rune(r.Inserted.Text))...)
			}
		}
		want := sample{bytes: rewritten(t, s.bytes), encoding: s.encoding}
		if string(bytes) != want.bytes {
			t.Errorf("%s: the binary replacements give other bytes", s.name)
		}
		endsLinesWithCR := slices.Contains(editor.units, '\r') && !slices.Contains(editor.units, '\n')
		if hasText == endsLinesWithCR || hasText && !slices.Equal(units, openInEditor(t, want).units) {
			t.Errorf("%s: the text replacements (given: %v) give another text", s.name, hasText)
		}
	}
}

func TestSARIFNamesDocumentsByURI(t *testing.T) {
	inside, err := filepath.Abs("in/a.xml")
	testkit.Must(t, err)
	for want, in := range map[string]input{
		"a%20b%23%3F%25%C3%A9.xml": {path: "./a b#?%é.xml"},
		"c%3Ad.xml":                {path: "c:d.xml"},
		"in/a.xml":                 {path: inside},
		"file:///outside/a.xml":    {path: "/outside/a.xml"},
		"s3://bucket/a%20b.xml":    {path: "s3://bucket/a b.xml"},
		"%3Cstdin%3E":              {path: "<stdin>"},
		"d.zip/m/a.xml":            {path: "d.zip", member: "../m/a.xml"},
		"a.xml.gz/a.xml":           {path: "a.xml.gz", compressed: true},
	} {
		in.text = "<day>2</day>"
		result := runOf(t, in).Results[0]
		if got := result.Locations[0].Physical.Artifact.URI; got != want || result.Fixes[0].Changes[0].Artifact.URI != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSARIFOfNothingAndOfDamage(t *testing.T) {
	if run := runOf(t); run.Results == nil || len(run.Results) > 0 || !run.Invocations[0].ExecutionSuccessful {
		t.Errorf("an empty run is %+v", run)
	}
	run := runOf(t, input{path: "a.xml", text: "<a><day>2</day>é<b></a>"}, input{path: "b.xml", text: "<day>{0} [a](b)</day>"})
	if len(run.Results) != 2 || run.Invocations[0].ExecutionSuccessful {
		t.Fatalf("got %+v", run)
	}
	if r := run.Results[0]; r.RuleID != Unreadable || r.Level != "error" || r.Locations[0].Physical.Region.StartColumn != 20 {
		t.Errorf("the damage is %+v", r)
	}
	if got, want := run.Results[1].Message.Text, `day "{{0}} \[a\](b)" is no known spelling`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSARIFNamesAndDescribesEachChangesRule(t *testing.T) {
	text, _ := list(t, Options{Format: "sarif"}, rewrite.Options{YearIn: []string{"y"}, DateIn: []string{"@on"}},
		input{path: "a.xml", text: `<r><d><y>2003.</y></d><e on="May 2, 2003"/></r>`})
	var log struct{ Runs []sarifRun }
	testkit.Must(t, json.Unmarshal([]byte(text), &log))
	var got string
	for _, r := range log.Runs[0].Results {
		got += string(r.Properties.Rule) + ": " + r.Message.Text + "\n"
	}
	testkit.Same(t, "the results", got, "year: y \"2003.\" becomes \"2003\"\ndate: @on \"May 2, 2003\" becomes \"2003-05-02\"\n")
}
