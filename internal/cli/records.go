package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/storage/destination"
)

// records holds the files that tell of a run. One that is not asked for has no name.
type records struct{ report, summary, metrics destination.Record }

func (a *app) recordNames() []string { return []string{a.report, a.summary, a.metrics} }

// checkRecords finds out before a long run whether its records can be written after it.
// A dry run keeps only those that are streams, such as /dev/stdout.
func (a *app) checkRecords(ctx context.Context, p *pool.Pool) (records, error) {
	r := records{p.Record(a.report), p.Record(a.summary), p.Record(a.metrics)}
	for _, record := range []*destination.Record{&r.report, &r.summary, &r.metrics} {
		if a.dryRun && record.Device == nil {
			*record = destination.Record{}
		}
		if record.Name == "" {
			continue
		}
		if err := record.CheckWritable(ctx); err != nil {
			return records{}, err
		}
	}
	return r, nil
}

// openRecords is checkRecords for a command that reads some files and has no run.
func (a *app) openRecords(reads []string) (records, error) {
	ctx := context.Background()
	p, err := pool.New(ctx, pool.Config{Jobs: 1, Reads: append([]string{a.config}, reads...), Records: a.recordNames()})
	if err != nil {
		return records{}, usageError{err}
	}
	defer p.Close()
	return a.checkRecords(ctx, p)
}

// markUnfinished replaces the last run's summary, so that a run which is killed does not pass for that one.
func (r records) markUnfinished(account *report.Run) error {
	if r.summary.Name == "" || r.summary.Device != nil {
		return nil
	}
	data, err := account.UnfinishedJSON()
	if err != nil {
		return err
	}
	return r.summary.Write(data)
}

// publish writes the records and shows the summary. A record that fails raises the exit code.
// The summary file comes last, so that its exit code tells of that too.
func (a *app) publish(r records, account *report.Run) {
	write := func(record destination.Record, render func() ([]byte, error)) {
		if record.Name == "" {
			return
		}
		data, err := render()
		if err == nil {
			err = record.Write(data)
		}
		if err != nil {
			a.fail(account, err)
			a.exit = max(a.exit, exitFailed)
			account.ExitCode = a.exit
		}
	}
	account.ExitCode = a.exit
	write(r.report, account.HTML)
	write(r.metrics, func() ([]byte, error) { return account.Metrics(r.metrics.Previous()), nil })
	write(r.summary, account.JSON)
	if !a.console.Quiet {
		fmt.Fprint(os.Stderr, account.Text())
	}
}

// fail shows and notes a failure that is not that of one input.
func (a *app) fail(account *report.Run, err error) {
	a.console.Error("%v", err)
	account.AddError(err.Error())
}
