package glob

import (
	"strings"
	"testing"
)

func TestMatches(t *testing.T) {
	for _, c := range []struct {
		glob, rel     string
		unix, windows bool
	}{
		{"a.xml", "sub/a.xml", true, true},
		{"sub", "top/sub/a.xml", true, true},
		{"sub/a.xml", "top/sub/a.xml", false, false},
		{"**/sub/*.xml", "top/sub/a.xml", true, true},
		{"..", "../a.xml", false, false},
		{`sub\a.xml`, "sub/a.xml", false, true},
		{`sub\a.xml`, "sub/b.xml", false, false},
		{`sub\*.xml`, "sub/a.xml", false, true},
		{`sub\*.xml`, "sub*.xml", true, false},
		{`.\sub\`, "sub/a.xml", false, true},
		{`\sub`, "top/sub/a.xml", true, false},
		{`**\sub\a.xml`, "top/sub/a.xml", false, true},
		{`SUB\A.XML`, "sub/a.xml", false, true},
		{"été", "ÉTÉ/a.xml", false, true},
		{"[a-c].xml", "B.xml", false, true},
		{"a[12].xml", "a1.xml", true, true},
		{"a[12].xml", "a3.xml", false, false},
		{"a[1].*", "a[1].xml", false, true},
		{"a[[]1].xml", "a[1].xml", true, true},
		{`sub\{a,b}.xml`, "sub/b.xml", false, true},
		{"{1f-2e}", "{1F-2E}/a.xml", false, true},
	} {
		for syntax, want := range map[Syntax]bool{Unix: c.unix, Windows: c.windows} {
			if got := syntax.Validate(c.glob) == nil && syntax.NewSet([]string{c.glob}).Matches(c.rel); got != want {
				t.Errorf("with Windows syntax %v, %s matches %s: %v, want %v", syntax, c.glob, c.rel, got, want)
			}
		}
	}
}

func TestValidate(t *testing.T) {
	for _, c := range []struct {
		syntax      Syntax
		glob, fault string
	}{
		{Unix, `sub\`, "not a valid glob"},
		{Unix, "drafts\new", ""},
		{Windows, `sub\`, ""},
		{Windows, `sub\[a`, "not a valid glob"},
		{Windows, "drafts\new", "single quotes"},
	} {
		err := c.syntax.Validate(c.glob)
		if (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("with Windows syntax %v, %q gives %v, want %q", c.syntax, c.glob, err, c.fault)
		}
	}
}
