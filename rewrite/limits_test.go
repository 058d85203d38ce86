package rewrite

import (
	"encoding/xml"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

// bytesAllocated first empties the pools, by two collections, so that work pays for all its buffers.
func bytesAllocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// Each document has one thing of size n that bears on n dates or end tags.
func TestAllocationIsLinearInTheInput(t *testing.T) {
	long := func(n int) string { return strings.Repeat("aB:/", 10*n) }
	dates := func(n int) string { return strings.Repeat("<date><month>Mai</month><year>x</year></date>", n) }
	for name, doc := range map[string]func(n int) string{
		"prefixes":  func(n int) string { return "<r" + numbered(` xmlns:p%d="u"`, n) + ">" + dates(n) + "</r>" },
		"language":  func(n int) string { return `<r xml:lang="` + long(n) + `">` + dates(n) + "</r>" },
		"namespace": func(n int) string { return `<r xmlns="` + long(n) + `">` + dates(n) + "</r>" },
		"version":   func(n int) string { return `<r dtd-version="` + long(n) + `">` + dates(n) + "</r>" },
		"doctype":   func(n int) string { return `<!DOCTYPE x PUBLIC "` + long(n) + `"><r>` + dates(n) + "</r>" },
		"record": func(n int) string {
			return `<article><article-id pub-id-type="doi">` + long(n) + "</article-id>" + dates(n) + "</article>"
		},
		"parts": func(n int) string {
			return `<date iso-8601-date="` + long(n) + `">` + strings.Repeat("<year>x</year>", n) + "</date>"
		},
		"name": func(n int) string { return "<" + strings.Repeat("a", 40*n) + ">" + strings.Repeat("</b>", n) },
		"nesting": func(n int) string {
			return strings.Repeat("<date><year>2003</year>x", n) + strings.Repeat("</date>", n)
		},
	} {
		cost := func(n int) uint64 {
			text, o := doc(n), optionsOf(1<<optionBits-1)
			return bytesAllocated(func() {
				_, err := io.Copy(io.Discard, NewReader(strings.NewReader(text), o))
				testkit.Must(t, err)
			})
		}
		if small, large := cost(500), cost(2000); large > 10*small { // slices grow in steps; a square would give 16
			t.Errorf("%s: %d bytes, and %d for four times the input", name, small, large)
		}
	}
}

// What an open element keeps is also what each date in it may have to compare or hash.
func TestOpenElementsKeepLittle(t *testing.T) {
	long := strings.Repeat("u", 5000)
	tag := strings.ReplaceAll(`<date xmlns="@%[1]d" xmlns:p@%[1]d="@" xml:lang="@" iso-8601-date="@" date-type="@"><month number="@">@</month>`, "@", long)
	doc := numbered(tag, 50)
	r := NewTokenReader(xml.NewDecoder(strings.NewReader(doc)), Options{}).(*tokenReader)
	for _, err := r.Token(); err == nil; {
		_, err = r.Token()
	}
	if len(r.open) != 51 || len(r.parts) != 50 || len(r.spaces.shadowed) == 0 {
		t.Fatalf("%d elements and %d parts are open", len(r.open), len(r.parts))
	}
	e, d, v, b := r.top(), r.lastDate(), r.lastPart(), r.spaces.shadowed[0]
	for i, text := range []string{e.lang, e.space.uri, e.dateType, d.iso, v.attr, v.text, v.now, b.prefix, r.spaces.bound[b.prefix].uri} {
		if len(text) == 0 || len(text) > 1024 {
			t.Errorf("text %d has %d bytes", i, len(text))
		}
	}
}

func TestNamespaceLimit(t *testing.T) {
	doc := "<a" + numbered(` xmlns:p%d="u"`, maxBindings+1) + "><day>2</day></a>"
	var out strings.Builder
	if _, err := Copy(&out, strings.NewReader(doc), Options{}); err == nil || !strings.Contains(err.Error(), "namespace limit") {
		t.Errorf("got %v", err)
	}
	if len(out.String()) < len(doc) {
		t.Error("the rest was not copied")
	}
}

// Only a month or a day must be held. The other texts that are read may have any length.
func TestLongTextInADateStreamsThrough(t *testing.T) {
	for _, around := range []string{"<date>@</date>", "<string-date><!--@--></string-date>", "<season>@</season>", "<year><![CDATA[@]]></year>",
		"<MedlineDate>@</MedlineDate>", `<article><article-id pub-id-type="doi">@</article-id></article>`} {
		before, after, _ := strings.Cut(around, "@")
		src := io.MultiReader(strings.NewReader(before), testkit.Repeated(" ", maxPinned+1<<20), strings.NewReader(after))
		allocated := bytesAllocated(func() {
			_, err := Copy(io.Discard, src, Options{OnDate: func(Date) {}})
			testkit.Must(t, err)
		})
		if allocated > 4<<20 {
			t.Errorf("%s took %d bytes", around, allocated)
		}
	}
}
