package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

// The patterns that name the parts in a [NamedDocument].
var (
	MonthIn = []string{"PubMonth", "d/m", "part[@of=month]", "@month", "月"}
	DayIn   = []string{"PubDay", "d/j:d", "part[@of=day]", "got/@day"}
	YearIn  = []string{"year", "année", "part[@of=year]", "@j:y"}
	DateIn  = []string{"j:on", "d/when", "conf-date", "@when"}
)

// NamedDocument returns well-formed XML with named parts, with decoys that no pattern matches, and with the usual parts among them.
func NamedDocument(r *rand.Rand) string {
	var b strings.Builder
	b.WriteString(`<r xmlns:j="urn:j" xmlns:k="urn:k"` + pick(r, "", "", ` xml:lang="pl"`) + namedAttrs(r) + ">")
	for range 1 + r.IntN(3) {
		namedElement(r, &b, 2)
	}
	return b.String() + "</r>"
}

var namedValues = map[string][]string{
	"month": {"5", "05", "May", " May, ", "&#x4D;ay", "Sept.", "février", "listopad", "XI", "13", "00", "", "3.", "3月", "Augst", "Jan - mar ", "Spring", "2"},
	"day":   {"2", "02", "29", "30", "32", "2nd, ", "\n1\n", " 7", "6-10", "", "00"},
	"year":  {"2003", " 2004", "2003. ", "(2003)", "２００３", "2003年", "2003, ", "&#50;003 ", "2003a", "03", "1400 ", " 0950", "9999", "20035 ", "Mayo", ""},
	"date": {"May 2, 2003", " 2 mai 2003 ", "2003 May", "Jul-Aug 2008", "1998-1999", "2003-05-02", "2003-5-2", "2003-05-02T10:00:00Z", "03/04/2021", "25/12/03",
		"ca. 1900", "Spring 2003", "May 2003.", "2 listopad 2003", "30 Feb 2003", "1400/2/15", "2003年5月2日", "May&#32;2003", "Mayo", ""},
}

func namedAttrs(r *rand.Rand) (attrs string) {
	all := [][2]string{{"month", "month"}, {"day", "day"}, {"j:y", "year"}, {"k:y", "year"}, {"when", "date"}}
	for _, i := range r.Perm(len(all))[:max(0, r.IntN(9)-4)] {
		attrs += fmt.Sprintf("%s%s%s%s%s%[4]s", pick(r, " ", "\n"), all[i][0], pick(r, "=", "=", " = "), pick(r, `"`, "'"), pick(r, namedValues[all[i][1]]...))
	}
	return attrs + pick(r, "", "", "", "", "", "", " ", ` xml:lang="hr"`, ` calendar="Hebrew"`, ` iso-8601-date="2003-05-00"`)
}

func namedElement(r *rand.Rand, b *strings.Builder, depth int) {
	name := pick(r, "d", "d", "got", "got", "p", "date", "string-date", "mixed-citation", "element-citation")
	if fmt.Fprintf(b, "<%s%s", name, namedAttrs(r)); r.IntN(8) == 0 {
		b.WriteString("/>")
		return
	}
	b.WriteString(">")
	for range r.IntN(5) {
		switch n := r.IntN(10); {
		case n < 5:
			namedPart(r, b)
		case n < 6:
			part(r, b)
		case n < 8 && depth > 0:
			namedElement(r, b, depth-1)
		default:
			b.WriteString(pick(r, " ", ", ", "8", "in", "-", " 2004 ", "<era>AM</era>", "<!-- <PubDay>2</PubDay> -->"))
		}
	}
	fmt.Fprintf(b, "</%s>", name)
}

func namedPart(r *rand.Rand, b *strings.Builder) {
	kind := pick(r, "month", "day", "year", "date")
	tag := pick(r, map[string][]string{
		"month": {"PubMonth", "k:PubMonth", "pubmonth", "m", "part of='month'", "月", "month"},
		"day":   {"PubDay", "j:d", "k:d", `part of="day"`, "part of='hour'", "day"},
		"year":  {"year", "year", "Year", "année", "part of='year'"},
		"date":  {"j:on", "j:on", "k:on", "when", "conf-date"},
	}[kind]...)
	name, _, _ := strings.Cut(tag, " ")
	if r.IntN(4) == 0 {
		tag += namedAttrs(r)
	}
	text := fmt.Sprintf(pick(r, append(slices.Repeat([]string{"%s"}, 9), "<![CDATA[%s]]>", "%s<!-- -->", "<i>%s</i>")...), pick(r, namedValues[kind]...))
	fmt.Fprintf(b, "<%s>%s</%s>", tag, text, name)
}

// Encodings are the labels that [Encoded] takes.
var Encodings = []string{"UTF-8", "UTF-16", "ISO-8859-1", "Shift_JIS"}

// Encoded returns a document with a declaration, in one of the [Encodings]. A character that the encoding lacks becomes an x.
func Encoded(label, doc string) string {
	enc := map[string]encoding.Encoding{
		"UTF-8": encoding.Nop, "UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "ISO-8859-1": charmap.ISO8859_1, "Shift_JIS": japanese.ShiftJIS,
	}[label]
	text, _ := encoding.ReplaceUnsupported(enc.NewEncoder()).String(`<?xml version="1.0" encoding="` + label + `"?>` + doc) // it cannot fail
	return strings.ReplaceAll(text, "\x1a", "x")
}
