package cli

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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

Each flag can also be set by a variable (--add-iso by REDATE_ADD_ISO=1) or in a
settings file (add-iso = true). A project's .redate.toml may set the date rules,
the findings and the filters. Lists are parted by commas, or the flag is repeated.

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
		PersistentPreRunE: func(c *cobra.Command, _ []string) error { return a.readSettings(c) },
		RunE: func(c *cobra.Command, paths []string) error {
			return a.run(c.Context(), report.Rewrite, nil, paths)
		},
	}
	root.SetVersionTemplate("redate {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetUsageFunc(printUsage)
	a.declare(root, inRewrite)
	root.InitDefaultHelpFlag()
	root.InitDefaultVersionFlag()
	root.AddCommand(a.checkCommand(), a.diffCommand(), a.undoCommand())
	return root
}

func (a *app) checkCommand() *cobra.Command {
	check := &cobra.Command{
		Use: "check [flags] [PATH...]", Short: "List what would change and what is wrong; write nothing",
		SuggestFor: []string{"lint", "verify", "validate", "audit"},
		Long:       "check prints PATH[:MEMBER]:LINE:COLUMN: KIND: message for each finding and each\npending change (KIND rewrite). It exits 1 if it prints anything.",
		Example: `  redate check dump/ --ignore rewrite,placeholder
  redate check dump/ --format json --report audit.html > audit.jsonl`,
		RunE: func(c *cobra.Command, paths []string) error {
			format := listing.Text
			if a.format == "json" {
				format = listing.JSON
			}
			return a.run(c.Context(), report.Check, format, paths)
		},
	}
	a.declare(check, inCheck)
	return check
}

func (a *app) diffCommand() *cobra.Command {
	diff := &cobra.Command{
		Use: "diff [flags] [PATH...]", Short: "Show each change in a short context; write nothing",
		SuggestFor: []string{"preview"},
		Long:       "diff shows each pending change before and after. It exits 1 if there is one.",
		Example:    "  redate diff article.xml\n  redate diff --add-iso --color always dump/ | less -R",
		RunE: func(c *cobra.Command, paths []string) error {
			return a.run(c.Context(), report.Diff, listing.Diff(a.usesColor()), paths)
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

// addPaceFlags serves undo until it calls declare.
func (a *app) addPaceFlags(f *pflag.FlagSet) {
	var c cobra.Command
	a.declare(&c, inUndo)
	f.AddFlagSet(c.Flags())
}
