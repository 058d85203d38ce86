package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/redate/redate/internal/vocabulary"
)

// assignment is a value for a flag, from a variable or from the settings file.
type assignment struct {
	name   string
	texts  []string // several for a list
	origin string   // for messages
}

// layers fills in the flags that the command line has left out. The first
// layer that gives a flag gives all of it, also for a list.
type layers struct {
	command  *cobra.Command
	settings *app
	given    map[string]bool
}

// layersUnder starts from what c's command line gives.
func (a *app) layersUnder(c *cobra.Command) *layers {
	l := &layers{command: c, settings: a, given: map[string]bool{}}
	c.Flags().Visit(func(f *pflag.Flag) { l.given[f.Name] = true })
	if l.given["output"] || l.given["in-place"] {
		l.settleDestination()
	}
	l.expandAllRules()
	return l
}

// readSettings applies the variables, and then the settings file.
func (a *app) readSettings(c *cobra.Command) error {
	flags := c.Flags()
	l := a.layersUnder(c)
	if err := l.apply(variables(flags)); err != nil {
		return err
	}
	file, err := a.settingsFile(c, l.given["config"])
	if err != nil {
		return usageError{err}
	}
	if err := l.apply(file); err != nil {
		return err
	}
	if year := vocabulary.Year.Name(); a.allRules && !slices.Contains(a.Rules.YearIn, year) {
		a.Rules.YearIn = append(a.Rules.YearIn, year)
	}
	a.dropUnusable(flags)
	return nil
}

// dropUnusable keeps a standing setting for one destination from conflicting with another.
func (a *app) dropUnusable(flags *pflag.FlagSet) {
	if !flags.Changed("state") && a.Output == "" && !a.InPlace {
		a.State = ""
	}
	if !flags.Changed("backup-dir") && !a.InPlace {
		a.BackupDir = ""
	}
	if !flags.Changed("delete") && a.Output == "" {
		a.Delete = false
	}
	if !flags.Changed("relative") && a.Output == "" && a.BackupDir == "" {
		a.Relative = false
	}
}

func variableOf(name string) string {
	return "REDATE_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

func variables(flags *pflag.FlagSet) (found []assignment) {
	flags.VisitAll(func(f *pflag.Flag) {
		variable := variableOf(f.Name)
		if text := os.Getenv(variable); text != "" && valueOf(f) != nil {
			found = append(found, assignment{f.Name, []string{text}, variable})
		}
	})
	return found
}

func (l *layers) apply(layer []assignment) error {
	for _, as := range layer {
		f := l.command.Flags().Lookup(as.name)
		if f == nil || l.given[as.name] || l.isForAnotherCommand(f, as.texts) {
			continue
		}
		l.given[as.name] = true
		for _, text := range as.texts {
			if err := f.Value.Set(text); err != nil {
				return usagef("%s: %v", as.origin, err)
			}
		}
	}
	if l.settings.Output != "" || l.settings.InPlace {
		l.settleDestination()
	}
	l.expandAllRules()
	return nil
}

// expandAllRules turns on the switches that --all-rules stands for, unless the same layer or a higher one has given them.
func (l *layers) expandAllRules() {
	o := &l.settings.Rules
	for name, isOn := range map[string]*bool{"add-iso": &o.AddISO, "split-medline": &o.SplitMedline, "drop-placeholders": &o.DropPlaceholders, "tidy-seasons": &o.TidySeasons} {
		if l.settings.allRules && !l.given[name] {
			*isOn, l.given[name] = true, true
		}
	}
}

// settleDestination keeps lower layers from adding -o to a -w, or -w to a -o.
func (l *layers) settleDestination() {
	l.given["output"], l.given["in-place"] = true, true
}

// isForAnotherCommand reports a word that only another command's flag of this
// name takes, such as the format sarif under dates.
func (l *layers) isForAnotherCommand(f *pflag.Flag, texts []string) bool {
	takes := func(other *pflag.Flag) bool {
		v := valueOf(other)
		return other.Name == f.Name && v != nil && len(texts) == 1 && slices.Contains(v.Words, texts[0])
	}
	return !takes(f) && slices.ContainsFunc(allFlags(l.command.Root()), takes)
}
