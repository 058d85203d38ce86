package job

import (
	"context"

	"github.com/redate/redate/internal/storage/destination"
)

// records holds the files that a job writes besides its outputs. One that is not asked for has no name.
type records struct{ report, summary, metrics, table, log, state destination.Record }

// admitRecords finds out before a long run whether its records can be written. A dry run
// keeps no log, and only the reports that are streams, such as /dev/stdout.
func admitRecords(ctx context.Context, guard *destination.Guard, c *Config) (r records, err error) {
	admit := func(name string, purpose destination.Purpose) (record destination.Record) {
		if name != "" && err == nil {
			record, err = guard.Record(ctx, name, purpose)
		}
		if c.DryRun && (purpose == destination.Log || purpose == destination.Report && record.Device == nil) {
			return destination.Record{}
		}
		return record
	}
	r = records{
		admit(c.Report, destination.Report), admit(c.Summary, destination.Report), admit(c.Metrics, destination.Report),
		admit(c.TableFile, destination.Report), admit(c.Log, destination.Log), admit(c.State, destination.State),
	}
	for _, record := range []destination.Record{r.report, r.summary, r.metrics} {
		if record.Name != "" && err == nil {
			err = record.CheckWritable(ctx)
		}
	}
	return r, err
}

// markUnfinished replaces the last run's summary, so that a run which is killed does not pass for that one.
func (j *Job) markUnfinished() error {
	summary := j.records.summary
	if summary.Name == "" || summary.Device != nil {
		return nil
	}
	data, err := j.Account.UnfinishedJSON()
	if err != nil {
		return err
	}
	return summary.Write(data)
}

// publish writes the reports. One that fails raises the exit code. The summary comes last, so that its exit code includes that.
func (j *Job) publish() {
	write := func(record destination.Record, render func() ([]byte, error)) {
		if record.Name == "" {
			return
		}
		data, err := render()
		if err == nil {
			err = record.Write(data)
		}
		if err != nil {
			j.fail(err)
			j.Account.ExitCode = max(j.Account.ExitCode, ExitFailed)
		}
	}
	write(j.records.report, j.Account.HTML)
	write(j.records.metrics, func() ([]byte, error) { return j.Account.Metrics(j.records.metrics.Previous()), nil })
	write(j.records.summary, j.Account.JSON)
}
