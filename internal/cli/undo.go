package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/changelog"
	"github.com/redate/redate/internal/report"
	"github.com/redate/redate/worker"
)

func (a *app) undoCommand() *cobra.Command {
	undo := &cobra.Command{
		Use: "undo --log FILE", Short: "Take back the changes that a log records",
		Long: `undo restores, byte for byte, every document that the logged -w runs rewrote.
It refuses a document that has changed since. A compressed shard gets its
content back, but not its original compressed bytes.`,
		Example: "  redate undo --log changes.jsonl",
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) > 0 || a.log == "" {
				return usagef("undo takes --log FILE and no paths")
			}
			return a.undo(c.Context())
		},
	}
	undo.Flags().StringVar(&a.log, "log", "", "the log `FILE` of the runs to take back")
	a.addPaceFlags(undo.Flags())

	return undo
}

func (a *app) undo(ctx context.Context) error {
	jobs, err := a.workers()
	if err != nil {
		return err
	}
	history, err := changelog.ReadHistory(a.log)
	if err != nil {
		return err
	}
	defer history.Close()
	paths, listed, err := history.Files()
	if err != nil {
		return err
	}
	if len(paths) == 0 && history.Elsewhere > 0 {
		return fmt.Errorf("%s records no -w run; -o and stdout leave their inputs as they were, so there is nothing to undo", a.log)
	}
	pool, err := worker.New(ctx, worker.Config{Mode: worker.InPlace, Paths: paths, Listed: listed, Jobs: jobs})
	if err != nil {
		return err
	}
	defer pool.Close()
	for _, damage := range history.Damage {
		a.console.Error("%v", damage)
	}
	u := &changelog.Undo{Console: &a.console, History: history}
	if err := a.work(ctx, pool, u, nil, true); errors.Is(err, worker.ErrLocked) {
		return err
	} else if err != nil {
		a.console.Error("%v", err)
	}
	if !a.console.Quiet {
		fmt.Fprintf(os.Stderr, "%s restored in %s; %d needed nothing\n", report.Counted(u.Restored, "document"), report.Counted(u.Files, "file"), u.Already)
	}
	if a.console.Errors() > 0 {
		a.exit = exitFailed
	}
	return nil
}
