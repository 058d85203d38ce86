package rewrite

import (
	"errors"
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
