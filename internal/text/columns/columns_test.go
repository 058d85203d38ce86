package columns

import (
	"strings"
	"testing"
)

func TestCutting(t *testing.T) {
	for _, c := range []struct{ text, start, end string }{
		{"12345678", "12345678", "12345678"},
		{"123456789", "12345...", "...56789"},
		{"一二三四五", "一二...", "...四五"},
		{strings.Repeat("e\u0301", 9), strings.Repeat("e\u0301", 5) + "...", "..." + strings.Repeat("e\u0301", 5)},
	} {
		if start, end := KeepStart(c.text, 8), KeepEnd(c.text, 8); start != c.start || end != c.end {
			t.Errorf("%q is cut to %q and %q, want %q and %q", c.text, start, end, c.start, c.end)
		}
	}
}

func TestWrap(t *testing.T) {
	x := func(n int) string { return strings.Repeat("x", n) }
	for text, want := range map[string]string{
		"a  b":                            "a  b",
		x(78) + " a":                      x(78) + " a",
		x(79) + " a":                      x(79) + "\na",
		"in " + x(90) + "/a":              "in\n..." + x(75) + "/a",
		x(80) + " " + x(70) + " " + x(20): x(80) + "\n" + x(70) + " " + x(6) + "...",
	} {
		if got := Wrap(text, 2); got != want {
			t.Errorf("%q is wrapped as\n%s\nwant\n%s", text, got, want)
		}
	}
}
