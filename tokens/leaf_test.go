package tokens

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// revealed is scan for an interest with leaves. It takes every shortcut back, and counts them.
func revealed(t *testing.T, src io.Reader, in *Interest, shortcuts map[Kind]int) (tr trace) {
	var s Scanner
	for s.Reset(nil, src, in, false); ; {
		kind, err := s.Next()
		if err == io.EOF {
			return tr
		}
		testkit.Must(t, err)
		shortcuts[kind]++
		switch leaf := s.Leaf(); {
		case kind == Start:
			tr.start(s.StartElement(), s.Place())
		case kind == End:
			tr = append(tr, "/")
		case kind == Group, kind == Leaf && leaf.Hidden:
			s.Reveal()
		case kind == Leaf:
			if raw := string(s.Raw(Span{leaf.Start.Start, leaf.End.End})); raw != fmt.Sprintf("<%s>%s</%[1]s>", leaf.Local, leaf.Text) {
				t.Fatalf("%q is the leaf %+v", raw, leaf)
			}
			tr = append(tr, fmt.Sprintf(`<{"" %q} [] %v`, leaf.Local, s.PlaceOf(leaf.Start.Start)), "/")
		}
	}
}

func TestLeavesAndGroupsStandForTheSameTokens(t *testing.T) {
	in, shortcuts := dates.Quieting("Day").Grouping(func(int) bool { return false }), map[Kind]int{}
	for seed := range 300 {
		r := testkit.Seeded(seed)
		doc := "<day></day><month></month><Day></Day><Month></Month>" + testkit.Document(r)
		_, want, err := decode(doc)
		testkit.Must(t, err)
		if got := revealed(t, testkit.Chunks(doc, 30+r.IntN(2000)), in, shortcuts); !slices.Equal(got, want) {
			t.Fatalf("on %q:\n got %q\nwant %q", doc, got, want)
		}
	}
	if shortcuts[Leaf] < 100 || shortcuts[Group] < 10 {
		t.Errorf("only %d leaves and %d groups came", shortcuts[Leaf], shortcuts[Group])
	}
}

func TestWhatMakesAGroup(t *testing.T) {
	in := NewInterest([]string{"day"}, []string{"lang"}).Classifying(func(local string) int { return len(local) }).
		Grouping(func(class int) bool { return class == len("cite") })
	for doc, want := range map[string]int{
		"<a b='c'><day>1</day>\n  <day>2</day><hour><i/>3</hour></a>": 2,
		"<a lang='c'><b><day>1</day></b></a>":                         0,
		"<cite><b><day>1</day></b></cite>":                            0,
		"<a><day>1</day><b><day>2</day></b></a>":                      1, // only the inner one
		"<a><day>1</day><day x=''>2</day></a>":                        0,
		"<a><day>&#49;</day></a>":                                     0,
	} {
		var s Scanner
		got := 0
		s.Reset(nil, strings.NewReader("<day></day>"+doc+strings.Repeat(" ", 2*vectorMargin)), in, false)
		for kind, err := s.Next(); err == nil; kind, err = s.Next() {
			if kind == Group {
				got += len(s.Group())
			}
		}
		if got != want {
			t.Errorf("%s: %d leaves came in groups, want %d", doc, got, want)
		}
	}
}

func TestPlacesInAnyOrder(t *testing.T) {
	r := testkit.Seeded(1)
	var b strings.Builder
	for b.Len() < 4*readSize {
		b.WriteString(strings.Repeat("x", r.IntN(1<<r.IntN(16))) + "\n")
	}
	doc := b.String()
	var s Scanner
	var pausedAt int64
	s.Reset(nil, strings.NewReader(doc), dates, false)
	for _, err := s.Next(); err == nil; _, err = s.Next() {
		holdPlaces(t, &s, doc, pausedAt, r)
		pausedAt = s.Span().Start
	}
}

func holdPlaces(t *testing.T, s *Scanner, doc string, from int64, r *rand.Rand) {
	for i := range 30 {
		at := from + r.Int64N(s.Span().Start-from+1)*int64(min(i%5, 1))
		want := Place{int64(strings.Count(doc[:at], "\n")) + 1, at - int64(strings.LastIndexByte(doc[:at], '\n'))}
		if got := s.PlaceOf(at); got != want {
			t.Fatalf("offset %d is at %v, not %v", at, want, got)
		}
	}
}

// After the first wrong tag the names are taken away, so any further search of the stack would panic.
func TestRecoveryDoesNotSearchForANameThatIsNotOpen(t *testing.T) {
	var k stack
	k.reset()
	for range 1000 {
		k.push(frame{nameLen: 1, tagLen: 3})
	}
	buf := []byte("<a>")
	if k.nearest([]byte("a"), buf) != 999 || k.nearest([]byte("b"), nil) != -1 {
		t.Error("wrong element found")
	}
	for k.depth() > 0 {
		k.pop()
	}
	if len(k.counts) != 0 {
		t.Errorf("%d names are left", len(k.counts))
	}
}

func TestANameOfUpTo13BytesComesAsALeaf(t *testing.T) {
	for _, name := range []string{"m", "day", "PubMonth", "MonthOfIssues", "MonthsOfIssues"} {
		leaf := "<" + name + ">May</" + name + ">"
		nearMiss := "<" + name + "s>May</" + name + "s>"
		var s Scanner
		s.Reset(nil, strings.NewReader("<a>"+leaf+nearMiss+leaf+strings.Repeat(" ", longestLeaf)+"</a>"), NewInterest([]string{name}, nil).WithLeaves(), false)
		var leaves []string
		for kind, err := s.Next(); err == nil; kind, err = s.Next() {
			if kind == Leaf {
				leaves = append(leaves, s.Leaf().Local+" "+string(s.Leaf().Text))
			}
		}
		// The first of a name teaches it to the scanner.
		if got, want := strings.Join(leaves, ","), name+" May"; (got == want) != (len(name) <= longestLeafName) {
			t.Errorf("<%s> gives the leaves %q", name, got)
		}
	}
}
