package rewrite

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/tokens"
)

func TestReaderGivesWhatCopyWrites(t *testing.T) {
	docs := []string{"", "<a><day>2</day>" + signature + "<day>3</day></a>", strings.Repeat("<a><day>2</day></a>\n", 150_000)}
	for seed := range 50 {
		docs = append(docs, testkit.Document(testkit.Seeded(seed)))
	}
	for i, doc := range docs {
		o := optionsOf(i * 167 &^ (1 << 8))
		want, _ := rewritten(t, doc, 1<<20, o)
		got, err := io.ReadAll(iotest.HalfReader(NewReader(strings.NewReader(doc), o)))
		if err != nil || string(got) != want {
			t.Fatalf("%.500s: got %.500s, %v", doc, got, err)
		}
	}
}

func TestReaderGivesErrors(t *testing.T) {
	_, err := io.ReadAll(NewReader(strings.NewReader("<a></b>"), Options{}))
	if _, refused := errors.AsType[*tokens.Error](err); !refused {
		t.Errorf("wrong tags gave %v", err)
	}
	if _, err := io.ReadAll(NewReader(iotest.ErrReader(io.ErrClosedPipe), Options{})); err != io.ErrClosedPipe {
		t.Errorf("a failed read gave %v", err)
	}
}

func TestASmallDocumentCostsAReaderFewAllocations(t *testing.T) {
	doc, p := "<a>"+strings.Repeat("<b>some text</b>", 300)+"<day>2</day></a>", make([]byte, 4096)
	// As with xml.Decoder, the reader is left before its EOF.
	allocations := testing.AllocsPerRun(200, func() { _, _ = NewReader(strings.NewReader(doc), Options{}).Read(p) })
	if allocations > 25 { // the race detector makes a pool drop a quarter of its items
		t.Errorf("a reader took %v allocations, want at most 25", allocations)
	}
}

func TestReadersDoNotDisturbEachOther(t *testing.T) {
	const before, after = "<a><day>2</day></a>", "<a><day>02</day></a>"
	type paused struct {
		reader io.Reader
		rest   string
		err    error
	}
	begin := func(doc string, n int) io.Reader {
		r := NewReader(strings.NewReader(doc), Options{})
		_, _ = io.ReadFull(r, make([]byte, n))
		return r
	}
	_, fault := io.ReadAll(begin("<a></b>", 0))
	for name, p := range map[string]paused{
		"unread":            {begin(before, 0), after, nil},
		"begun and short":   {begin(before, 3), after[3:], nil},
		"begun and long":    {begin(strings.Repeat(before, 30_000), 3), strings.Repeat(after, 30_000)[3:], nil},
		"read past the EOF": {begin(before, 100), "", nil},
		"failed":            {begin("<a></b>", 100), "", fault},
	} {
		for range 2 {
			other, err := io.ReadAll(begin("\n<month>May</month>", 0))
			testkit.Must(t, err)
			testkit.Same(t, "another reader's text", string(other), "\n<month>05</month>")
			rest, err := io.ReadAll(p.reader)
			if string(rest) != p.rest || fmt.Sprint(err) != fmt.Sprint(p.err) {
				t.Errorf("%s: got %.100q and %v, want %.100q and %v", name, rest, err, p.rest, p.err)
			}
			p.rest = ""
		}
	}
}
