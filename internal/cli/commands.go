package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/console"
	"github.com/redate/redate/internal/listing"
	"github.com/redate/redate/internal/report"
)

// Commands returns the command tree, from which the manual and the completions are made.
func Commands() *cobra.Command { return new(app).commands() }

const rootHelp = `redate rewrites the months and days in scholarly XML as two digits, and changes
no other byte. What it cannot be sure of stays as it is and is reported.

A PATH is a file, a directory or an s3://bucket/prefix. Files may be compressed
(gzip, zstd, bzip2, xz) or archives (tar, zip). With no PATH, or with -, it reads
standard input. Without -o or -w, it writes to standard output.

Each flag can also be set by a variable: --add-iso by REDATE_ADD_ISO=1, and so on.

Exit codes: 0 done; 1 check or diff has something to show, or --strict met a
finding; 2 wrong usage, or an input failed; 75 another run holds the lock;
130 and 143 interrupted.`

const rootExamples = `  redate dump/ -o regular/          mirror a dump, with regular dates
  redate -w --log changes.jsonl dump/
                                    rewrite in place, so that it can be undone
  redate check dump/                list what would change and what is wrong
  redate < in.xml > out.xml         filter one document`

func (a *app) commands() *cobra.Command {
	root := &cobra.Command{
		Use: "redate [flags] [PATH...]", Short: "Regularize the dates in scholarly XML, in bulk",
		Long: rootHelp, Example: rootExamples, Version: Version(), Args: cobra.ArbitraryArgs,
		SilenceErrors: true, SilenceUsage: true, DisableAutoGenTag: true,
		PersistentPreRunE: func(c *cobra.Command, _ []string) error { return a.readEnvironment(c.Flags()) },
		RunE: func(c *cobra.Command, paths []string) error {
			return a.run(c.Context(), report.Rewrite, nil, paths)
		},
	}
	root.SetVersionTemplate("redate {{.Version}}\n")
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	a.addOutputFlags(root.Flags())
	a.addSharedFlags(root)

	check := &cobra.Command{
		Use: "check [flags] [PATH...]", Short: "List what would change and what is wrong; write nothing",
		Long: "check prints PATH[:MEMBER]:LINE:COLUMN: KIND: message for each finding and each\npending change (KIND rewrite). It exits 1 if it prints anything.",
		Example: `  redate check dump/ --ignore rewrite --ignore placeholder
  redate check dump/ --format json --report audit.html > audit.jsonl`,
		RunE: func(c *cobra.Command, paths []string) error {
			return a.run(c.Context(), report.Check, map[string]listing.Format{"text": listing.Text, "json": listing.JSON}[a.format.value], paths)
		},
	}
	a.format = choice{"text", []string{"text", "json"}}
	check.Flags().Var(&a.format, "format", "print in this `form`: text, or json for JSON Lines")
	a.addSharedFlags(check)

	diff := &cobra.Command{
		Use: "diff [flags] [PATH...]", Short: "Show each change in a short context; write nothing",
		Long:    "diff shows each pending change before and after. It exits 1 if there is one.",
		Example: "  redate diff article.xml\n  redate diff --add-iso --color always dump/ | less -R",
		RunE: func(c *cobra.Command, paths []string) error {
			auto := console.IsTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
			return a.run(c.Context(), report.Diff, listing.Diff(a.color.value == "always" || a.color.value == "auto" && auto), paths)
		},
	}
	a.color = choice{"auto", []string{"auto", "always", "never"}}
	diff.Flags().Var(&a.color, "color", "`when` to use colour: auto, always or never")
	a.addSharedFlags(diff)

	root.AddCommand(check, diff, a.undoCommand())
	for _, c := range append(root.Commands(), root) {
		c.Flags().SortFlags = false
		completeChoices(c)
	}
	return root
}
