package verify

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

func TestNumbersInRunningTextMayNotJoin(t *testing.T) {
	for _, c := range []struct {
		was, now string
		isProved bool
	}{
		{"<p>on <day>5.</day><month>3.</month>2011</p>", "<p>on <day>05</day><month>03</month>2011</p>", false},
		{"<p>on <day>5.</day><month>03</month></p>", "<p>on <day>05</day><month>03</month></p>", false},
		{"<date>2003<month>May</month></date>", "<date>2003<month>05</month></date>", false},
		{"<p><month>May </month><year>2003</year>.</p>", "<p><month>05</month><year>2003</year>.</p>", false},
		{"<p>Published: <month>May</month><year>2003</year></p>", "<p>Published: <month>05</month><year>2003</year></p>", true},
		{"<p>in <month>May</month> 2003</p>", "<p>in <month>05</month> 2003</p>", true},
		{"<p>in <date><month>May</month><year>2003</year></date>.</p>", "<p>in <date><month>05</month><year>2003</year></date>.</p>", true},
		{"<date>\n<day>5.</day><month>3.</month><year>2011</year>\n</date>", "<date>\n<day>05</day><month>03</month><year>2011</year>\n</date>", true},
	} {
		if found := differences(t, c.was, c.now); (found == nil) != c.isProved {
			t.Errorf("%s to %s gives %v", c.was, c.now, found)
		}
	}
}

func TestRunningTextIsRewrittenOnceAndProved(t *testing.T) {
	pieces := []string{
		"<day>5.</day>", "<day>2, </day>", "<day>7</day>", "<day>00</day>", "<day/>", "<month>May</month>", "<month> 3.</month>", "<month>11</month>",
		"<year>2011</year>", "<season>Fall</season>", "2003", "on ", " ", "\n\t", ", ", " > ", "<b>1</b>", "<!-- c -->", "<![CDATA[8]]>",
	}
	markup, number := regexp.MustCompile(`<!--.*?-->|</?\w+/?>`), regexp.MustCompile(`\d+`)
	for seed := range 3000 {
		r := testkit.Seeded(seed)
		var text string
		for range 1 + r.IntN(7) {
			text += pieces[r.IntN(len(pieces))]
		}
		// The first date teaches the scanner its quick path, and the spaces let it take that to the end.
		doc := "<r><d><day>1</day><month>1</month><year>2000</year></d><p>" + text + "</p>" + strings.Repeat(" ", 64) + "</r>"
		copyOf := func(doc string, options rewrite.Options) string {
			var out bytes.Buffer
			_, err := rewrite.Copy(&out, strings.NewReader(doc), options)
			testkit.Must(t, err)
			return out.String()
		}
		for _, options := range []rewrite.Options{{}, {DropPlaceholders: true, AddISO: true}} {
			once := copyOf(doc, options)
			if found := differences(t, doc, once); found != nil || copyOf(once, options) != once {
				t.Fatalf("%s becomes\n%s, and then\n%s: %v", doc, once, copyOf(once, options), found)
			}
		}
		once := copyOf(doc, rewrite.Options{})
		testkit.Same(t, "with and without the quick path, "+text, once, copyOf(doc, rewrite.Options{OnDate: func(rewrite.Date) {}}))
		numbers := func(doc string) int { return len(number.FindAllString(markup.ReplaceAllString(doc, ""), -1)) }
		if strings.HasPrefix(text, "on <") && !strings.ContainsAny(text, "!b\nM") && !strings.Contains(text, "> ") && !strings.Contains(text, ">00") && numbers(once) < numbers(doc) {
			t.Errorf("%s has lost a number in %s", text, once)
		}
	}
}
