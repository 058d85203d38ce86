package rewrite

import (
	"encoding/xml"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/tokens"
)

func optionsOf(bits int) Options {
	on := func(i int) bool { return bits>>i&1 == 1 }
	o := Options{
		AddISO: on(0), TidySeasons: on(1), AddNumber: on(2), KeepPrinted: on(3), KeepRanges: on(4), Recover: on(5),
		SplitMedline: on(6), DropPlaceholders: on(7), Audit: on(8),
	}
	if on(9) {
		o.KeepIn = []string{"p"}
	}
	if on(10) {
		o.DateOrder = DayFirst
	}
	if on(11) {
		o.Fix = anyFix
	}
	if on(12) {
		o.OnDate = func(Date) {}
	}
	if on(13) {
		o.Force = []Kind{Printed, Foreign}
	}
	return o
}

const optionBits = 14

// anyFix has an answer to nearly every finding, and not always a good one.
func anyFix(element, value string) (text string, found bool) {
	answers := map[string][]string{
		"month": {"2", "août", "May", "listopad"}, "day": {"30", "1st", "28"}, "season": {"May", "maio/ago", "Été"},
		"year": {"2003", "2003 May 2", "2003-05"}, "medlinedate": {"2003 Mar-Apr", "1998-1999"},
	}[strings.ToLower(element)]
	if answers == nil {
		answers = []string{"2003", "2003-05-02", "2 May 2004 & later"}
	}
	answers = append(answers, FixKeep, "")
	text = answers[crc32.ChecksumIEEE([]byte(value))%uint32(len(answers))]
	return text, text != ""
}

// flatten writes tokens out, so that it does not matter where text is cut.
func flatten(t *testing.T, src xml.TokenReader) string {
	var b strings.Builder
	for {
		token, err := src.Token()
		if err == io.EOF {
			return b.String()
		}
		testkit.Must(t, err)
		if text, isText := token.(xml.CharData); isText {
			b.Write(text)
		} else {
			fmt.Fprintf(&b, "%s", token)
		}
	}
}

func TestBothSourcesAgree(t *testing.T) {
	for seed := range 1500 {
		r := testkit.Seeded(seed)
		doc, o := testkit.Document(r), optionsOf(r.IntN(1<<optionBits))
		events := map[string]int{}
		weight := 1
		o.OnChange = func(c Change) {
			events[fmt.Sprint(c.Place, c.Rule, c.Element, c.Old, c.New, c.Printed, c.InCitation)] += weight
		}
		o.OnFinding = func(f Finding) { events[fmt.Sprint(f)] += weight }
		if o.OnDate != nil {
			o.OnDate = func(d Date) { events[fmt.Sprint(d)] += weight }
		}
		var out strings.Builder
		_, err := Copy(&out, testkit.Chunks(doc, 1+r.IntN(2000)), o)
		testkit.Must(t, err)
		weight = -1
		got := flatten(t, NewTokenReader(xml.NewDecoder(strings.NewReader(doc)), o))
		maps.DeleteFunc(events, func(_ string, n int) bool { return n == 0 })
		if want := flatten(t, xml.NewDecoder(strings.NewReader(out.String()))); got != want || len(events) > 0 {
			t.Fatalf("seed %d: %s\n tokens %s\nscanner %s\nevents of one only: %v", seed, doc, got, want, events)
		}
	}
}

// holdPromises checks that the splices account for every changed byte, that the
// size of reads does not matter, and that a second run changes nothing.
func holdPromises(t *testing.T, doc string, size int, o Options) {
	var out, rebuilt strings.Builder
	var at, settled int64
	traced := o
	traced.Excerpts = true
	traced.OnSettled = func(offset int64) { settled = max(settled, offset) }
	traced.OnChange = func(c Change) {
		s := c.Splice
		if !strings.HasPrefix(doc[s.Offset:], string(s.Old)) || s.Offset < max(at, settled) {
			t.Fatalf("%q: the splice %d %q is not in the source", doc, s.Offset, s.Old)
		}
		rebuilt.WriteString(doc[at:s.Offset] + string(s.New))
		at = s.Offset + int64(len(s.Old))
	}
	_, err := Copy(&out, testkit.Chunks(doc, size), traced)
	if want := rebuilt.String() + doc[at:]; out.String() != want {
		t.Fatalf("%q\n got %q\nwant %q", doc, out.String(), want)
	}
	if _, refused := errors.AsType[*tokens.Error](err); refused {
		return
	}
	for _, input := range []string{doc, out.String()} {
		if again, _ := rewritten(t, input, 1<<20, o); again != out.String() {
			first, again := atDifference(out.String(), again)
			t.Fatalf("%+v on %.2000q\nfirst %q\nagain %q", o, doc, first, again)
		}
	}
}

// atDifference returns what is around the first difference of two texts.
func atDifference(a, b string) (string, string) {
	i := 0
	for i < min(len(a), len(b)) && a[i] == b[i] {
		i++
	}
	from := max(0, i-200)
	return a[from:min(len(a), i+400)], b[from:min(len(b), i+400)]
}

func TestPromises(t *testing.T) {
	for seed := range 4000 {
		r := testkit.Seeded(seed)
		doc := testkit.Document(r)
		if cut := r.IntN(len(doc)); seed%3 == 0 {
			doc = doc[:cut] + doc[min(len(doc), cut+r.IntN(20)):]
		}
		holdPromises(t, doc, 1+r.IntN(300), optionsOf(r.IntN(1<<optionBits)))
	}
}

func TestPromisesOnALongStream(t *testing.T) {
	var doc strings.Builder
	for r := testkit.Seeded(1); doc.Len() < 2*signatureWindow; {
		doc.WriteString(testkit.Document(r))
	}
	holdPromises(t, doc.String(), 50_000, optionsOf(0b1_1101_1100_0111))

	var places []tokens.Place
	_, err := Copy(nil, strings.NewReader(doc.String()), Options{OnFinding: func(f Finding) { places = append(places, f.Place) }})
	inOrder := slices.IsSortedFunc(places, func(a, b tokens.Place) int { return int((a.Line-b.Line)<<32 + a.Column - b.Column) })
	if err != nil || len(places) == 0 || !inOrder {
		t.Errorf("%d findings, in order: %v; %v", len(places), inOrder, err)
	}
}

func FuzzCopy(f *testing.F) {
	f.Add("<year>1<a</year><month>May</month>", byte(158), uint16(2863)) // a look back meets a broken tag
	for i, e := range readCases(f) {
		f.Add(e.input, uint8(i), uint16(i*37))
	}
	f.Fuzz(func(t *testing.T, doc string, size uint8, options uint16) {
		holdPromises(t, doc, 1+int(size), optionsOf(int(options)))
	})
}
