package destination

import (
	"errors"
	"path"
	"strings"

	"github.com/redate/redate/internal/storage"
)

// RelOfNamed returns the relative path of a file that the user has named: its
// base name, or all its path if Relative is set.
func (c *Config) RelOfNamed(name string) string {
	if rel, err := c.PrefixOfNamed(name); rel != "" && err == nil {
		return strings.TrimSuffix(rel, "/")
	}
	return path.Base(storage.PathOf(name))
}

// PrefixOfNamed returns what stands before the paths under a directory that the
// user has named. As with rsync, a "/./" in the name marks where the kept path begins.
func (c *Config) PrefixOfNamed(name string) (string, error) {
	if !c.Relative {
		return "", nil
	}
	rel := storage.PathOf(name)
	if _, kept, isMarked := strings.Cut(rel+"/", "/./"); isMarked {
		rel = kept
	}
	if strings.Contains("/"+rel+"/", "/../") {
		return "", errors.New(`--relative cannot keep a path with ".."; put "/./" where the kept path begins, as in ../dump/./a/b.xml`)
	}
	return strings.TrimLeft(path.Clean("/"+rel)+"/", "/"), nil
}
