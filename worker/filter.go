package worker

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/glob"
	"github.com/redate/redate/internal/storage"
)

// Filter decides by name what is opened, and what is left out.
type Filter struct {
	include, exclude, omit, only glob.Set
	workingDir                   string // with slashes, and folded
}

// NewFilter returns the filter for the globs of c.
func NewFilter(c Config) Filter {
	wd, _ := os.Getwd() // without one, absolute paths are matched whole
	set := glob.Native.NewSet
	return Filter{set(c.Include), set(c.Exclude), set(c.Omit), set(c.Only), glob.Native.Fold(filepath.ToSlash(wd))}
}

// isOffice reports a zip of XML that is a single work, not an archive of works.
func isOffice(name string) bool {
	ext := path.Ext(name)
	return strings.EqualFold(ext, ".docx") || strings.EqualFold(ext, ".epub")
}

// Opens is for a file that is found in a directory.
func (f Filter) Opens(rel string) bool {
	switch {
	case f.exclude.Matches(rel) || storage.InHistory(rel):
		return false
	case !f.include.IsEmpty():
		return f.include.Matches(rel) && !isOffice(rel)
	}
	return container.IsInputName(rel)
}

// opensSource reports an output whose input was opened, under whatever compression suffix.
func (f Filter) opensSource(rel string) bool {
	stem, _ := codec.SplitName(rel)
	return !f.exclude.Matches(rel) && slices.ContainsFunc(append(codec.NamesOf(stem), rel), func(name string) bool {
		other, _ := codec.SplitName(name) // "a.tgz" is a form of "a.tar", and not of "a"
		return other == stem && f.Opens(name)
	})
}

// opensMember lets --include only add members, as it may be there to pick the archive.
func (f Filter) opensMember(name string) bool {
	name = container.InnerName(name)
	return (container.IsDocumentName(name) || f.include.Matches(name) && !isOffice(name)) && !f.exclude.Matches(name) && !storage.InHistory(name)
}

// Omits reports a file under a directory that is left out.
func (f Filter) Omits(rel string) bool { return f.OmitsAll(rel) || !f.chooses(rel) }

// OmitsAll reports a path that is left out together with all that may be under it.
func (f Filter) OmitsAll(rel string) bool { return f.omit.Matches(rel) }

func (f Filter) chooses(rel string) bool { return f.only.IsEmpty() || f.only.Matches(rel) }

// OmitsNamed goes by a path as the user has given it. A directory that the user
// names is not left out for lying in one that matches.
func (f Filter) OmitsNamed(name string, isDir bool) bool {
	if f.omit.IsEmpty() && f.only.IsEmpty() {
		return false
	}
	rel := storage.PathOf(name)
	if inside, found := storage.Within(glob.Native.Fold(filepath.ToSlash(name)), f.workingDir); found {
		rel = inside
	}
	rel = strings.TrimPrefix(path.Clean(rel), "/")
	if isDir {
		return f.OmitsAll(rel) && !f.OmitsAll(path.Dir(rel))
	}
	return f.Omits(rel)
}
