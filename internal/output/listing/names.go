package listing

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// workingDirs returns the working directory as the shell names it, and without links.
var workingDirs = sync.OnceValue(func() []string {
	dir, _ := os.Getwd() // without one, no name is below it
	resolved, _ := filepath.EvalSymlinks(dir)
	return []string{dir, resolved}
})

// fromWorkingDir names a file as a repository's tools expect: with slashes, with
// no ./, and relative if it is below the working directory.
func fromWorkingDir(name string) string {
	if strings.Contains(name, "://") {
		return name
	}
	name = filepath.Clean(name)
	if filepath.IsAbs(name) {
		for _, dir := range workingDirs() {
			if relative, err := filepath.Rel(dir, name); err == nil && filepath.IsLocal(relative) {
				return filepath.ToSlash(relative)
			}
		}
	}
	return filepath.ToSlash(name)
}

// patchName names a file so that git apply and patch will touch it. They follow
// no link and no "..", so a file outside the working directory is named from the root.
func patchName(name string) string {
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		name = resolved
		if !filepath.IsAbs(name) {
			name = filepath.Join(workingDirs()[1], name)
		}
	}
	name = fromWorkingDir(name)
	return strings.TrimPrefix(name[len(filepath.VolumeName(name)):], "/")
}

// quoteName writes a name for a patch's header as git does.
func quoteName(name string) string {
	var b strings.Builder
	for _, c := range []byte(name) {
		switch {
		case c == '"' || c == '\\':
			b.Write([]byte{'\\', c})
		case c < ' ' || c > '~':
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	switch {
	case b.Len() > len(name) || strings.HasSuffix(name, " "):
		return `"` + b.String() + `"`
	case strings.Contains(name, " "):
		return name + "\t" // or patch takes the rest for a time
	}
	return name
}
