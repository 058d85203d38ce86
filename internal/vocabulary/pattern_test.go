package vocabulary

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

var (
	goodPatterns = []string{"PubMonth", "dc:date", "d/m", "@month", "got/@month", "a/b:c/@x:y", "月", "e[@type=online]/@on", "e[@a!=b][@c=d]"}
	badPatterns  = []string{"", "/", "/a", "a/", "a//b", "@", "@a/b", "a/@b/@c", "a b", "*", "<a>", "a:b:c", ":a", "1a", "a[1]", "a[@b]", `a[@b="c']`, "a\n"}
)

func TestWhatIsAPattern(t *testing.T) {
	for _, text := range goodPatterns {
		if err := CheckPattern(text); err != nil {
			t.Error(err)
		}
	}
	for _, text := range badPatterns {
		if err := CheckPattern(text); err == nil || !strings.Contains(err.Error(), "PubMonth") {
			t.Errorf("%q gives %v, want an error that shows a good pattern", text, err)
		}
	}
}

// partAt follows a path such as "r/x:d type=a/m", whose elements may have one attribute.
func partAt(table *Table, path string) Part {
	var m Match
	var term *Term
	for element := range strings.SplitSeq(path, "/") {
		element, attr, _ := strings.Cut(element, " ")
		key, value, _ := strings.Cut(attr, "=")
		name := parseName(element)
		term = table.TermOf(name.Local)
		m = term.Match(name.Prefix, []xml.Attr{{Name: xml.Name{Local: key}, Value: value}}, m)
	}
	return term.ElementAt(m).Part
}

func TestWhatAPatternMatches(t *testing.T) {
	for _, c := range []struct {
		pattern       string
		fit, doNotFit []string
	}{
		{"PubMonth", []string{"PubMonth", "r/x:PubMonth"}, []string{"pubmonth", "PubMonths", "PubMonth/x"}},
		{"dc:m", []string{"dc:m"}, []string{"m", "x:m"}},
		{"d/m", []string{"d/m", "r/x:d/y:m"}, []string{"m", "d/x/m", "D/m", "size/m"}},
		{"a/a/m", []string{"a/a/m", "a/a/a/m"}, []string{"a/m", "a/b/a/m"}},
		{"d[@type=pub]/m", []string{"d type=pub/m"}, []string{"d/m", "d type=Pub/m", "d/m type=pub"}},
		{"d[@type='pub']/m", []string{"d type=pub/m"}, []string{"d/m"}},
		{"d[@type!=size]/m", []string{"d/m", "d type=pub/m"}, []string{"d type=size/m"}},
	} {
		table := TableFor(NamedParts{Months: []string{c.pattern}})
		for _, path := range slices.Concat(c.fit, c.doNotFit) {
			if got := partAt(table, path); (got == Month) != slices.Contains(c.fit, path) {
				t.Errorf("under the pattern %s, %s is part %d", c.pattern, path, got)
			}
		}
	}
}

func TestOnePatternNamesOnePart(t *testing.T) {
	if err := (NamedParts{Months: []string{"m"}, Days: []string{"d", "m"}}).Check(); err == nil || !strings.Contains(err.Error(), "two parts") {
		t.Errorf("m as month and as day gives %v", err)
	}
	if err := (NamedParts{Months: []string{"a/m", "a/m"}, Days: []string{"b/m"}}).Check(); err != nil {
		t.Error(err)
	}
}

func FuzzPattern(f *testing.F) {
	for _, text := range slices.Concat(goodPatterns, badPatterns) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if CheckPattern(text) != nil {
			return
		}
		p := parsePattern(text)
		var parts []string
		for _, s := range p.steps {
			if parts = append(parts, s.text); s.Local == "" || len(s.conditions) != strings.Count(s.text, "[") {
				t.Errorf("%q has the step %+v", text, s)
			}
		}
		if p.attr.Local != "" {
			parts = append(parts, "@"+strings.TrimPrefix(p.attr.Prefix+":"+p.attr.Local, ":"))
		}
		if got := strings.Join(parts, "/"); got != text {
			t.Errorf("%q is read as %q", text, got)
		}
	})
}
