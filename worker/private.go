package worker

import (
	"path/filepath"

	"github.com/redate/redate/internal/storage"
)

// IsPrivate reports a local input that a file in some directory would show to users who cannot read it.
// Its own mode counts, and so do the directories up to the one that the run was given. to is the same in each call.
func (t *Transfer) IsPrivate(to string) bool {
	it := t.item
	if it.info.Sys == nil || it.info.Kind != storage.File {
		return false
	}
	const othersRead = 0o004
	if it.info.Sys.Mode()&othersRead == 0 {
		return true
	}
	own := filepath.Dir(it.Path)
	if it.root == nil || it.root.tree == "" {
		return it.Store.Limit(own, to) != storage.Limit{}
	}
	for dir := own; !it.root.isKnownOpen(dir); dir = filepath.Dir(dir) {
		if it.Store.Limit(dir, to) != (storage.Limit{}) {
			return true
		}
		if len(dir) <= len(it.root.tree) {
			break
		}
	}
	it.root.lastOpen.Store(&own)
	return false
}

// isKnownOpen reports a directory that was checked for the last file. The files of a walk mostly share theirs.
func (r *root) isKnownOpen(dir string) (found bool) {
	if last := r.lastOpen.Load(); last != nil {
		_, found = storage.Within(*last, dir)
	}
	return found
}
