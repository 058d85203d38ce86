package fixity

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity/checksum"
)

// Archive finds the checksum files among an archive's members that a rewrite
// leaves stale. Its size is bounded, and its zero value is ready for use.
type Archive struct {
	checksums []string
	more      bool            // there are more checksum files than are kept
	changed   map[uint64]bool // the changed members and their directories, by hash
}

const maxChecksums, maxChanged = 4096, 1 << 16

// Member notes a member. opens tells the names of documents.
func (a *Archive) Member(name string, opens func(member string) bool) {
	shard, isSidecar := checksum.Shard(name)
	switch {
	case !checksum.IsListName(path.Base(name)):
	case isSidecar && path.Ext(shard) != "" && !opens(shard): // that of a figure
	case len(a.checksums) == maxChecksums:
		a.more = true
	default:
		a.checksums = append(a.checksums, path.Clean(name))
	}
}

// Changed notes a member that is rewritten.
func (a *Archive) Changed(name string) {
	if a.changed == nil {
		a.changed = map[uint64]bool{}
	}
	for name = path.Clean(name); len(a.changed) < maxChanged && !a.changed[xxh3.HashString(name)]; name = path.Dir(name) {
		a.changed[xxh3.HashString(name)] = true
	}
}

// Warn tells of the stale checksum files in the archive of a name.
func (x *Index) Warn(name string, a *Archive) {
	if reason := a.stale(); reason != "" {
		x.stale(name, reason)
	}
}

// stale names the stale checksum files in a sentence, or returns "".
func (a *Archive) stale() string {
	stale := slices.DeleteFunc(a.checksums, func(name string) bool {
		subject, isSidecar := checksum.Shard(name)
		if !isSidecar || path.Ext(subject) == "" {
			subject = path.Dir(name)
		}
		return len(a.changed) < maxChanged && !a.changed[xxh3.HashString(subject)]
	})
	const shown = 5
	names := strings.Join(stale[:min(len(stale), shown)], ", ")
	switch {
	case a.more && len(a.changed) > 0:
		names = strings.TrimPrefix(names+" and others", " and ")
	case len(stale) == 0:
		return ""
	case len(stale) > shown:
		names += fmt.Sprintf(" and %d more", len(stale)-shown)
	}
	return "redate does not update the checksum files inside an archive, so these no longer match its rewritten members: " + names
}
