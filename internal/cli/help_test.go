package cli

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/redate/redate/internal/testkit"
)

func helpOf(t *testing.T, args ...string) string {
	t.Helper()
	var out strings.Builder
	root := Commands()
	root.SetOut(&out)
	testkit.Must(t, route(root, args))
	testkit.Must(t, root.Execute())
	return out.String()
}

func TestShortHelpFitsAScreenAndLongHelpHasEveryFlag(t *testing.T) {
	root := Commands()
	for _, c := range append(root.Commands(), root) {
		command := strings.Fields(c.CommandPath())[1:]
		short, long := helpOf(t, append(command, "-h")...), helpOf(t, append(command, "--help")...)
		if lines := strings.Count(short, "\n"); lines > 23 || !strings.Contains(short, c.Example) {
			t.Errorf("%s -h has %d lines, or lacks its examples:\n%s", c.CommandPath(), lines, short)
		}
		for line := range strings.SplitSeq(short+long, "\n") {
			if len(line) > helpWidth {
				t.Errorf("%s has a line of %d columns: %s", c.CommandPath(), len(line), line)
			}
		}
		c.Flags().VisitAll(func(f *pflag.Flag) {
			if isListed := regexp.MustCompile(`(?m)^  (-., |    )--` + f.Name + ` `).MatchString(long); isListed == f.Hidden {
				t.Errorf("%s --help: --%s is listed: %t; it is without effect: %t", c.CommandPath(), f.Name, isListed, f.Hidden)
			}
		})
		if got := helpOf(t, append([]string{"help"}, command...)...); got != long {
			t.Errorf("redate help %s differs from --help:\n%s", command, got)
		}
	}
}
