package worker

import (
	"os"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
)

// Filter decides by name what is opened, and what is left out.
type Filter struct {
	include, exclude, omit, only []string
	workingDir                   string
}

// NewFilter returns the filter for the globs of c.
func NewFilter(c Config) Filter {
	wd, _ := os.Getwd() // without one, absolute paths are matched whole
	return Filter{c.Include, c.Exclude, c.Omit, c.Only, wd}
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

// isOffice reports a zip of XML that is a single work, not an archive of works.
func isOffice(name string) bool {
	ext := path.Ext(name)
	return strings.EqualFold(ext, ".docx") || strings.EqualFold(ext, ".epub")
}

// Opens is for a file that is found in a directory.
func (f Filter) Opens(rel string) bool {
	switch {
	case matches(f.exclude, rel) || storage.InHistory(rel):
		return false
	case len(f.include) > 0:
		return matches(f.include, rel) && !isOffice(rel)
	}
	return container.IsInputName(rel)
}

// opensSource reports an output whose input was opened, under whatever compression suffix.
func (f Filter) opensSource(rel string) bool {
	stem, _ := codec.SplitName(rel)
	return !matches(f.exclude, rel) && slices.ContainsFunc(append(codec.NamesOf(stem), rel), func(name string) bool {
		other, _ := codec.SplitName(name) // "a.tgz" is a form of "a.tar", and not of "a"
		return other == stem && f.Opens(name)
	})
}

// opensMember lets --include only add members, as it may be there to pick the archive.
func (f Filter) opensMember(name string) bool {
	name = container.InnerName(name)
	return (container.IsDocumentName(name) || matches(f.include, name) && !isOffice(name)) && !matches(f.exclude, name) && !storage.InHistory(name)
}

// Omits reports a file under a directory that is left out.
func (f Filter) Omits(rel string) bool { return f.OmitsAll(rel) || !f.chooses(rel) }

// OmitsAll reports a path that is left out together with all that may be under it.
func (f Filter) OmitsAll(rel string) bool { return matches(f.omit, rel) }

func (f Filter) chooses(rel string) bool { return len(f.only) == 0 || matches(f.only, rel) }

// OmitsNamed goes by a path as the user has given it. A directory that the user
// names is not left out for lying in one that matches.
func (f Filter) OmitsNamed(name string, isDir bool) bool {
	if len(f.omit)+len(f.only) == 0 {
		return false
	}
	rel := storage.PathOf(name)
	if inside, found := storage.Within(name, f.workingDir); found {
		rel = inside
	}
	rel = strings.TrimPrefix(path.Clean(rel), "/")
	if isDir {
		return f.OmitsAll(rel) && !f.OmitsAll(path.Dir(rel))
	}
	return f.Omits(rel)
}
