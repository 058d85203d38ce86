package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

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
		} else if v.Form != other.Form || v.inProject != other.inProject {
			t.Errorf("--%s has two forms, and a settings file has one key for both", f.Name)
		}
	}
}

func TestASwitchOutranksAllRulesFromTheSameLayerOrALowerOne(t *testing.T) {
	for _, c := range []struct {
		flags, variable string
		addsISO         bool
	}{
		{"--all-rules", "", true},
		{"--all-rules --add-iso=false", "", false},
		{"--all-rules", "REDATE_ADD_ISO=0", true},
		{"--add-iso=false", "REDATE_ALL_RULES=1", false},
		{"", "REDATE_ALL_RULES=1", true},
	} {
		t.Run(c.variable+" "+c.flags, func(t *testing.T) {
			if name, value, isSet := strings.Cut(c.variable, "="); isSet {
				t.Setenv(name, value)
			}
			a := new(app)
			root := a.commands()
			testkit.Must(t, root.ParseFlags(strings.Fields("--config= "+c.flags)))
			testkit.Must(t, a.readSettings(root))
			if o := a.Rules; o.AddISO != c.addsISO || !o.SplitMedline || !o.DropPlaceholders || !o.TidySeasons || !slices.Equal(o.YearIn, []string{"year"}) {
				t.Errorf("the rules are %+v", o)
			}
		})
	}
}
