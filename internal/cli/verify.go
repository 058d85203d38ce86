package cli

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/verify"
)

const verifyHelp = `verify proves that AFTER differs from BEFORE only inside dates, that each date
means the same, and that the checksum files are true. BEFORE and AFTER are
files, directories or s3:// prefixes. It needs no log. If the rewrite had any of
the flags that are listed here under "Date rules", give it the same.

It prints PATH[:MEMBER]:LINE:COLUMN: KIND: message for each difference. It exits
0 for a proof, 1 for a difference, and 2 if something could not be read.`

func (a *app) verifyCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "verify [flags] BEFORE AFTER", Short: "Prove that only dates have changed", Long: verifyHelp,
		Example: "  redate verify dump/ regular/ --receipt receipt.jsonl\n  redate verify backup/ dump/",
		RunE: func(c *cobra.Command, paths []string) error {
			if len(paths) != 2 {
				return usagef("verify needs two paths, BEFORE and AFTER; to list what would change, use redate check")
			}
			return a.verify(c.Context(), paths)
		},
	}
	a.declare(c, inVerify, flag{"receipt", inVerify, option.Path(&a.Receipt), "write each file's SHA-256 sums and verdict to `FILE`, as JSON Lines"})
	return c
}

func (a *app) verify(ctx context.Context, paths []string) error {
	config := a.configure(report.Check, paths)
	v, err := job.OpenVerify(ctx, config)
	if err != nil {
		return usageError{err}
	}
	defer v.Close()
	hide := func() {}
	if !a.console.Quiet && console.IsTerminal(os.Stderr) {
		hide = a.console.ShowProgress(ctx, v)
	}
	a.exit, err = v.Compare(ctx)
	if hide(); err != nil {
		a.console.Error("%v", err)
		return nil
	}
	var counts []string
	for _, verdict := range []verify.Verdict{verify.Proved, verify.Same, verify.Different, verify.Gone, verify.Added, verify.Unreadable} {
		if n := v.Counts[verdict]; n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", verdict))
		}
	}
	a.console.Say("Files: %s; %s in dates", strings.Join(counts, ", "), report.Counted(v.Changes, "change"))
	if a.SettingsFile != "" {
		a.console.Say("Settings from %s", a.SettingsFile)
	}
	if v.Counts[verify.Different] > 0 {
		a.console.Say("If the rewrite had --fixes, --map, --lang or named parts, give verify the same")
	}
	return nil
}
