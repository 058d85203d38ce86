package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/output/table"
	"github.com/redate/redate/internal/storage"
)

const datesHelp = `dates gives every date as a row of a table, in the order of the input. A row has
the date's place, its record's identifiers, its text, its start and end, and its
problem if it has one. dates changes no input, and problems do not fail it.

With --per-record, a row is an article, a book or a chapter, with its dates of
publication, receipt and acceptance. With -o DIR/, each input gets a table.`

func (a *app) datesCommand() *cobra.Command {
	dates := &cobra.Command{
		Use: "dates [flags] [PATH...]", Short: "Give every date as a row of a table", Long: datesHelp,
		Example: "  redate dates dump/ > dates.csv\n  redate dates dump/ -o dates.parquet\n  redate dates --per-record pubmed/ -o tables/ --format parquet --state state",
		RunE: func(c *cobra.Command, paths []string) error {
			_, isTableName := table.FormatOf(a.Output)
			info, err := os.Stat(a.Output)
			isDir := storage.NamesDirectory(a.Output) || err == nil && info.IsDir() || storage.IsS3URL(a.Output) && !isTableName
			if isDir && c.Flags().Changed("output") {
				return a.rewrite(c.Context(), report.Dates, paths)
			}
			if a.DryRun && c.Flags().Changed("dry-run") {
				return usagef("--dry-run is for a table for each input; give -o DIR/")
			}
			// Any other standing output, state, --dry-run or --delete is a rewrite's.
			if isTableName || c.Flags().Changed("output") {
				a.TableFile = a.Output
			}
			if !c.Flags().Changed("state") {
				a.State = ""
			}
			if isTableName && !c.Flags().Changed("format") {
				a.TableFormat = ""
			}
			a.Output, a.Relative, a.DryRun, a.Delete = "", false, false, a.Delete && c.Flags().Changed("delete")
			return a.rewrite(c.Context(), report.Dates, paths)
		},
	}
	a.declare(dates, inDates)
	return dates
}
