package listing

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

// sample is a document, and the encoding that its bytes are in.
type sample struct {
	name, bytes string
	encoding    encoding.Encoding
}

// samples returns seeded documents with dates at every distance from each other
// and from the ends of their lines, in several encodings and with each kind of line end.
func samples() (all []sample) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, form := range []struct {
		prolog, letters string
		encoding        encoding.Encoding
	}{
		{"", "é😀", unicode.UTF8},
		{"", "é😀", unicode.UTF8BOM},
		{"", "\u0a05\u0100\u0a05😀\u010a", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}, // their bytes hold what looks like LF
		{"", "\u0100\u0a05😀\u010a", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{`<?xml version="1.0" encoding="ISO-8859-1"?>`, "Ã©ü", charmap.ISO8859_1},
		{`<?xml version="1.0" encoding="Shift_JIS"?>`, "表ｱ日", japanese.ShiftJIS},
	} {
		for _, newline := range []string{"\n", "\r\n", "\r", ""} {
			pieces := []string{
				"<day>2</day>", "<month>\nMay\n</month>", "<month>x</month>", "<date>\n<year>2020</year>\n<month>Jan/Mar</month></date>",
				`<date><month a="` + form.letters + `">Jan/Mar</month></date>`, "<date><day>00</day>\n<month>3</month><year>2020</year></date>",
				form.letters, strings.Repeat(form.letters+" ", 400), "\n", "\n", "\n\n\n", "\n-- a\n++ b\n\\\n@@\n",
			}
			text := form.prolog + "<article>"
			for range 40 {
				text += "<p>" + pieces[random.IntN(len(pieces))] + "</p>"
			}
			text += "<day>3</day></article>" + strings.Repeat("\n", random.IntN(3))
			encoded, err := form.encoding.NewEncoder().String(strings.ReplaceAll(text, "\n", newline))
			if err != nil {
				panic(err)
			}
			all = append(all, sample{fmt.Sprintf("%d.xml", len(all)), encoded, form.encoding})
		}
	}
	long := strings.Repeat("<p>"+strings.Repeat("日本語", 20_000)+"</p><day>2</day>", 7)
	return append(all, sample{"long.xml", "<a>\n" + long + "\n" + long + "</a>", unicode.UTF8})
}
