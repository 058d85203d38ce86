package tokens

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/testkit"
)

var dates = NewInterest([]string{"month", "day"}, nil)

// trace lists elements and text in a form that the scanner and xml.Decoder share.
type trace []string

func (tr *trace) start(e xml.StartElement, at Place) {
	*tr = append(*tr, fmt.Sprintf("<%q %q %v", e.Name, e.Attr, at))
}

func (tr *trace) text(text []byte) {
	if n := len(*tr); n > 0 && (*tr)[n-1][0] == '"' {
		(*tr)[n-1] += string(text)
	} else if len(text) > 0 {
		*tr = append(*tr, `"`+string(text))
	}
}

// scan returns the trace, the copy and the error.
func scan(src io.Reader, detail, recovering bool) (tr trace, copied string, err error) {
	var s Scanner
	var out strings.Builder
	s.Reset(&out, src, dates, recovering)
	s.SetDetail(detail)
	for err == nil {
		var kind Kind
		switch kind, err = s.Next(); kind {
		case Start:
			tr.start(s.StartElement(), s.Place())
		case End:
			tr = append(tr, "/")
		case Text:
			tr.text(s.CharData())
		case Comment:
			raw := s.Raw(s.Span())
			tr = append(tr, "!"+string(raw[len("<!--"):len(raw)-len("-->")]))
		case ProcInst:
			tr = append(tr, "?")
		case Damage:
			tr = append(tr, "#"+s.Damage().Error())
		}
	}
	if err == io.EOF {
		err = nil
	}
	err = errors.Join(err, s.Finish())
	return tr, out.String(), err
}

// decode traces a document with xml.Decoder: in full, and pruned to the dates and their ancestors.
func decode(doc string) (full, pruned trace, err error) {
	type open struct {
		name  xml.Name
		line  string
		shown bool
	}
	var stack []open
	for d := xml.NewDecoder(strings.NewReader(doc)); ; {
		line, column := d.InputPos()
		token, err := d.RawToken()
		if err == io.EOF && len(stack) == 0 {
			return full, pruned, nil
		} else if err != nil {
			return nil, nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			full.start(token, Place{int64(line), int64(column)})
			stack = append(stack, open{name: token.Name, line: full[len(full)-1]})
			for i := range stack {
				if local := strings.ToLower(token.Name.Local); !stack[i].shown && (local == "month" || local == "day") {
					pruned, stack[i].shown = append(pruned, stack[i].line), true
				}
			}
		case xml.EndElement:
			top := len(stack) - 1
			if top < 0 || stack[top].name != token.Name {
				return nil, nil, errors.New("the tags do not nest")
			}
			if full = append(full, "/"); stack[top].shown {
				pruned = append(pruned, "/")
			}
			stack = stack[:top]
		case xml.CharData:
			full.text(token)
		case xml.Comment:
			full = append(full, "!"+string(token))
		case xml.ProcInst:
			full = append(full, "?")
		}
	}
}

func holdAgainstDecoder(t *testing.T, doc string, sizes ...int) {
	t.Helper()
	full, pruned, err := decode(doc)
	testkit.Must(t, err)
	for _, size := range sizes {
		for detail, want := range map[bool]trace{true: full, false: pruned} {
			got, copied, err := scan(testkit.Chunks(doc, size), detail, false)
			if err != nil || copied != doc || !slices.Equal(got, want) {
				t.Fatalf("reads of %d, detail %v, on %q:\n got %q, %v\nwant %q", size, detail, doc, got, err, want)
			}
		}
	}
}

var wellFormed = []string{
	``, `text only`, `<day/>`, `<a><b/><j:month x='a>b' y="'">May</j:month ></a>`,
	`<a><!-- <month>May</month> --><![CDATA[<month>May</month>]]><?p <day>2</day>?><monthly>5</monthly></a>`,
	`<!DOCTYPE a [<!ENTITY e "<month>May</month>]>"><!-- it's -->]><a><day>2</day></a>`,
	"<?xml version='1.0'?>\r\n<a>\r\n<DAY>&#x32;&lt;</DAY></a>\n<?xml version='1.0'?><day>3</day>",
	`<a b="/"></a><day><![CDATA[]]]]><![CDATA[>]]></day>`, `<?A!?><?x:é-1.b_(c)?>`,
}

func TestScannerAgreesWithDecoder(t *testing.T) {
	for _, doc := range wellFormed {
		holdAgainstDecoder(t, doc, 1, 2, 3, 5, 4096)
	}
	for seed := range 300 {
		r := testkit.Seeded(seed)
		holdAgainstDecoder(t, testkit.Document(r), 1, 2+r.IntN(300), 1<<20)
	}
}

func TestScannerAgreesWithDecoderAcrossItsBuffer(t *testing.T) {
	var doc strings.Builder
	for r := testkit.Seeded(1); doc.Len() < 5*readSize; {
		doc.WriteString(testkit.Document(r))
	}
	holdAgainstDecoder(t, "<set a='b'>"+doc.String()+"</set>", 1000, 1<<20)
}

var damaged = map[string]string{
	"<a>\n <b></a>":                    "line 2, column 5: end tag </a> does not match the open <b>",
	"<a/></a>":                         "line 1, column 5: end tag </a> has no start tag",
	"<a><b></b>":                       "line 1, column 11: the input ends before the end tag of <a>",
	"<a><b c='>":                       "line 1, column 4: the input ends inside a tag",
	"<a><b <c/></a>":                   `line 1, column 4: the tag <b does not end with ">"`,
	"<a>\r\r<!-- x":                    `line 3, column 1: the input ends before the "-->" that closes this markup`,
	"<a><![CDATA[</a>":                 `line 1, column 4: the input ends before the "]]>" that closes this markup`,
	"<?xml encoding='iso-2022-jp'?><a": `line 1, column 1: the encoding "iso-2022-jp" is not supported`,
}

