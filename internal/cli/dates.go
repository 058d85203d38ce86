package cli

import (
	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/output/table"
)

const datesHelp = `dates gives every date as a row of a table, in the order of the input: its place,
its record's PMID, PMCID and DOI, its text, its year, its start and end, and its
problem if it has one. It changes no input, and exits 0 whatever the problems.`

func (a *app) datesCommand() *cobra.Command {
	dates := &cobra.Command{
		Use: "dates [flags] [PATH...]", Short: "Give every date as a row of a table", Long: datesHelp,
		Example: "  redate dates dump/ > dates.csv\n  redate dates dump/ -o dates.parquet",
		RunE: func(c *cobra.Command, paths []string) error {
			_, isTableName := table.FormatOf(a.Output)
			if isTableName || c.Flags().Changed("output") { // any other standing output is a rewrite's
				a.TableFile = a.Output
			}
			if isTableName && !c.Flags().Changed("format") {
				a.TableFormat = ""
			}
			a.Output = ""
			return a.rewrite(c.Context(), report.Dates, paths)
		},
	}
	a.declare(dates, inDates)
	return dates
}
