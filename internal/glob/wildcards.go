package glob

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

const separators = `\/`

// firstWildcard returns the index of the first * or ? in a Windows path, or -1.
// A URL has none, and the ? in a prefix such as \\?\ is none.
func firstWildcard(path string) int {
	start := 0
	if slashed := Windows.ToSlash(path); strings.HasPrefix(slashed, "//?/") || strings.HasPrefix(slashed, "/??/") {
		start = len("//?/")
	}
	i := strings.IndexAny(path[start:], "*?")
	if i < 0 || strings.Index(path, "://") > len("C") {
		return -1
	}
	return start + i
}

// HasWildcard reports whether a Windows path has a * or a ? that [Expand] would replace.
func HasWildcard(path string) bool { return firstWildcard(path) >= 0 }

// Files is what [Expand] needs of a file system. Both functions behave as those of package os.
type Files struct {
	ReadDir func(name string) ([]fs.DirEntry, error)
	Stat    func(name string) (fs.FileInfo, error)
}

// Expand returns the sorted matches of a Windows path, or the path itself if it has no wildcard or no match.
//
// The wildcards are *, ? and, for any number of directories, **. They ignore letter case. As in a Unix
// shell, they match no leading dot, and ** follows no link. The other parts of the path stay as they are written.
func Expand(path string, files Files) ([]string, error) {
	at := firstWildcard(path)
	if at < 0 {
		return []string{path}, nil
	}
	start := strings.LastIndexAny(path[:at], separators) + 1
	if start == 0 && at >= 2 && path[1] == ':' {
		start = len("C:")
	}
	matches, err := files.expand(path[:start], path[start:])
	if len(matches) == 0 {
		matches = []string{path}
	}
	slices.Sort(matches)
	return slices.Compact(matches), err
}

// expand returns the matches of rest in dir, which is empty or ends in a separator or a drive.
func (f Files) expand(dir, rest string) (matches []string, err error) {
	if !strings.ContainsAny(rest, "*?") {
		// Any other error is reported when the input is opened.
		if _, err := f.Stat(dir + rest); errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		return []string{dir + rest}, nil
	}
	part, separator, after := rest, "", ""
	if i := strings.IndexAny(rest, separators); i >= 0 {
		part, separator, after = rest[:i], rest[i:i+1], rest[i+1:]
	}
	if !strings.ContainsAny(part, "*?") {
		return f.expand(dir+part+separator, after)
	}
	entries, err := f.list(dir)
	isRecursive := part == "**" && after != ""
	if isRecursive && err == nil {
		matches, err = f.expand(dir, after)
	}
	for _, entry := range entries {
		var more []string
		switch name := dir + entry.Name(); {
		case err != nil:
			return nil, err
		case !matchesName(part, entry.Name()):
		case separator == "":
			more = []string{name}
		case isRecursive && entry.IsDir():
			more, err = f.expand(name+separator, rest)
		case !isRecursive && (entry.IsDir() || !entry.Type().IsRegular() && f.isDir(name)):
			more, err = f.expand(name+separator, after)
		}
		matches = append(matches, more...)
	}
	return matches, err
}

// list returns nothing for a name that is no directory.
func (f Files) list(dir string) ([]fs.DirEntry, error) {
	dir = cmp.Or(dir, ".")
	if info, err := f.Stat(dir); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() {
		return nil, nil
	}
	return f.ReadDir(dir)
}

func (f Files) isDir(name string) bool {
	info, err := f.Stat(name)
	return err == nil && info.IsDir()
}

func matchesName(wildcards, name string) bool {
	return (name[0] != '.' || wildcards[0] == '.') && doublestar.MatchUnvalidated(escapeBrackets(Windows.Fold(wildcards)), Windows.Fold(name))
}
