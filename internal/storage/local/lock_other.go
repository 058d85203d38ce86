//go:build !linux

package local

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/flock"
)

// take locks a file in the user's cache directory. It meets only a run with the
// very same claim, not one on a directory above or below.
func (l *lockSet) take(c storage.Claim) (undo func(), free bool) {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = os.TempDir()
	}
	dir = filepath.Join(dir, "redate")
	_ = os.MkdirAll(dir, 0o700)
	name := filepath.Join(dir, fmt.Sprintf("%016x-%d-of-%d.lock", xxh3.HashString(c.Path), c.Part, c.Parts))
	f := l.use(name, os.O_RDWR|os.O_CREATE)
	if f == nil {
		return func() {}, true
	}
	return func() { l.leave(f) }, f.users > 1 || flock.Try(f.File) != flock.ErrHeld
}
