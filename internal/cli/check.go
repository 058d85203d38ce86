package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/output/report"
)

const checkHelp = `check prints PATH[:MEMBER]:LINE:COLUMN: KIND: message for each finding and each
pending change (KIND rewrite). It exits 1 if there is one.

The other formats are json (JSON Lines), csv (a sheet of the findings, whose fix
column --fixes reads back), sarif (for code scanning) and github (annotations).`

const checkExamples = `  redate check dump/ --ignore rewrite,placeholder
  redate check dump/ --format json --report audit.html > audit.jsonl
  redate check dump/ --format csv > fixes.csv`

func (a *app) checkCommand() *cobra.Command {
	check := &cobra.Command{
		Use: "check [flags] [PATH...]", Short: "List what would change and what is wrong; write nothing",
		Long: checkHelp, Example: checkExamples, SuggestFor: []string{"lint", "validate", "audit"},
		RunE: func(c *cobra.Command, paths []string) error {
			return a.rewrite(c.Context(), report.Check, paths)
		},
	}
	a.declare(check, inCheck)
	return check
}

const diffExamples = `  redate diff article.xml
  redate diff --add-iso --color always dump/ | less -R
  redate diff --unified articles/ | git apply`

func (a *app) diffCommand() *cobra.Command {
	diff := &cobra.Command{
		Use: "diff [flags] [PATH...]", Short: "Show each change in a short context; write nothing",
		Long:    "diff shows each pending change before and after. It exits 1 if there is one.",
		Example: diffExamples, SuggestFor: []string{"preview"},
		RunE: func(c *cobra.Command, paths []string) error {
			a.Listing.Coloured = a.usesColor()
			return a.rewrite(c.Context(), report.Diff, paths)
		},
	}
	a.declare(diff, inDiff)
	return diff
}

func (a *app) usesColor() bool {
	if a.color == "always" || a.color == "never" {
		return a.color == "always"
	}
	return console.IsTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}
