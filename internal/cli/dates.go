package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/output/table"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/rewrite"
)

const datesHelp = `dates gives every date as a row of a table, in the order of the input: its place,
its record's PMID, PMCID and DOI, its text, its year, its start and end, and its
problem if it has one. It changes no input, and exits 0 whatever the problems.`

func (a *app) datesCommand() *cobra.Command {
	dates := &cobra.Command{
		Use: "dates [flags] [PATH...]", Short: "Give every date as a row of a table", Long: datesHelp,
		Example: "  redate dates dump/ > dates.csv\n  redate dates dump/ -o dates.parquet",
		RunE: func(c *cobra.Command, paths []string) error {
			feed, err := a.newTableFeed(c)
			if err != nil {
				return err
			}
			job, err := a.readingJob(paths)
			if err != nil {
				return err
			}
			config := &job.Extras.Pool
			config.Records, config.UsesStdout = append(config.Records, feed.file), feed.file == ""
			return a.run(c.Context(), report.Dates, job, feed)
		},
	}
	a.declare(dates, inDates)
	return dates
}

// tableFeed writes the table of dates.
type tableFeed struct {
	console *console.Console
	file    string // empty for stdout
	format  table.Format

	writer *table.Writer
	draft  *destination.RecordWriter // of file
}

func (a *app) newTableFeed(c *cobra.Command) (*tableFeed, error) {
	f := &tableFeed{console: &a.console, file: a.output}
	byName, isTableName := table.FormatOf(f.file)
	if !isTableName && !c.Flags().Changed("output") {
		f.file = "" // a standing output is a rewrite's
	}
	f.format = cmp.Or(byName, a.tableFormat, table.CSV)
	if c.Flags().Changed("format") {
		f.format = a.tableFormat
	}
	_, named := codec.SplitName(f.file)
	switch {
	case named != codec.Plain:
		return nil, usagef("dates does not compress %s; write Parquet, or pipe the table into a compressor", f.file)
	case isTableName && (f.format == table.Parquet) != (byName == table.Parquet):
		return nil, usagef("the name %s promises another format than %s", f.file, f.format)
	case f.format == table.Parquet && f.file == "" && console.IsTerminal(os.Stdout):
		return nil, usagef("Parquet does not go to a terminal; give -o FILE")
	}
	return f, nil
}

func (f *tableFeed) open(ctx context.Context, p *pool.Pool) (err error) {
	if f.file == "" {
		f.writer = table.NewWriter(f.console.Beside(os.Stdout), f.format)
		return nil
	}
	f.draft, err = p.Record(f.file).Create(ctx)
	f.writer = table.NewWriter(f.draft, f.format)
	return err
}

// close leaves an earlier file in place if the run was cut short.
func (f *tableFeed) close(complete bool) error {
	if f.draft != nil {
		defer f.draft.Discard()
	}
	if !complete && f.draft != nil {
		return nil
	}
	if !complete {
		return f.named(f.writer.Flush()) // whole rows, and no Parquet footer to pass for a whole table
	}
	if err := f.writer.Close(); err != nil || f.draft == nil {
		return f.named(err)
	}
	return f.draft.Publish()
}

// named words a failure of stdout. A file's failures name that file already.
func (f *tableFeed) named(err error) error {
	if err != nil && f.file == "" {
		return fmt.Errorf("cannot write the table: %w", err)
	}
	return err
}

func (f *tableFeed) shows() bool                { return false }
func (f *tableFeed) WantsDates() bool           { return true }
func (f *tableFeed) Failed(string, error) error { return nil }

func (f *tableFeed) Begin(path string) run.Observer {
	return &tablePart{Batch: f.writer.NewBatch(), feed: f, path: path}
}

// tablePart is the [run.Observer] of one input.
type tablePart struct {
	*table.Batch
	feed *tableFeed
	path string
}

func (p *tablePart) Open(doc container.Document) io.Reader {
	p.Begin(p.path, doc.Member)
	return doc.Src
}

func (p *tablePart) Date(d rewrite.Date) { p.Add(d) }
func (p *tablePart) DropDates()          { p.Drop() }
func (p *tablePart) End() error          { return p.Err() }
func (p *tablePart) Publish() error      { return p.feed.named(p.feed.writer.Write(p.Batch)) }

func (p *tablePart) Change(rewrite.Change)   {}
func (p *tablePart) Finding(rewrite.Finding) {}
func (p *tablePart) DropEdits()              {}
func (p *tablePart) Refused(string, error)   {}
