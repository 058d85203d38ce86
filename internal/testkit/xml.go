// Package testkit holds what the tests of several packages share.
package testkit

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
)

// Seeded returns a source of randomness that is the same on every run.
func Seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func pick(r *rand.Rand, choices ...string) string { return choices[r.IntN(len(choices))] }

// Document returns well-formed XML that is dense with dates and with markup that looks like them.
func Document(r *rand.Rand) string {
	var b strings.Builder
	b.WriteString(pick(r, "", `<?xml version="1.0" encoding="UTF-8"?>`+"\n", "<!-- <month>1</month> -->\r\n"))
	b.WriteString(pick(r, "", "", `<!DOCTYPE article [<!ENTITY e "<day>2</day>]>"><!-- it's > -->]>`,
		`<!DOCTYPE article PUBLIC "-//NLM//DTD Journal Publishing DTD v3.0 20080202//EN" "journalpublishing3.dtd">`))
	b.WriteString(`<article xmlns:j="urn:j"` + pick(r, "", ` xml:lang="pl"`, ` dtd-version="1.2"`) + ">")
	b.WriteString(pick(r, "", `<article-id pub-id-type="pmid">1</article-id>`))
	for range 1 + r.IntN(4) {
		element(r, &b, 4)
	}
	b.WriteString("</article>" + pick(r, "", "\n"))
	return b.String()
}

func element(r *rand.Rand, b *strings.Builder, depth int) {
	name := pick(r, "p", "a", "monthly", "j:date", "date", "pub-date", "PubDate", "string-date", "date-in-citation",
		"conf-date", "history", "mixed-citation", "element-citation", "nlm-citation", "a-name-that-is-longer-than-one-vector-of-thirty-two-bytes", "é")
	fmt.Fprintf(b, "<%s%s", name, pick(r, "", "", "", " ", ` t="a>b"`, "\n u='\"/>' v=\"'\"", ` xml:lang="hr"`,
		` iso-8601-date="2003-05-02"`, ` iso-8601-date='2003-05-00'`, ` date-type="received"`, ` date-type="accepted"`,
		` calendar="Hebrew"`, ` w="`+strings.Repeat("long ", 30)+`"`))
	if r.IntN(12) == 0 {
		b.WriteString("/>")
		return
	}
	b.WriteString(">")
	for range r.IntN(6) {
		switch n := r.IntN(10); {
		case n < 5:
			part(r, b)
		case n == 5 && r.IntN(2) == 0:
			plainDate(r, b)
		case n < 7 && depth > 0:
			element(r, b, depth-1)
		default:
			b.WriteString(pick(r, " ", "\n", "a &amp; b > c", "März ", "cited 2006 Nov 15", " 15, ", " 8", "nd", "-", "/Dec", " 2004 ", "03/04/2003", "3-7 June 2003", `it's "so"`, strings.Repeat("text ", 40),
				"<!-- <day>2</day> -->", "<![CDATA[<month>May</month>]]]]>", "<?pi <day>?>"))
		}
	}
	fmt.Fprintf(b, "</%s%s>", name, pick(r, "", "", "", " "))
}

// plainDate writes a date as PubMed has them, which is mostly valid.
func plainDate(r *rand.Rand, b *strings.Builder) {
	gap := pick(r, "", "\n", "\n            ")
	b.WriteString("<Revised" + pick(r, "", ` PubStatus="entrez"`, ` xml:lang="pl"`) + ">" + gap)
	b.WriteString(pick(r, "<Year>2003</Year>", "<Year>2004</Year>", "<year>2003</year>") + gap)
	b.WriteString(pick(r, "<Month>2</Month>", "<Month>05</Month>", "<Month>Nov</Month>", "<Month>lis</Month>", "") + gap)
	b.WriteString(pick(r, "<Day>7</Day>", "<Day>29</Day>", "<Day>7</Day><Hour>6</Hour>", "") + gap + "</Revised>")
}

func part(r *rand.Rand, b *strings.Builder) {
	name, attr, text := "", "", ""
	switch n := r.IntN(11); {
	case n < 4:
		name, attr = pick(r, "month", "month", "month", "Month", "j:month"), pick(r, "", "", "", "", ` number="5"`, " ")
		text = pick(r, "5", "05", "May", " May, ", "&#x4D;ay", "<![CDATA[5]]>", "Sept.", "février", "listopad", "XI", "13", "00", "",
			"3.", "3月", "Augst", "Jan - mar ", "Spring", "<i>May</i>", "May<!-- -->", "2")
	case n < 7:
		name, text = pick(r, "day", "day", "Day"), pick(r, "2", "02", "29", "30", "32", "2nd, ", "\n1\n", "6-10", "", "00")
	case n < 9:
		name, attr = pick(r, "year", "year", "Year"), pick(r, "", "", "", ` iso-8601-date="2003"`, ` iso-8601-date="2003-00"`)
		text = pick(r, "2003", "2004", "2003a", "n.d.", "0000", "2003", "20035 ", "Mayo", "2003 May 2", "")
	case n < 10:
		name, text = "season", pick(r, "Spring", "maio/ago", "setembro ", "Jan-Mar", "3", "")
	default:
		text = pick(r, "2003 Mar/Apr", "Été 2003", "2003", "2003 May 2", "1998 Dec-1999 Jan", "2003 Mai-Agu")
		fmt.Fprintf(b, "<PubDate><MedlineDate>%s</MedlineDate></PubDate>", text)
		return
	}
	if text == "" && r.IntN(2) == 0 {
		fmt.Fprintf(b, "<%s%s/>", name, attr)
		return
	}
	fmt.Fprintf(b, "<%s%s>%s</%s>", name, attr, text, name)
}

// Chunks returns a reader of text that gives at most size bytes at a time.
func Chunks(text string, size int) io.Reader { return chunks{strings.NewReader(text), size} }

type chunks struct {
	src  io.Reader
	size int
}

func (c chunks) Read(p []byte) (int, error) { return c.src.Read(p[:min(len(p), c.size)]) }

// Repeated returns a reader of text, n times over, that holds little of it in memory.
func Repeated(text string, n int64) io.Reader {
	return io.LimitReader(&cycle{text: strings.Repeat(text, 1+4096/len(text))}, n*int64(len(text)))
}

type cycle struct {
	text string
	at   int
}

func (c *cycle) Read(p []byte) (int, error) {
	n := copy(p, c.text[c.at:])
	c.at = (c.at + n) % len(c.text)
	return n, nil
}
