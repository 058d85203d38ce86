package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/report"
)

const mergeHelp = `merge joins the summaries that the parts of a job wrote with --shard and --summary.

It exits 2 if a part is missing, failed, unfinished or older than --since, and
then prints those parts as "sbatch --array" takes them, such as 3,17-19.
Otherwise it exits with the highest exit code of the parts, 0 or 1.`

func (a *app) mergeCommand() *cobra.Command {
	var merger report.Merger
	merge := &cobra.Command{
		Use: "merge [flags] SUMMARY...", Short: "Join the summaries of a split job's parts",
		Long:    mergeHelp,
		Example: "  redate merge --since 20h records/part-*.json --report job.html",
		RunE:    func(_ *cobra.Command, names []string) error { return a.merge(&merger, names) },
	}
	since := option.Value{Set: func(text string) (err error) {
		merger.Since, err = report.ParseSince(text, time.Now())
		return err
	}}
	a.declare(merge, inMerge, flag{"since", inMerge, since, "accept no part that started before `TIME`, such as 20h or 2027-01-31"})
	return merge
}

func (a *app) merge(merger *report.Merger, names []string) error {
	if len(names) == 0 {
		return usagef("name the summaries of the parts")
	}
	// "merge --summary part-*.json" lacks a name, and would overwrite the first part.
	for _, name := range a.recordNames() {
		if holdsPartSummary(name) {
			return usagef("%s is the summary of a part, and would be overwritten", name)
		}
	}
	records, err := a.openRecords(names)
	if err != nil {
		return err
	}

	var refusals []string
	for _, name := range names {
		if err := addSummary(merger, name); err != nil {
			a.console.Error("%s: %v", name, err)
			refusals = append(refusals, fmt.Sprintf("%s: %v", name, err))
		}
	}
	job, parts := merger.Result()
	job.Version, a.exit = Version(), job.ExitCode
	for _, refusal := range refusals {
		job.AddError(refusal)
		a.exit = exitFailed
	}
	a.publish(records, job)
	if parts.Rerun != "" {
		a.console.Error("%s", parts.Shortfall())
	}
	if parts.Rerun != "" && !slices.ContainsFunc(a.recordNames(), isStdout) {
		fmt.Println(parts.Rerun)
	}
	return nil
}

func isStdout(name string) bool {
	file, fileErr := os.Stat(name)
	stdout, stdoutErr := os.Stdout.Stat()
	return fileErr == nil && stdoutErr == nil && os.SameFile(file, stdout)
}

// addSummary leaves the file's name out of its error.
func addSummary(merger *report.Merger, name string) error {
	file, err := os.Open(name)
	if err == nil {
		defer file.Close()
		err = merger.Add(name, file)
	}
	if pathErr, found := errors.AsType[*fs.PathError](err); found {
		return pathErr.Err
	}
	return err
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
