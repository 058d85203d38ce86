package fixes

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/text/sheet"
)

// A file has many names: a.xml, ./a.xml, /srv/a.xml, and those through a linked
// directory. A scope is filed under the absolute name that its rows give, and
// under the same with the links of its directory resolved.

// cellPath returns a path as a cell holds it, with slashes whichever system wrote it.
func cellPath(name string) string {
	return strings.TrimSpace(strings.ReplaceAll(sheet.Legible(name), `\`, "/"))
}

func isLocal(name string) bool { return name != "<stdin>" && !strings.Contains(name, "://") }

func absolute(dir, name string) string {
	switch {
	case !isLocal(name):
		return name
	case filepath.IsAbs(name):
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}

// realDir resolves the links in a directory's name, if the directory exists.
func realDir(dir string) string {
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return resolved
	}
	return dir
}

// scopeOf returns the scope of an input, or nil. It asks the file system only
// about an input that has the last element of some row's path, and not the rest.
func (s *Set) scopeOf(name string) *scope {
	if len(s.files) == 0 {
		return nil
	}
	name = absolute(s.dir, name)
	filed := cellPath(name)
	if found := s.files[filed]; found != nil || !s.bases[path.Base(filed)] || !isLocal(name) {
		return found
	}
	return s.files[cellPath(filepath.Join(realDir(filepath.Dir(name)), filepath.Base(name)))]
}

// filer gives each path of a sheet its scope.
type filer struct {
	set      *Set
	sheetDir string
	realDirs map[string]string
}

func (f *filer) scopeOf(cell string) *scope {
	s := f.set
	if cell == "" {
		if s.everywhere == nil {
			s.everywhere = new(scope)
		}
		return s.everywhere
	}
	name := f.locate(cellPath(cell))
	resolved := name
	if isLocal(name) {
		resolved = filepath.Join(f.realDir(filepath.Dir(name)), filepath.Base(name))
	}
	name, resolved = cellPath(name), cellPath(resolved)
	found := s.files[resolved]
	if found == nil {
		found = new(scope)
	}
	s.files[name], s.files[resolved], s.bases[path.Base(name)] = found, found, true
	return found
}

// realDir is [realDir] with one look at each directory, however many rows lie below it.
func (f *filer) realDir(dir string) string {
	resolved, known := f.realDirs[dir]
	if known || filepath.Dir(dir) == dir {
		return cmp.Or(resolved, dir)
	}
	resolved = filepath.Join(f.realDir(filepath.Dir(dir)), filepath.Base(dir))
	if info, err := os.Lstat(resolved); err == nil && info.Mode().Type() != os.ModeDir {
		resolved = realDir(resolved)
	}
	f.realDirs[dir] = resolved
	return resolved
}

// locate takes a relative path from the working directory, or from the sheet's
// own directory if the file is only there.
func (f *filer) locate(name string) string {
	here, there := absolute(f.set.dir, name), absolute(f.sheetDir, name)
	if here != there && exists(there) && !exists(here) {
		return there
	}
	return here
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}
