package storage

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// NamesDirectory reports a name that can only be a directory's: it ends in a slash, or is a whole bucket.
func NamesDirectory(name string) bool {
	return strings.HasSuffix(name, "/") || name != "" && os.IsPathSeparator(name[len(name)-1]) || IsS3URL(name) && PathOf(name) == ""
}

// PathOf returns a name with slashes, and without its bucket or its drive.
func PathOf(name string) string {
	if IsS3URL(name) {
		_, key := SplitS3URL(name)
		return key
	}
	return filepath.ToSlash(name[len(filepath.VolumeName(name)):])
}

// Parent returns the directory above a resolved name, or "" at the top.
func Parent(name string) string {
	if IsS3URL(name) {
		name = strings.TrimSuffix(name, "/")
		if PathOf(name) == "" {
			return ""
		}
		return name[:strings.LastIndexByte(name, '/')]
	}
	if dir := filepath.Dir(name); dir != name {
		return dir
	}
	return ""
}

// Under returns the name of a relative path under a resolved directory. Unlike
// Store.Join it takes the path as it is, so it is for paths that a walk has found.
func Under(dir, rel string) string {
	if IsS3URL(dir) {
		return strings.TrimSuffix(dir, "/") + "/" + rel
	}
	const separator = string(filepath.Separator)
	return strings.TrimSuffix(dir, separator) + separator + filepath.FromSlash(rel)
}

func withoutEndSlashes(name string) string {
	return strings.TrimRightFunc(name, func(r rune) bool { return r == '/' || r == filepath.Separator })
}

// Within returns the path from a resolved directory to a resolved name, if the name is dir or lies under it.
func Within(name, dir string) (rel string, found bool) {
	rest, found := strings.CutPrefix(name, withoutEndSlashes(dir))
	switch {
	case !found || rest == "":
		return "", found
	case rest[0] != '/' && !os.IsPathSeparator(rest[0]):
		return "", false
	}
	return filepath.ToSlash(rest[1:]), true
}

// Resolve returns a name's absolute form without links, as far as it exists.
func Resolve(name string) string {
	if IsS3URL(name) {
		return name
	}
	if real, err := realName(name); err == nil {
		if filepath.IsAbs(real) {
			return real
		}
		return filepath.Join(workingDirectory(), real)
	}
	// The directory is not cleaned: "link/.." is not the directory that holds the link.
	dir, base := filepath.Split(withoutEndSlashes(name))
	switch {
	case base == "":
		return filepath.Clean(name)
	case dir == "":
		return filepath.Join(workingDirectory(), base)
	}
	return filepath.Join(Resolve(dir), base)
}

func workingDirectory() string {
	wd, _ := os.Getwd()
	if real, err := realName(wd); err == nil {
		return real
	}
	return wd
}

// Tracer follows local names link by link. It remembers the directories that it
// has been through. The zero value is ready for use.
type Tracer struct {
	dirs map[string]string
	hops int
}

const (
	maxHops       = 255 // more links than this in one name are a loop
	maxTracedDirs = 4096
)

// Trace is [Resolve]. It also gives visit the place of each link on the way,
// except for those in a directory that it remembers.
func (t *Tracer) Trace(name string, visit func(link string)) string {
	if t.dirs == nil || len(t.dirs) > maxTracedDirs {
		t.dirs = map[string]string{"": workingDirectory()}
	}
	t.hops = 0
	return withoutAliases(t.trace(name, visit))
}

func (t *Tracer) trace(name string, visit func(string)) string {
	dir, base := filepath.Split(withoutEndSlashes(name))
	if base == "" {
		return filepath.Clean(name)
	}
	realDir, known := t.dirs[dir]
	if !known {
		realDir = t.trace(dir, visit)
		t.dirs[dir] = realDir
	}
	name = filepath.Join(realDir, base)
	target, err := os.Readlink(name)
	if err != nil || t.hops == maxHops {
		return name
	}
	t.hops++
	visit(name)
	if !filepath.IsAbs(target) {
		target = Under(realDir, target)
	}
	return t.trace(target, visit)
}

// historyDirs hold earlier states of files, which are often named by their content: the
// stores of version control systems, and snapshots.
var historyDirs = []string{".git", ".svn", ".hg", ".bzr", ".jj", ".sl", ".pijul", ".dvc", "_darcs", ".snapshot", ".snapshots", "~snapshot", "#snapshot", ".zfs"}

// InHistory reports whether a path with slashes is such a directory, or lies in one.
func InHistory(path string) bool {
	inBareRepository := false
	for name := range strings.SplitSeq(path, "/") {
		if slices.Contains(historyDirs, name) || inBareRepository && (name == "annex" || name == "objects" || name == "lfs") {
			return true
		}
		inBareRepository = strings.HasSuffix(name, ".git")
	}
	return false
}

// BackupMark is the name of the file that marks a directory of backups.
const BackupMark = ".redate-backups"

// IsMarked reports whether a directory has a [BackupMark]. One in a directory that all users share does not count.
func IsMarked(store Store, dir string) bool {
	if _, err := store.Lstat(Under(dir, BackupMark)); err != nil {
		return false
	}
	info, _ := store.Lstat(Under(dir, "."))
	return !info.IsShared()
}

// Marks finds the marked directory around a name. It remembers the directories that it has seen. The zero value is ready for use.
type Marks struct{ around map[string]string }

// Around returns the marked directory that a resolved directory is or lies in, or "".
func (m *Marks) Around(store Store, dir string) string {
	marked, known := m.around[dir]
	if known || dir == "" {
		return marked
	}
	if marked = dir; !IsMarked(store, dir) {
		marked = m.Around(store, Parent(dir))
	}
	if m.around == nil || len(m.around) > maxTracedDirs {
		m.around = map[string]string{}
	}
	m.around[dir] = marked
	return marked
}
