package worker

import (
	"path/filepath"

	"github.com/redate/redate/internal/storage"
)

// IsPrivate reports a local input that a file in some directory would show to users who cannot read it.
// Its own mode counts, and so do the directories up to the one that the run was given.
func (t *Transfer) IsPrivate(to string) bool {
	it := t.item
	if it.info.Sys == nil || it.info.Kind != storage.File {
		return false
	}
	const othersRead = 0o004
	if it.info.Sys.Mode()&othersRead == 0 {
		return true
	}
	for dir := filepath.Dir(it.Path); ; dir = filepath.Dir(dir) {
		if it.Store.Limit(dir, to) != (storage.Limit{}) {
			return true
		}
		if it.root == nil || it.root.tree == "" || len(dir) <= len(it.root.tree) {
			return false
		}
	}
}
