package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
)

// A text that was one glob before lists were parted must still match what it matched.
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

func FuzzDiscoveredFile(f *testing.F) {
	for _, seed := range []string{"add-iso = true", "exclude = ['a', # why\n'b']", "\"output\" = 'x'", "[[a.b]]", "a = {b = 1}", "map = []", "x = \"\\u00"} {
		f.Add([]byte(seed))
	}
	flags := allFlags(Commands())
	f.Fuzz(func(t *testing.T, data []byte) {
		found, err := settingsFile{name: projectFile, discovered: true, flags: flags}.parse(data)
		if err != nil && !strings.HasPrefix(err.Error(), projectFile+": line ") {
			t.Errorf("an error without a line: %v", err)
		}
		for _, as := range found {
			if slices.Contains([]string{"output", "in-place", "log", "state", "summary", "delete", "s3-endpoint"}, as.name) {
				t.Errorf("it sets %s", as.name)
			}
		}
	})
}

func TestAFlagIsWrittenAlikeInEveryCommand(t *testing.T) {
	first := map[string]*value{}
	for _, f := range allFlags(Commands()) {
		v := valueOf(f)
		if other := first[f.Name]; other == nil {
			first[f.Name] = v
		} else if v.form != other.form || v.inProject != other.inProject {
			t.Errorf("--%s has two forms, and a settings file has one key for both", f.Name)
		}
	}
}
