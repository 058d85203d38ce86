package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// commandLine tells the flags from the operands, before it is known which command is meant.
type commandLine struct {
	flags    []*pflag.Flag // of every command
	options  []string      // the arguments that name flags
	settings []string      // those arguments with their values
	operands []string      // the other arguments before "--"
	paths    []string      // the arguments after "--"
}

func readCommandLine(root *cobra.Command, args []string) (commandLine, error) {
	l := commandLine{flags: allFlags(root)}
	for i := 0; i < len(args); i++ {
		arg := args[i]
		switch {
		case arg == "--":
			l.paths = args[i+1:]
			return l, nil
		case len(arg) < 2 || arg[0] != '-':
			l.operands = append(l.operands, arg)
			continue
		case !l.takesNextArgument(arg):
			l.settings = append(l.settings, arg)
		case i+1 == len(args) || l.isFlag(args[i+1]): // as in "--log $UNSET --dry-run"
			return l, usagef("flag needs an argument: %s", arg)
		case args[i+1] == "":
			return l, usagef("%s needs a name or a value, and is given an empty one; is a variable not set?", arg)
		case len(arg) > 2 && arg[1] != '-':
			// cobra would take the value in "-qo check" for a command, but not in "-q -o check".
			i++
			l.settings = append(l.settings, arg[:len(arg)-1], "-"+arg[len(arg)-1:], args[i])
		default:
			i++
			l.settings = append(l.settings, arg, args[i])
		}
		l.options = append(l.options, arg)
	}
	return l, nil
}

func (l commandLine) isFlag(arg string) bool {
	return slices.ContainsFunc(l.flags, func(f *pflag.Flag) bool { return arg == "--"+f.Name || f.Shorthand != "" && arg == "-"+f.Shorthand })
}

func (l commandLine) takesNextArgument(option string) bool {
	if name, isLong := strings.CutPrefix(option, "--"); isLong {
		return slices.ContainsFunc(l.flags, func(f *pflag.Flag) bool { return f.Name == name && f.NoOptDefVal == "" })
	}
	for i := 1; i < len(option); i++ {
		if slices.ContainsFunc(l.flags, func(f *pflag.Flag) bool { return f.Shorthand == option[i:i+1] && f.NoOptDefVal == "" }) {
			return i == len(option)-1
		}
	}
	return false
}

// route decides which command a line means, and has root run it. It refuses a
// line with a mistyped command or flag that would otherwise pass for a rewrite.
func route(root *cobra.Command, args []string) error {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		root.SetArgs(args)
		return nil
	}
	l, err := readCommandLine(root, args)
	if err := cmp.Or(l.checkDashes(), err); err != nil {
		return err
	}
	if slices.Contains(l.operands, "") || slices.Contains(l.paths, "") { // undo would take it for the working directory
		return usagef("a path is empty; is a variable not set?")
	}
	if err := l.expandWildcards(root); err != nil {
		return err
	}
	isFirst := func(c *cobra.Command) bool { return len(l.operands) > 0 && c.Name() == l.operands[0] }
	if slices.ContainsFunc(root.Commands(), isFirst) {
		root.SetArgs(slices.Concat(l.operands, l.settings, []string{"--"}, l.paths))
		return nil
	}
	root.SetArgs(slices.Concat(l.settings, []string{"--"}, l.operands, l.paths))
	return l.checkOperands(root)
}

// checkDashes refuses a long flag with one dash. "-output x" would otherwise write to "utput".
func (l commandLine) checkDashes() error {
	names := flagNames(l.flags)
	for _, option := range l.options {
		word, _, _ := strings.Cut(option[1:], "=")
		meant := closest(word, names)
		if meant == "" || strings.HasPrefix(word, "-") || word[1:] == meant {
			continue
		}
		if strings.HasPrefix(meant, word) || len(word) >= 5 && distance(word, meant) == 1 {
			return usagef("unknown flag: %s%s", option, didYouMean("--", meant))
		}
	}
	return nil
}

// typographicDashes are what word processors make of "-" and "--".
const typographicDashes = "\u2010\u2011\u2012\u2013\u2014\u2212"

// checkOperands refuses a path that does not exist and looks like a command or a flag.
// Any other missing path is an input that fails, and stops no other.
func (l commandLine) checkOperands(root *cobra.Command) error {
	names := flagNames(l.flags)
	for _, word := range l.operands {
		if strings.ContainsAny(word, `./\`) || exists(word) {
			continue
		}
		bare, _, _ := strings.Cut(strings.TrimLeft(word, typographicDashes+"-"), "=")
		hasOddDash := strings.TrimLeft(word, typographicDashes) != word
		if hasOddDash || strings.Contains(bare, "-") && slices.Contains(names, bare) {
			return usagef("%s is neither a flag nor a file%s", word, didYouMean("--", closest(bare, names)))
		}
		if strings.ContainsAny(word, "0123456789") {
			continue
		}
		switch meant := closestCommand(root, word); {
		case meant == word:
			return usagef("there is no file %s, and a command must come before the paths%s", word, didYouMean("redate ", meant))
		case meant != "":
			return usagef("%s is neither a command nor a file%s", word, didYouMean("redate ", meant))
		}
	}
	return nil
}
