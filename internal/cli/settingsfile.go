package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/text"
)

const projectFile = ".redate.toml"

// settingsFile reads the file that --config names, or else the project's, and
// leaves its name in a.SettingsFile. An empty --config stands for no file.
func (a *app) settingsFile(c *cobra.Command, named bool) ([]assignment, error) {
	inWorkTree := false
	if !named && takesProjectSettings(c) {
		a.SettingsFile, inWorkTree = findProjectFile()
	}
	if a.SettingsFile == "" {
		return nil, nil
	}
	file := settingsFile{name: a.SettingsFile, discovered: !named, inWorkTree: inWorkTree, flags: allFlags(c.Root())}
	data, err := file.read()
	if err != nil {
		return nil, fmt.Errorf("the settings file: %w", err)
	}
	return file.parse(data)
}

func takesProjectSettings(c *cobra.Command) (takes bool) {
	c.Flags().VisitAll(func(f *pflag.Flag) { takes = takes || valueOf(f) != nil && valueOf(f).inProject })
	return takes
}

// findProjectFile returns the nearest project file from the working directory
// up to the root of its git work tree. Outside one, only the working
// directory counts. The name is relative, or empty if there is no such file.
func findProjectFile() (nearest string, inWorkTree bool) {
	for dir := "."; ; dir = filepath.Join(dir, "..") {
		if name := filepath.Join(dir, projectFile); nearest == "" && exists(name) {
			nearest = name
		}
		if exists(filepath.Join(dir, ".git")) {
			return nearest, true
		}
		here, hereErr := os.Stat(dir)
		above, aboveErr := os.Stat(filepath.Join(dir, ".."))
		if hereErr != nil || aboveErr != nil || os.SameFile(here, above) {
			break
		}
	}
	if nearest != projectFile {
		return "", false
	}
	return nearest, false
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

// isSpecial reports a directory, a pipe or a device.
func isSpecial(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.Mode().IsRegular()
}

// settingsFile is a TOML file whose keys are the names of flags.
type settingsFile struct {
	name       string
	discovered bool          // nobody has named it, so it may have come with a dump
	inWorkTree bool          // of git, where it is a project's own
	flags      []*pflag.Flag // of every command
}

func (s settingsFile) read() ([]byte, error) {
	if s.discovered && isSpecial(s.name) {
		return nil, fmt.Errorf("%s is not a regular file", s.name)
	}
	f, err := os.Open(s.name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := text.ReadAll(f, 1)
	if err == nil {
		data, err = text.Decode(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	return data, nil
}

func (s settingsFile) parse(data []byte) (found []assignment, err error) {
	// The decoder checks the syntax and finds repeated keys; only the parser knows each key's line.
	if err := toml.Unmarshal(data, new(map[string]any)); err != nil {
		if fault, hasPlace := errors.AsType[*toml.DecodeError](err); hasPlace {
			line, _ := fault.Position()
			return nil, fmt.Errorf("%s: line %d: %s", s.name, line, strings.TrimPrefix(fault.Error(), "toml: "))
		}
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	var parser unstable.Parser
	parser.Reset(data)
	for parser.NextExpression() {
		node := parser.Expression()
		var parts []string
		var line int
		for keys := node.Key(); keys.Next(); {
			parts = append(parts, string(keys.Node().Data))
			line = parser.Shape(keys.Node().Raw).Start.Line
		}
		key := strings.Join(parts, ".")
		origin := fmt.Sprintf("%s: line %d: %s", s.name, line, key)
		if node.Kind != unstable.KeyValue {
			return nil, fmt.Errorf("%s: the file has no sections; put every key at the top", origin)
		}
		texts, err := s.textsOf(key, node.Value())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", origin, err)
		}
		found = append(found, assignment{key, texts, origin})
	}
	return found, parser.Error()
}

// textsOf checks a key and the type of its value, and returns what the command line would say.
func (s settingsFile) textsOf(key string, node *unstable.Node) ([]string, error) {
	i := slices.IndexFunc(s.flags, func(f *pflag.Flag) bool { return f.Name == key && valueOf(f) != nil })
	if i < 0 {
		return nil, errors.New("unknown key" + didYouMean("", closest(key, flagNames(s.flags))))
	}
	v := valueOf(s.flags[i])
	switch {
	case key == "config":
		return nil, errors.New("one settings file cannot name another")
	case s.discovered && !v.inProject:
		return nil, errors.New("a discovered file may set only rules and filters; name the file with --config to allow this")
	case s.discovered && !s.inWorkTree && slices.Contains([]string{"map", "fixes", "omit", "only"}, key):
		return nil, errors.New("outside a git work tree the file may have come with a dump, and this key could change dates or drop files; name the file with --config to allow it")
	}
	items := []*unstable.Node{node}
	if v.Form == option.ListForm && node.Kind == unstable.Array {
		items = nil
		for children := node.Children(); children.Next(); {
			items = append(items, children.Node())
		}
	}
	kind, wanted := inTOML(v.Form)
	var texts []string
	for _, item := range items {
		if item.Kind != kind {
			return nil, errors.New("it must be " + wanted)
		}
		texts = append(texts, string(item.Data))
	}
	if v.Form == option.PathForm {
		texts[0] = s.locate(texts[0])
		if s.discovered && (texts[0] == "-" || isSpecial(texts[0])) {
			return nil, fmt.Errorf("%s is not a regular file", texts[0])
		}
	}
	return texts, nil
}

func inTOML(f option.Form) (kind unstable.Kind, description string) {
	switch f {
	case option.SwitchForm:
		return unstable.Bool, "true or false, without quotes"
	case option.NumberForm:
		return unstable.Integer, "a whole number, without quotes"
	case option.ListForm:
		return unstable.String, `a list of texts, such as ["a", "b"]`
	}
	return unstable.String, "a text in quotes"
}

// locate returns the working directory's name for a path in the file. It does
// not clean it, as a final slash and a ".." after a link have a meaning.
func (s settingsFile) locate(path string) string {
	rest, inHome := strings.CutPrefix(path, "~/")
	if home, err := os.UserHomeDir(); inHome && err == nil {
		return home + "/" + rest
	}
	inPipe := isSpecial(s.name) // which has no folder
	if path == "" || path == "-" || inPipe || filepath.IsAbs(path) || strings.Contains(path, "://") {
		return path
	}
	dir, _ := filepath.Split(s.name)
	return dir + path
}
