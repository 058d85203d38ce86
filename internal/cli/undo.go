package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/rewrite"
)

const undoHelp = `undo restores, byte for byte, the documents that the logged -w runs rewrote: all
of them, or those under the given paths. It refuses a document that has changed
since. A compressed shard gets its content back, and its compressed bytes too if
the run kept a backup. You can undo one part now and another later.`

const undoExamples = `  redate undo --log changes.jsonl
  redate undo --log changes.jsonl --rule add-iso dump/2024/
  redate undo --log changes.jsonl.gz --root /srv/dump=copy --dry-run`

func (a *app) undoCommand() *cobra.Command {
	options := &a.Undo
	c := &cobra.Command{
		Use: "undo --log FILE [flags] [PATH...]", Short: "Take back the changes that a log records",
		Long: undoHelp, Example: undoExamples, SuggestFor: []string{"revert", "restore", "rollback"},
		RunE: func(c *cobra.Command, paths []string) error {
			if options.Log == "" {
				return usagef("undo needs --log FILE")
			}
			return a.undo(c.Context(), paths)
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
		flag{"dry-run", inUndo, option.Switch(&a.DryRun), "list what would be replaced, and do none of it"})
	return c
}

func (a *app) undo(ctx context.Context, paths []string) error {
	u, err := job.OpenUndo(ctx, a.configure(report.Rewrite, paths))
	if err != nil {
		return err
	}
	defer u.Close()
	log := u.Log
	if log.EndsMidway {
		a.console.Alert(a.Undo.Log, "it ends in the middle of a document, which is passed over. After a crash that file was never replaced; a copy of a log may be incomplete")
	}
	if len(log.Trees) > 0 {
		a.console.Note("Undoing the changes in %s", strings.Join(log.Trees, ", "))
	}
	hide := a.showProgress(ctx, u.Pool)
	u.Run(ctx)
	hide()
	a.exit = u.Account.ExitCode
	verb := "restored"
	if a.DryRun {
		verb = "would be restored"
	}
	a.console.Say("%s %s in %s", report.Counted(log.Restored, "document"), verb, report.Counted(log.Files, "file"))
	if log.Already > 0 {
		a.console.Say("%d needed nothing", log.Already)
	}
	if log.Unwanted > 0 {
		a.console.Say("The log has %s elsewhere, which this undo leaves", report.Counted(log.Unwanted, "rewritten document"))
	}
	if a.exit != job.ExitDone {
		a.console.Say("Next: fix what the errors name, and run again")
	}
	return nil
}
