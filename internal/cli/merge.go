package cli

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/report"
)

const mergeHelp = `merge joins the summaries that a job's parts wrote with --shard and --summary.

It exits 2 if a part is missing, failed, unfinished or older than --since, and
then prints those parts as "sbatch --array" takes them, such as 3,17-19.
Otherwise it exits with the highest exit code of the parts, 0 or 1.`

func (a *app) mergeCommand() *cobra.Command {
	var earliest time.Time
	merge := &cobra.Command{
		Use: "merge [flags] SUMMARY...", Short: "Join the summaries of a split job's parts",
		Long:    mergeHelp,
		Example: "  redate merge --since 20h records/part-*.json --report job.html",
		RunE:    func(c *cobra.Command, names []string) error { return a.merge(c.Context(), names, earliest) },
	}
	since := option.Value{Set: func(text string) (err error) {
		earliest, err = report.ParseSince(text, time.Now())
		return err
	}}
	a.declare(merge, inMerge, flag{"since", inMerge, since, "accept no part that started before `TIME`, such as 20h or 2027-01-31"})
	return merge
}

func (a *app) merge(ctx context.Context, names []string, since time.Time) error {
	account, parts, err := job.Merge(ctx, a.configure(report.Merge, names), since)
	if err != nil {
		return usageError{err}
	}
	a.summarize(account)
	if parts.Rerun != "" {
		a.console.Error("%s", parts.Shortfall())
	}
	if parts.Rerun != "" && !slices.ContainsFunc([]string{a.Report, a.Summary, a.Metrics}, isStdout) {
		fmt.Println(parts.Rerun)
	}
	return nil
}

func isStdout(name string) bool {
	file, fileErr := os.Stat(name)
	stdout, stdoutErr := os.Stdout.Stat()
	return fileErr == nil && stdoutErr == nil && os.SameFile(file, stdout)
}
