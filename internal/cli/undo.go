package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/job/undo"
	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
)

const undoHelp = `undo restores, byte for byte, the documents that the logged -w runs rewrote: all
of them, or those under the given paths. It refuses a document that has changed
since. A compressed shard gets its content back, and its compressed bytes too if
the run kept a backup. What one undo leaves, a later one can take back.`

const undoExamples = `  redate undo --log changes.jsonl
  redate undo --log changes.jsonl --rule add-iso dump/2024/
  redate undo --log changes.jsonl.gz --root /srv/dump=copy --dry-run`

func (a *app) undoCommand() *cobra.Command {
	var options undo.Options
	c := &cobra.Command{
		Use: "undo --log FILE [flags] [PATH...]", Short: "Take back the changes that a log records",
		Long: undoHelp, Example: undoExamples, SuggestFor: []string{"revert", "restore", "rollback"},
		RunE: func(c *cobra.Command, paths []string) error {
			if options.Log == "" {
				return usagef("undo needs --log FILE")
			}
			options.Paths = paths
			return a.undo(c.Context(), options)
		},
	}
	roots := option.Value{Form: option.ListForm, Set: func(root string) error {
		options.Roots = append(options.Roots, root)
		return nil
	}}
	a.declare(c, inUndo,
		flag{"log", inUndo, option.Path(&options.Log), "the log `FILE` of the runs to take back; it may be compressed, or - for stdin"},
		flag{"root", inUndo, roots, "restore only the tree that has moved or been copied, as `OLD=NEW`; repeatable"},
		flag{"rule", inUndo, option.Words(&options.Rules, rewrite.Rules()...), "take back only the changes of these `RULES`"},
		flag{"dry-run", inUndo, option.Switch(&a.dryRun), "list what would be replaced, and do none of it"})
	return c
}

func (a *app) undo(ctx context.Context, options undo.Options) error {
	u, err := undo.Open(options, undoEvents{a})
	if err != nil {
		return err
	}
	defer u.Close()
	config, err := u.Config()
	if err != nil {
		return err
	}
	config.Jobs, config.DryRun, config.Stdin, config.Stdout, config.UsesStdout = a.workers(), a.dryRun, os.Stdin, os.Stdout, a.dryRun
	p, err := pool.New(ctx, config)
	if err != nil {
		return err
	}
	defer p.Close()
	a.introduceUndo(u, options.Log)
	if err := a.work(ctx, p, u); errors.Is(err, pool.ErrLocked) {
		return err
	} else if err != nil {
		a.console.Error("%v", err)
	}
	if !a.dryRun {
		u.Sweep(ctx)
	}
	a.summarizeUndo(u)
	if a.console.Errors() > 0 {
		a.exit = exitFailed
	}
	return nil
}

func (a *app) introduceUndo(u *undo.Undo, log string) {
	for _, problem := range u.Problems {
		a.console.Error("%v", problem)
	}
	if u.EndsMidway {
		a.console.Alert(log, "it ends in the middle of a document, which is passed over. After a crash that file was never replaced; a copy of a log may be incomplete")
	}
	if len(u.Trees) > 0 && !a.console.Quiet {
		fmt.Fprintf(os.Stderr, "Undoing the changes in %s\n", escape.Line(strings.Join(u.Trees, ", ")))
	}
}

func (a *app) summarizeUndo(u *undo.Undo) {
	if a.console.Quiet {
		return
	}
	verb := "restored"
	if a.dryRun {
		verb = "would be restored"
	}
	fmt.Fprintf(os.Stderr, "%s %s in %s; %d needed nothing\n", report.Counted(u.Restored, "document"), verb, report.Counted(u.Files, "file"), u.Already)
	if u.Unwanted > 0 {
		fmt.Fprintf(os.Stderr, "The log has %s elsewhere, which this undo leaves\n", report.Counted(u.Unwanted, "rewritten document"))
	}
}

// undoEvents shows what an undo meets.
type undoEvents struct{ app *app }

func (e undoEvents) Failed(path, member string, cause error) {
	e.app.console.Error("%s: %v", escape.Where(path, member), cause)
}

func (e undoEvents) Warned(path, member, message string) {
	e.app.console.Warn(escape.Where(path, member), message)
}

func (e undoEvents) Noted(n pool.Notice)  { e.app.showNotice(n) }
func (e undoEvents) Progress(bytes int64) { e.app.console.Progress(bytes) }
