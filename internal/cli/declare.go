package cli

import (
	"fmt"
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

// flagGroup is one heading of --help.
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

// printUsage is the part of --help that follows the description.
func printUsage(c *cobra.Command) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage:\n  %s\n", c.UseLine())
	if c.HasAvailableSubCommands() {
		fmt.Fprintf(&b, "  %s COMMAND [flags] ...\n\nCommands:\n", c.CommandPath())
		for _, sub := range c.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&b, "  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	}
	if c.HasExample() {
		fmt.Fprintf(&b, "\nExamples:\n%s\n", c.Example)
	}
	for _, group := range FlagGroups(c) {
		fmt.Fprintf(&b, "\n%s:\n%s", group.Name(), group.FlagUsages())
	}
	_, err := fmt.Fprint(c.OutOrStderr(), b.String())
	return err
}

// FlagGroups returns a command's flags by purpose, each set under the name of its heading.
func FlagGroups(c *cobra.Command) (groups []*pflag.FlagSet) {
	c.Flags().VisitAll(func(f *pflag.Flag) {
		title := "Other flags"
		if v := valueOf(f); v != nil {
			title = v.group
		}
		if len(groups) == 0 || groups[len(groups)-1].Name() != title {
			group := pflag.NewFlagSet(title, pflag.ContinueOnError)
			group.SortFlags = false
			groups = append(groups, group)
		}
		groups[len(groups)-1].AddFlag(f)
	})
	return groups
}
