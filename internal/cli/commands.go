package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/output/report"
)

// Commands returns the command tree, from which the manual and the completions are made.
func Commands() *cobra.Command { return new(app).commands() }

const rootHelp = `redate rewrites the months and days in scholarly XML as two digits, and changes
no other byte. A value that it cannot be sure of stays, and is reported.

A PATH is a file, a directory or an s3://bucket/prefix. Files may be compressed
(gzip, zstd, bzip2, xz) or archives (tar, zip). With no PATH, or with -, it
reads standard input. Without -o or -w, it writes to standard output.

Each flag can also be set by a variable (--add-iso by REDATE_ADD_ISO=1) or in a
settings file (add-iso = true). A project's .redate.toml may set the date rules,
the findings and the filters. For a list, use commas or repeat the flag.

Exit codes:
  0         done
  1         check, diff or verify has something to show, or --strict a finding
  2         wrong usage, or an input failed
  75        another run holds the lock
  130, 143  interrupted`

const rootExamples = `  redate dump/ -o regular/              write a copy with regular dates
  redate -w --log changes.jsonl dump/   rewrite in place; undo takes it back
  redate dates dump/ -o dates.csv       make a table of all dates`

func (a *app) commands() *cobra.Command {
	root := &cobra.Command{
		Use: "redate [COMMAND] [flags] [PATH...]", Short: "Regularize the dates in scholarly XML, in bulk",
		Long: rootHelp, Example: rootExamples, Version: Version(), Args: cobra.ArbitraryArgs,
		SilenceErrors: true, SilenceUsage: true, DisableAutoGenTag: true,
		PersistentPreRunE: func(c *cobra.Command, _ []string) error { return a.readSettings(c) },
		RunE: func(c *cobra.Command, paths []string) error {
			if !a.Writes() {
				a.Stream = os.Stdout
			}
			return a.rewrite(c.Context(), report.Rewrite, paths)
		},
	}
	root.SetVersionTemplate("redate {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetHelpFunc(printHelp)
	a.declare(root, inRewrite)
	root.InitDefaultVersionFlag()
	root.AddCommand(a.checkCommand(), a.diffCommand(), a.datesCommand(), a.verifyCommand(), a.undoCommand(), a.mergeCommand())
	for _, c := range append(root.Commands(), root) {
		c.Flags().BoolP("help", "h", false, "show this help; -h shows the short form")
	}
	return root
}
