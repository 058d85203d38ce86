package rewrite

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/redate/redate/internal/testkit"
)

func TestEncodingsComeBackAsTheyCame(t *testing.T) {
	names := map[string]string{
		"UTF-8": "März", "ISO-8859-1": "März", "ISO-8859-2": "březen", "ISO-8859-5": "марта", "ISO-8859-7": "Μάρτιος",
		"ISO-8859-9": "Mart", "ISO-8859-15": "março", "windows-1250": "březen", "windows-1251": "март", "windows-1252": "março",
		"windows-1256": "مارس", "KOI8-R": "марта", "Shift_JIS": "３月", "EUC-JP": "3月", "EUC-KR": "3월", "GB18030": "三月", "Big5": "三月",
		"UTF-16LE": "三月", "UTF-16BE": "März",
	}
	for label, name := range names {
		enc, err := ianaindex.IANA.Encoding(label)
		testkit.Must(t, err)
		for _, bom := range map[bool][]string{true: {"", "\ufeff"}, false: {""}}[strings.HasPrefix(label, "UTF")] {
			doc := func(month string) string {
				text, err := enc.NewEncoder().String(fmt.Sprintf("%s<?xml version='1.0' encoding='%s'?>\r\n<a t='%s'>%[3]s<citation>%s</citation></a>", bom, label, name, month))
				testkit.Must(t, err)
				return text
			}
			input := doc("<month> " + name + ", </month>")
			sign := strings.TrimFunc(name, func(r rune) bool { return r != '月' && r != '월' })
			example{input: input, output: doc(" <month>03</month>" + sign + ", ")}.hold(t)
			holdPromises(t, input, 3, optionsOf(7))
		}
	}
}

func TestInvalidBytesPassOutsideDates(t *testing.T) {
	example{input: "<a>\xff\xc3<day>2</day>\x80</a>", output: "<a>\xff\xc3<day>02</day>\x80</a>"}.hold(t)
	example{input: "<month>M\xe4rz</month>", output: "<month>M\xe4rz</month>", finding: Unknown}.hold(t)
	// The second byte of this Shift_JIS character is "]".
	sjis := "<?xml version='1.0' encoding='Shift_JIS'?><a><![CDATA[\x83]]><day>1</day>]]>\x83<day>%s</day></a>"
	example{input: fmt.Sprintf(sjis, "2"), output: fmt.Sprintf(sjis, "02")}.hold(t)

	var wide encoding.Encoding = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	doc := func(day string) string { // with half a surrogate pair, and half a character at the end
		text, _ := wide.NewEncoder().String("<a>~😀<day>" + day + "</day></a>")
		return strings.Replace(text, "~\x00", "\x00\xd8", 1) + "x"
	}
	example{input: doc("2"), output: doc("02")}.hold(t)
}

func TestRecover(t *testing.T) {
	for input, output := range map[string]string{
		"<s><a><b></a><day>2</day></s>":    "<s><a><b></a><day>02</day></s>",
		"<s></x><day>2</day></s>":          "<s></x><day>02</day></s>",
		"<s><day>2</day><a>":               "<s><day>02</day><a>",
		"<s><a><day>2</a><day>3</day></s>": "<s><a><day>2</a><day>03</day></s>",
	} {
		example{"--recover", input, output, Malformed}.hold(t)
	}
	const damaged = "<date><month>Fall</month></x></date>"
	if got, _ := rewritten(t, damaged, 1, Options{Recover: true}); got != damaged {
		t.Errorf("a damaged date was moved: %s", got)
	}
}

const signature = `<ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#"/>`

func TestSignedDocuments(t *testing.T) {
	signed := "<a><day>2</day><day>x</day>" + signature + "<day>3</day></a>"
	example{input: signed, output: signed, finding: Signed}.hold(t)
	example{input: "<a><day>2</day><Signature/></a>", output: "<a><day>02</day><Signature/></a>"}.hold(t)

	late := "<a><day>2</day>" + strings.Repeat(" ", 2*signatureWindow) + signature + "</a>"
	if _, err := Copy(io.Discard, strings.NewReader(late), Options{}); !errors.Is(err, ErrSigned) {
		t.Errorf("a late signature gave %v", err)
	}
}

func TestHoldLimit(t *testing.T) {
	for _, c := range [][2]string{{"<month>", "x"}, {"<month>", "<![CDATA[x]]>"}, {"<date>", "<p>text</p>"}, {"<date>", "<day>1</day>"}} {
		endless := func() io.Reader { return io.MultiReader(strings.NewReader(c[0]), testkit.Repeated(c[1], 1<<40)) }
		if _, err := Copy(nil, endless(), Options{AddISO: true}); err == nil || !strings.Contains(err.Error(), "hold limit") {
			t.Errorf("%q: got %v", c, err)
		}
	}
	src := io.MultiReader(strings.NewReader("<month>"), testkit.Repeated("<![CDATA["+strings.Repeat("x", 4000)+"]]>", 1<<30))
	r := NewTokenReader(xml.NewDecoder(src), Options{})
	var err error
	for err == nil {
		_, err = r.Token()
	}
	if !strings.Contains(err.Error(), "hold limit") {
		t.Errorf("the token reader gave %v", err)
	}
}

func TestStats(t *testing.T) {
	got, err := Copy(nil, strings.NewReader("<a><month>05</month><day>2</day><citation><month>5</month><day>x</day></citation><year>2003</year></a>"), Options{})
	want := Stats{Dates: 2, Readable: 1, Unreadable: 1, Cited: DateCounts{Dates: 1, Unreadable: 1}, Values: 4, RegularBefore: 1, RegularAfter: 3, Printed: 1, Changes: map[Rule]int64{RuleMonth: 1, RuleDay: 1}, Findings: map[Kind]int64{Unknown: 1}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDefaultRunAllocatesNothingForADate(t *testing.T) {
	doc := strings.Repeat(`<ref id="r"><element-citation><day>2</day><month>May</month><year>2003</year></element-citation></ref>`, 5000)
	allocations := testing.AllocsPerRun(20, func() { _, _ = Copy(io.Discard, strings.NewReader(doc), Options{}) })
	if allocations > 100 {
		t.Errorf("5,000 dates took %v allocations", allocations)
	}
}

// A date that is not plain gets a meaning, which is large. As garbage it would make the peak memory grow with the input.
func TestDateWithASeasonLeavesLittleGarbage(t *testing.T) {
	const dates = 20_000
	doc := strings.Repeat("<pub-date><season>Spring</season><year>2003</year></pub-date>", dates)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Copy(io.Discard, strings.NewReader(doc), Options{})
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / dates; err != nil || each > 200 {
		t.Errorf("each date took %d bytes, %v", each, err)
	}
}
