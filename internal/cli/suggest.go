package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// distance counts the typing mistakes that turn a into b: a letter added,
// dropped or replaced, or two neighbours swapped.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// closest returns the name that word is most likely a mistake for, or "".
// It allows one mistake, or two in a word of five letters or more, or a name cut short.
func closest(word string, names []string) string {
	const shortest, longest = 3, 40
	if len(word) < shortest || len(word) > longest {
		return ""
	}
	word = strings.ToLower(word)
	best, limit := "", 2
	if len(word) >= 5 {
		limit = 3
	}
	for _, name := range names {
		mistakes := distance(word, name)
		onlyDropped := mistakes == len(name)-len(word)
		if onlyDropped && mistakes == 2 || strings.HasPrefix(name, word) {
			mistakes = min(mistakes, 1)
		}
		if mistakes < limit {
			best, limit = name, mistakes
		}
	}
	return best
}

func didYouMean(prefix, name string) string {
	if name == "" {
		return ""
	}
	return "; did you mean " + prefix + name + "?"
}

func flagNames(flags []*pflag.Flag) (names []string) {
	for _, f := range flags {
		names = append(names, f.Name)
	}
	return names
}

// closestCommand returns the command that word may stand for, or "".
func closestCommand(root *cobra.Command, word string) string {
	var names []string
	for _, c := range root.Commands() {
		if slices.Contains(c.SuggestFor, word) {
			return c.Name()
		}
		names = append(names, c.Name())
	}
	return closest(word, names)
}

// explainFlagError adds to an unknown flag what may have been meant.
func explainFlagError(c *cobra.Command, err error) error {
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if !isUnknown {
		return usageError{err}
	}
	name, root := unknown.GetSpecifiedName(), c.Root()
	var takers []string
	for _, other := range append([]*cobra.Command{root}, root.Commands()...) {
		flags := other.Flags()
		if flags.Lookup(name) != nil || len(name) == 1 && flags.ShorthandLookup(name) != nil {
			takers = append(takers, "'"+other.CommandPath()+"'")
		}
	}
	if len(takers) > 0 && !slices.Contains(takers, "'"+c.CommandPath()+"'") {
		return usagef("%v; it belongs to %s, not to '%s'", err, strings.Join(takers, " and "), c.CommandPath())
	}
	var own []string
	c.Flags().VisitAll(func(f *pflag.Flag) { own = append(own, f.Name) })
	if meant := closest(name, own); meant != "" {
		return usagef("%v%s", err, didYouMean("--", meant))
	}
	return usagef("%v%s", err, didYouMean("redate ", closestCommand(root, name)))
}
