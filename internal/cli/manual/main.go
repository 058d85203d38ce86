// Command manual writes redate's man pages and shell completions into a directory.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"github.com/redate/redate/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: manual DIR")
	}
	dir, root := os.Args[1], cli.Commands()
	if err := os.MkdirAll(dir, 0o777); err != nil {
		log.Fatal(err)
	}
	err := errors.Join(
		root.GenBashCompletionFileV2(filepath.Join(dir, "redate.bash"), true),
		root.GenZshCompletionFile(filepath.Join(dir, "_redate")),
		root.GenFishCompletionFile(filepath.Join(dir, "redate.fish"), true),
	)
	forMarkdown(root)
	if err = errors.Join(err, doc.GenManTree(root, &doc.GenManHeader{Source: "redate", Manual: "User commands"}, dir)); err != nil {
		log.Fatal(err)
	}
}

// escape keeps help text literal in Markdown. Without it, "<month>" would vanish as a tag.
func escape(text string) string {
	return strings.NewReplacer("<", `\<`, ">", `\>`, "[", `\[`, "]", `\]`, "_", `\_`, "`", "").Replace(text)
}

// forMarkdown prepares the help text, which cobra reads as Markdown on its way to
// a man page. The flags move into that text, so that they stay in their groups.
func forMarkdown(root *cobra.Command) {
	for _, c := range append(root.Commands(), root) {
		c.InitDefaultHelpFlag()
		c.Use, c.Long = escape(c.Use), escape(c.Long)+"\n\n# OPTIONS\n"
		for _, group := range cli.FlagGroups(c) {
			c.Long += "\n### " + group.Name() + "\n"
			group.VisitAll(func(f *pflag.Flag) {
				c.Long += definition(f)
				f.Hidden = true
			})
		}
	}
}

func definition(f *pflag.Flag) string {
	term := "**--" + f.Name + "**"
	if f.Shorthand != "" {
		term = "**-" + f.Shorthand + "**, " + term
	}
	value, usage := pflag.UnquoteUsage(f)
	if value != "" {
		term += " *" + value + "*"
	}
	return "\n" + term + "\n: " + escape(usage) + "\n"
}