func TestDamageIsPlacedAndTheRestCopied(t *testing.T) {
	for doc, want := range damaged {
		for _, size := range []int{1, 4096} {
			if _, copied, err := scan(testkit.Chunks(doc, size), false, false); err == nil || err.Error() != want || copied != doc {
				t.Errorf("%q: got %v and the copy %q, want %s", doc, err, copied, want)
			}
		}
	}
}

func TestScannerAcceptsWhatEndangersNoEdit(t *testing.T) {
	for _, doc := range []string{"<a>AT&T &nope; \x01\xff</a>", "<a>p < 0.05</a>", "\n\n<x:a b=c d>…</x:a> tail", `<a b="<"/>`} {
		if _, copied, err := scan(strings.NewReader(doc), false, false); err != nil || copied != doc {
			t.Errorf("%q: got %q, %v", doc, copied, err)
		}
	}
}

func TestLimits(t *testing.T) {
	open := func(head, body string, n int64) io.Reader {
		return io.MultiReader(strings.NewReader(head), testkit.Repeated(body, n))
	}
	for name, src := range map[string]io.Reader{
		"nesting limit":  open("", "<a>", MaxDepth+1),
		"tag size limit": open("<a b='", "x", 1<<40),
	} {
		var s Scanner
		s.Reset(nil, src, dates, true)
		var err error
		for err == nil {
			_, err = s.Next()
		}
		if !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want the %s", err, name)
		}
	}
	deepest := strings.Repeat("<a>", MaxDepth) + strings.Repeat("</a>", MaxDepth)
	if _, _, err := scan(strings.NewReader(deepest), false, false); err != nil {
		t.Errorf("at the nesting limit: %v", err)
	}
}

func TestLongTextStreamsThroughASmallBuffer(t *testing.T) {
	for opener, closer := range map[string]string{"<a>": "</a>", "<!--": "-->", "<![CDATA[": "]]>", "<?p ": "?>"} {
		var s Scanner
		s.Reset(io.Discard, io.MultiReader(strings.NewReader(opener), testkit.Repeated("x", 2*MaxToken), strings.NewReader(closer)), dates, false)
		var err error
		for err == nil {
			_, err = s.Next()
		}
		if err != io.EOF || cap(s.buf) > 4*readSize {
			t.Errorf("%s: got %v, with a buffer of %d bytes", opener, err, cap(s.buf))
		}
	}
}

func TestReadErrorComesAsItIs(t *testing.T) {
	src := io.MultiReader(strings.NewReader("<a><day>"), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, _, err := scan(src, false, false); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
}

func TestTagsOutsideDatesCostNoAllocation(t *testing.T) {
	var doc []byte
	for i := range 20_000 {
		doc = fmt.Appendf(doc, `<sec id="s%d"><p%d>text <xref rid='b'/><!-- c --></p%[2]d></sec>`, i, i)
	}
	var s Scanner
	src := bytes.NewReader(nil)
	allocations := testing.AllocsPerRun(3, func() {
		src.Reset(doc)
		s.Reset(io.Discard, src, dates, false)
		for _, err := s.Next(); err == nil; _, err = s.Next() {
		}
	})
	if allocations > 2 {
		t.Errorf("100,000 tags took %v allocations", allocations)
	}
}

// FuzzScanner holds any input to an exact copy and to the same result at every
// read size, and what xml.Decoder accepts to xml.Decoder's tokens.
func FuzzScanner(f *testing.F) {
	for _, doc := range wellFormed {
		f.Add(doc, uint8(0))
	}
	for doc := range damaged {
		f.Add(doc, uint8(2))
	}
	for seed := range 5 {
		f.Add(testkit.Document(testkit.Seeded(seed)), uint8(40*seed))
	}
	f.Fuzz(func(t *testing.T, doc string, size uint8) {
		for _, recovering := range []bool{false, true} {
			want, _, wantErr := scan(strings.NewReader(doc), false, recovering)
			got, copied, err := scan(testkit.Chunks(doc, 1+int(size)), false, recovering)
			// Which line end counts depends on what follows a CR, which a short read may not show.
			if copied != doc || !strings.Contains(doc, "\r") && (fmt.Sprint(err) != fmt.Sprint(wantErr) || !slices.Equal(got, want)) {
				t.Fatalf("got %q, %v and the copy %q; want %q, %v", got, err, copied, want, wantErr)
			}
		}
		if full, _, err := decode(doc); err == nil && !readDifferently(doc, full) {
			holdAgainstDecoder(t, doc, 1+int(size))
		}
	})
}

// readDifferently reports what the two read differently on purpose: xml.Decoder
// counts only LF, takes any "<!" for a directive, knows no other encoding, and
// turns a reference to a surrogate into U+FFFD.
func readDifferently(doc string, full trace) bool {
	rest := strings.NewReplacer("\r\n", "", "<!--", "", "<![CDATA[", "").Replace(doc)
	return strings.ContainsAny(rest, "\r\x00") || strings.Contains(rest, "<!") || strings.Contains(doc, "encoding") ||
		strings.Contains(strings.Join(full, ""), "\ufffd")
}
