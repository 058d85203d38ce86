package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/redate/redate/internal/glob"
)

// expandWildcards does for the paths what the shells of Windows leave to each program.
// A pattern without a match stays, and then fails as a missing file does.
func (l *commandLine) expandWildcards(root *cobra.Command) error {
	if glob.Native != glob.Windows {
		return nil
	}
	for _, words := range []*[]string{&l.operands, &l.paths} {
		var expanded []string
		for _, word := range *words {
			matches, err := glob.Expand(word, glob.Files{ReadDir: os.ReadDir, Stat: os.Stat})
			if err != nil {
				return fmt.Errorf("%s: %w", word, err)
			}
			for _, match := range matches {
				isCommand := slices.ContainsFunc(root.Commands(), func(c *cobra.Command) bool { return c.Name() == match })
				if match != word && (isCommand || strings.HasPrefix(match, "-")) {
					match = `.\` + match
				}
				expanded = append(expanded, match)
			}
		}
		*words = expanded
	}
	return nil
}
