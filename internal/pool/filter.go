package pool

import (
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// filter decides by name what is opened, and what is left out.
type filter struct {
	include, exclude, omit []string
	workingDir             string
}

func newFilter(c Config) (filter, error) {
	for _, glob := range slices.Concat(c.Include, c.Exclude, c.Omit) {
		if !doublestar.ValidatePattern(glob) {
			return filter{}, fmt.Errorf("%q is not a valid glob", glob)
		}
	}
	wd, _ := os.Getwd() // without one, absolute paths are matched whole
	return filter{c.Include, c.Exclude, c.Omit, wd}, nil
}

// matches reports whether a glob fits a relative path or a directory above it.
// A glob without a slash fits a single name at any depth.
func matches(globs []string, rel string) bool {
	for _, glob := range globs {
		glob = strings.TrimSuffix(glob, "/")
		anchored := strings.Contains(glob, "/")
		glob = strings.TrimPrefix(strings.TrimPrefix(glob, "./"), "/")
		for name := path.Clean(rel); name != "." && name != "/" && path.Base(name) != ".."; name = path.Dir(name) {
			subject := name
			if !anchored {
				subject = path.Base(name)
			}
			if doublestar.MatchUnvalidated(glob, subject) {
				return true
			}
		}
	}
	return false
}

// Opens reports whether a file of this name is opened when it is found in a directory.
func Opens(rel string) bool {
	return container.IsDocumentName(rel) || container.IsArchiveName(rel)
}

// isOffice reports a zip of XML that is a single work, not an archive of works.
func isOffice(name string) bool {
	ext := path.Ext(name)
	return strings.EqualFold(ext, ".docx") || strings.EqualFold(ext, ".epub")
}

func (f filter) opensFile(rel string) bool {
	_, isChecksum := checksum.Shard(rel)
	switch {
	case isChecksum || matches(f.exclude, rel) || storage.InHistory(rel):
		return false
	case len(f.include) > 0:
		return matches(f.include, rel) && !isOffice(rel)
	}
	return Opens(rel)
}

// opensMember lets --include only add members, as it may be there to pick the archive.
func (f filter) opensMember(name string) bool {
	name = container.InnerName(name)
	return (container.IsDocumentName(name) || matches(f.include, name) && !isOffice(name)) && !matches(f.exclude, name) && !storage.InHistory(name)
}

func (f filter) omits(rel string) bool { return matches(f.omit, rel) }

// omitsNamed goes by a path as the user has given it. A directory that the user
// names is not left out for lying in one that matches.
func (f filter) omitsNamed(name string, isDir bool) bool {
	if len(f.omit) == 0 {
		return false
	}
	rel := storage.PathOf(name)
	if inside, found := storage.Within(name, f.workingDir); found {
		rel = inside
	}
	rel = strings.TrimPrefix(path.Clean(rel), "/")
	return f.omits(rel) && !(isDir && f.omits(path.Dir(rel)))
}
