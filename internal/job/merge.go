package job

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Merge joins the summaries in Config.Paths, and writes the records of the whole job. An error is one of usage.
func Merge(ctx context.Context, c Config, since time.Time) (*report.Run, *report.Parts, error) {
	if len(c.Paths) == 0 {
		return nil, nil, errors.New("name the summaries of the parts")
	}
	// "merge --summary part-*.json" lacks a name, and would overwrite the first part.
	for _, name := range []string{c.Report, c.Summary, c.Metrics} {
		if holdsPartSummary(name) {
			return nil, nil, fmt.Errorf("%s is the summary of a part, and would be overwritten", name)
		}
	}
	j := newJob(c)
	var err error
	j.records, err = admitRecords(ctx, destination.NewGuard(j.config.Stores, destination.Reads{Others: append(j.config.Reads, c.Paths...)}), &c)
	if err != nil {
		return nil, nil, err
	}
	merger := report.Merger{Since: since}
	var refusals []error
	for _, name := range c.Paths {
		if err := addSummary(&merger, name); err != nil {
			refusals = append(refusals, fmt.Errorf("%s: %w", name, storage.Cause(err)))
		}
	}
	account, parts := merger.Result()
	j.Account, account.Version = account, j.config.Version
	for _, refusal := range refusals {
		j.fail(refusal)
		account.ExitCode = ExitFailed
	}
	j.publish()
	return account, parts, nil
}

func addSummary(merger *report.Merger, name string) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return merger.Add(name, file)
}

func holdsPartSummary(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	return report.IsPartSummary(file)
}
