package bulk_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/rewrite/bulk"
	"github.com/redate/redate/tokens"
)

// date has one change, one finding and one date.
const date = "<date><day>32</day><month>May</month><year>2003</year></date>\n"

func dates(n int) string { return "<list>" + strings.Repeat(date, n) + "</list>" }

func gzipped(text string) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	io.WriteString(w, text)
	w.Close()
	return b.Bytes()
}

// tarOf takes each member's name and then its content.
func tarOf(t *testing.T, members ...string) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for i := 0; i < len(members); i += 2 {
		testkit.Must(t, w.WriteHeader(&tar.Header{Name: members[i], Size: int64(len(members[i+1])), Mode: 0o644}))
		io.WriteString(w, members[i+1])
	}
	testkit.Must(t, w.Close())
	return b.Bytes()
}

func TestCallbacksTellOnlyWhatHappened(t *testing.T) {
	badSum := gzipped(dates(900))
	badSum[len(badSum)-8] ^= 1
	signed := "<a>" + date + strings.Repeat("<p>text</p>", 300_000) + `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></a>`
	dir := t.TempDir()
	t.Chdir(dir)
	testkit.Must(t, os.CopyFS("in", fstest.MapFS{
		"good.xml":   {Data: []byte(dates(1))},
		"signed.xml": {Data: []byte(signed)},
		"cut.tar":    {Data: tarOf(t, "a.xml", dates(3), "b.xml", dates(100))[:3000]},
		"mixed.tar": {Data: tarOf(t, "few.xml", dates(3), "broken.xml", dates(700)+"<a></b>", "many.xml", dates(600),
			"sum.xml.gz", string(badSum), "short.xml", dates(2)+"<a>", "last.xml", dates(5))},
	}))

	// The map has no lock, so the race detector sees any two calls that overlap.
	got := map[string]int{}
	note := func(what string, in bulk.Source) { got[filepath.Base(in.Path)+":"+in.Member+" "+what]++ }
	var changes []rewrite.Change
	summary, err := bulk.Run(t.Context(), bulk.Job{
		Paths: []string{"in"}, Output: "out", Workers: 4,
		OnChange: func(in bulk.Source, c rewrite.Change) {
			note("change", in)
			changes = append(changes, c)
		},
		OnFinding: func(in bulk.Source, _ rewrite.Finding) { note("finding", in) },
		OnDate:    func(in bulk.Source, d rewrite.Date) { note(fmt.Sprint(d.Year), in) },
		OnError:   func(in bulk.Source, _ error) { note("error", in) },
	})

	want := map[string]int{
		"signed.xml: finding": 1, "signed.xml: 2003": 1, "cut.tar: error": 1,
		"mixed.tar:broken.xml error": 1, "mixed.tar:sum.xml.gz error": 1, "mixed.tar:short.xml error": 1,
	}
	for document, n := range map[string]int{"good.xml:": 1, "mixed.tar:few.xml": 3, "mixed.tar:many.xml": 600, "mixed.tar:last.xml": 5} {
		want[document+" change"], want[document+" finding"], want[document+" 2003"] = n, n, n
	}
	if !maps.Equal(got, want) {
		t.Errorf("the callbacks:\n got %v\nwant %v", got, want)
	}
	for _, c := range changes {
		if !bytes.Contains(c.Splice.Old, []byte("May")) || !bytes.Contains(c.Splice.New, []byte("05")) {
			t.Fatalf("a change that was kept has the splice %q to %q", c.Splice.Old, c.Splice.New)
		}
	}
	counts := fmt.Sprint(summary.Changes, summary.Files, summary.Documents)
	if !errors.Is(err, bulk.ErrIncomplete) || counts != "map[month:609] {2 1 0 0 1 0} {8 4 3}" {
		t.Errorf("the summary is %s, and the error %v", counts, err)
	}
}

func TestChangesThatWentOutBeforeAFaultCount(t *testing.T) {
	for _, dst := range []io.Writer{io.Discard, nil} {
		told := 0
		summary, err := bulk.Run(t.Context(), bulk.Job{
			Src: strings.NewReader(date + "<a></b>"), Dst: dst, OnChange: func(bulk.Source, rewrite.Change) { told++ },
		})
		want := 0
		if dst != nil {
			want = 1
		}
		fault, hasPlace := errors.AsType[*tokens.Error](err)
		if !hasPlace || fault.Line != 2 || told != want || summary.Changes[rewrite.RuleMonth] != int64(want) || summary.Documents.Refused != 1 {
			t.Errorf("to %T: %d changes told, %+v, %v", dst, told, summary, err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedWriteStopsTheReading(t *testing.T) {
	src := strings.NewReader(dates(500_000))
	summary, err := bulk.Run(t.Context(), bulk.Job{Src: src, Dst: fullDisk{}})
	if !errors.Is(err, io.ErrShortWrite) || len(summary.Changes) > 0 || src.Len() == 0 {
		t.Errorf("%v, with %v and %d bytes unread", err, summary.Changes, src.Len())
	}
}

func TestCancellation(t *testing.T) {
	files := fstest.MapFS{}
	for i := range 1000 {
		files[fmt.Sprintf("%d.xml", i)] = &fstest.MapFile{Data: []byte(date)}
	}
	dir := t.TempDir()
	testkit.Must(t, os.CopyFS(dir, files))
	ctx, cancel := context.WithCancel(t.Context())
	summary, err := bulk.Run(ctx, bulk.Job{Paths: []string{dir}, OnChange: func(bulk.Source, rewrite.Change) { cancel() }})
	if !errors.Is(err, context.Canceled) || summary.Files.Changed == 0 || summary.Files.Changed == 1000 || summary.Files.Failed > 0 {
		t.Errorf("%v after %+v", err, summary.Files)
	}
}

func TestJobsThatCannotWork(t *testing.T) {
	t.Chdir(t.TempDir())
	src, paths := strings.NewReader(date), []string{"a.xml"}
	for phrase, job := range map[string]bulk.Job{
		"no input":           {Dst: io.Discard},
		"both Paths and Src": {Paths: paths, Src: src},
		"only one of":        {Paths: paths, InPlace: true, Output: "out"},
		"not on its Rules":   {Src: src, Rules: rewrite.Options{OnChange: func(rewrite.Change) {}}},
		"language":           {Src: src, Rules: rewrite.Options{Lang: "portuguese"}},
		"nothing to log":     {Src: src, Log: "log"},
		"at least one":       {Src: src, Workers: -1},
		"gzip or zstd":       {Src: src, Dst: io.Discard, Compress: "rar"},
		"standard input":     {Src: src, InPlace: true},
	} {
		if _, err := bulk.Run(t.Context(), job); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want an error with %q", err, phrase)
		}
	}
}
