package option

import (
	"slices"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
)

// A text that is one glob must match what it says, whatever commas it has.
func FuzzGlobList(f *testing.F) {
	for _, seed := range []string{"", "a,b", "*.{xml,nxml},c", `a\,b`, "[,]", "*,v", " a , b,", "{a,{b,c}},d", `a\`, "a},b", `\ ,`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		globs := globsIn(text)
		if !slices.Contains(globs, text) {
			t.Errorf("%q became %q", text, globs)
		}
		for _, glob := range globs {
			if glob != text && strings.Trim(glob, "*/") == "" {
				t.Errorf("%q has the item %q, which matches everything", text, glob)
			}
			if doublestar.ValidatePattern(text) && !doublestar.ValidatePattern(glob) {
				t.Errorf("the valid glob %q has the invalid item %q", text, glob)
			}
		}
	})
}
