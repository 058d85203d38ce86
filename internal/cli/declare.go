package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/redate/redate/internal/option"
)

// scope is a set of commands.
type scope uint8

const (
	inRewrite scope = 1 << iota
	inCheck
	inDiff
	inDates
	inUndo
	inMerge
	inVerify

	inRuns = inRewrite | inCheck | inDiff | inDates // the commands that apply the rules
	inAll  = inRuns | inUndo | inMerge | inVerify
)

// flag is one row of the flag table.
type flag struct {
	names string // the long name, and after a comma the short one
	in    scope
	value option.Value
	usage string // a word in backquotes names the value
}

// flagGroup is one heading of --help. The first is all that -h shows.
type flagGroup struct {
	title     string
	inProject bool // a discovered settings file may set these flags
	flags     []flag
}

// declare gives a command its rows of the flag table. Its own rows come first.
func (a *app) declare(c *cobra.Command, command scope, own ...flag) {
	groups := a.flagTable()
	groups[0].flags = slices.Concat(own, groups[0].flags)
	c.Flags().SortFlags = false
	for _, group := range groups {
		for _, row := range group.flags {
			if row.in&command == 0 {
				continue
			}
			long, short, _ := strings.Cut(row.names, ",")
			f := c.Flags().VarPF(&value{Value: row.value, name: long, group: group.title, inProject: group.inProject}, long, short, row.usage)
			f.Hidden = slices.Contains(withoutEffect[command], long)
			if row.value.Form == option.SwitchForm {
				f.NoOptDefVal = "true"
			}
			if row.value.Form != option.PathForm && row.value.Form != option.SwitchForm {
				_ = c.RegisterFlagCompletionFunc(long, cobra.FixedCompletions(row.value.Words, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
			}
		}
	}
}

// valueOf returns a flag's row in the table, or nil for cobra's --help and --version.
func valueOf(f *pflag.Flag) *value {
	v, _ := f.Value.(*value)
	return v
}

// allFlags returns the flags of every command. A name may come more than once.
func allFlags(root *cobra.Command) (flags []*pflag.Flag) {
	for _, c := range append([]*cobra.Command{root}, root.Commands()...) {
		c.Flags().VisitAll(func(f *pflag.Flag) { flags = append(flags, f) })
	}
	return flags
}
