package tokens

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/redate/redate/internal/testkit"
)

func TestSearchesFindALineEndAtEachPlace(t *testing.T) {
	for size := range 400 {
		whole := append(bytes.Repeat([]byte("x"), size), "<\n\r"...) // what lies beyond the end must not be found
		b := whole[:size]
		if newline := firstNewline(whole, size); newline != 0 {
			t.Fatalf("%d bytes without a line end gave %q", size, newline)
		}
		for at := range size {
			for _, mark := range []byte("\n\r") {
				b[at] = mark
				if last, newline := lastIndex(b, mark), firstNewline(whole, size); last != at || newline != mark {
					t.Fatalf("%q at %d of %d bytes gave the index %d and the line end %q", mark, at, size, last, newline)
				}
			}
			b[at] = 'x'
		}
	}
}

func TestPlacesAfterLongLines(t *testing.T) {
	for seed := range 60 {
		r := testkit.Seeded(seed)
		newline, letter := []string{"\n", "\r\n", "\r"}[seed%3], []string{"x", "é", "𝒳"}[r.IntN(3)]
		encode := []func(string) string{func(text string) string { return text }, inUTF16}[r.IntN(2)]
		doc, at := "<a>", Place{1, 1 + int64(len(encode("<a>")))}
		var want []Place
		for range 12 {
			piece := []string{newline, "<day>1</day>", "<b>text</b>", strings.Repeat(letter, r.IntN(readSize))}[min(r.IntN(6), 3)]
			if piece == "<day>1</day>" {
				want = append(want, at)
			}
			doc, at.Column = doc+piece, at.Column+int64(len(encode(piece)))
			if piece == newline {
				at = Place{at.Line + 1, 1}
			}
		}
		var s Scanner
		s.Reset(nil, strings.NewReader(encode(doc+"</a>")), NewInterest([]string{"day"}, nil), false)
		var got []Place
		for kind, err := s.Next(); err != io.EOF; kind, err = s.Next() {
			testkit.Must(t, err)
			if kind == Start && s.StartElement().Name.Local == "day" {
				got = append(got, s.Place())
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// inUTF16 writes little-endian UTF-16 without a byte order mark.
func inUTF16(text string) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text) // the text is valid
	return encoded
}
