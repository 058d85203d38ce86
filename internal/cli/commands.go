package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/output/report"
)

// Commands returns the command tree, from which the manual and the completions are made.
func Commands() *cobra.Command { return new(app).commands() }

const rootHelp = `redate rewrites the months and days in scholarly XML as two digits, and changes
no other byte. What it cannot be sure of stays as it is and is reported.

A PATH is a file, a directory or an s3://bucket/prefix. Files may be compressed
(gzip, zstd, bzip2, xz) or archives (tar, zip). With no PATH, or with -, it reads
standard input. Without -o or -w, it writes to standard output.

Each flag can also be set by a variable (--add-iso by REDATE_ADD_ISO=1) or in a
settings file (add-iso = true). A project's .redate.toml may set the date rules,
the findings and the filters. Lists are separated by commas, or the flag is repeated.

Exit codes: 0 done; 1 check, diff or verify has something to show, or --strict met a
finding; 2 wrong usage, or an input failed; 75 another run holds the lock;
130 and 143 interrupted.`

const rootExamples = `  redate dump/ -o regular/          mirror a dump, with regular dates
  redate -w --log changes.jsonl dump/
                                    rewrite in place, so that it can be undone
  redate check dump/                list what would change and what is wrong
  redate dates dump/ -o dates.csv   give every date as a row of a table
  redate < in.xml > out.xml         filter one document`

func (a *app) commands() *cobra.Command {
	root := &cobra.Command{
		Use: "redate [flags] [PATH...]", Short: "Regularize the dates in scholarly XML, in bulk",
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
	root.SetUsageFunc(printUsage)
	a.declare(root, inRewrite)
	root.InitDefaultHelpFlag()
	root.InitDefaultVersionFlag()
	root.AddCommand(a.checkCommand(), a.diffCommand(), a.datesCommand(), a.verifyCommand(), a.undoCommand(), a.mergeCommand())
	return root
}
