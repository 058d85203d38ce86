// Package oracle judges a rewrite of real documents for the tests and the
// benchmarks. It shares no code with the product, and knows only the spellings
// that the corpus has.
package oracle

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var element = regexp.MustCompile(`^<([Mm]onth|[Dd]ay)>([^<]*)</`)

// Rewrite returns what the default rules make of a document, and how many
// months and days it has.
func Rewrite(doc []byte) (want []byte, values int) {
	want = make([]byte, 0, len(doc)+len(doc)/100)
	for {
		at := bytes.IndexByte(doc, '<')
		if at < 0 {
			return append(want, doc...), values
		}
		want, doc = append(want, doc[:at]...), doc[at:]
		passed := 1
		switch {
		case bytes.HasPrefix(doc, []byte("<!--")):
			passed = max(1, bytes.Index(doc, []byte("-->")))
		case bytes.HasPrefix(doc, []byte("<![CDATA[")):
			passed = max(1, bytes.Index(doc, []byte("]]>")))
		case len(doc) > 1 && (doc[1]|0x20 == 'm' || doc[1]|0x20 == 'd'):
			if m := element.FindSubmatch(doc[:min(len(doc), 100)]); m != nil {
				value := regular(string(m[2]))
				if needsName(want, string(m[2]), value, doc[len(m[0]):]) {
					value = string(m[2])
				}
				want = fmt.Appendf(want, "<%s>%s</", m[1], value)
				doc, passed, values = doc[len(m[0]):], 0, values+1
			}
		}
		want, doc = append(want, doc[:passed]...), doc[passed:]
	}
}

func regular(value string) string {
	if n, err := strconv.Atoi(strings.TrimSuffix(value, "º")); err == nil && n > 0 {
		return fmt.Sprintf("%02d", n)
	}
	for _, layout := range []string{"Jan", "January"} {
		if t, err := time.Parse(layout, value); err == nil {
			return t.Format("01")
		}
	}
	return value
}

var dayBefore, dayAfter = regexp.MustCompile(`<day>(\d+)</day> $`), regexp.MustCompile(`^month> <day>(\d+)</day>, `)

// needsName reports a month's name in a printed date such as "5 August" or "May 8,", whose numbers could be swapped.
func needsName(before []byte, name, number string, after []byte) bool {
	day := dayBefore.FindSubmatch(before[max(0, len(before)-20):])
	if day == nil {
		day = dayAfter.FindSubmatch(after[:min(len(after), 30)])
	}
	return len(name) > 2 && day != nil && regular(string(day[1])) <= "12" && regular(string(day[1])) != number
}
