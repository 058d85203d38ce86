package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// helpWidth is that of the narrowest usual terminal.
const helpWidth = 80

// printHelp answers -h with one screen, and --help and "redate help" with everything.
func printHelp(c *cobra.Command, args []string) {
	out := c.OutOrStdout()
	if !c.Flags().Changed("help") || slices.Contains(args, "--help") {
		fmt.Fprintf(out, "%s\n\n", c.Long)
		printUsage(out, c, FlagGroups(c))
		return
	}
	fmt.Fprintf(out, "%s.\n", c.Short)
	printUsage(out, c, FlagGroups(c)[:1])
	fmt.Fprintf(out, "For all flags, see '%s --help'.\n", c.CommandPath())
}

func printUsage(out io.Writer, c *cobra.Command, groups []*pflag.FlagSet) {
	fmt.Fprintf(out, "Usage: %s\n", c.UseLine())
	if c.HasExample() {
		fmt.Fprintf(out, "%s\n", c.Example)
	}
	if c.HasAvailableSubCommands() {
		fmt.Fprint(out, "\nCommands:\n")
		for _, sub := range c.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(out, "  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	}
	for _, group := range groups {
		fmt.Fprintf(out, "\n%s:\n%s", group.Name(), group.FlagUsagesWrapped(helpWidth))
	}
}

// FlagGroups returns the flags that bear on a command, in sets that are named for their headings.
func FlagGroups(c *cobra.Command) (groups []*pflag.FlagSet) {
	c.Flags().VisitAll(func(f *pflag.Flag) {
		title := otherFlags
		if v := valueOf(f); v != nil {
			title = v.group
		}
		if f.Hidden {
			return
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
