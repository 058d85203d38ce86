package worker

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/redate/redate/internal/checksum"
	"github.com/redate/redate/worker/internal/container"
)

// filter decides by name what is opened.
type filter struct{ include, exclude []string }

func newFilter(include, exclude []string) (filter, error) {
	for _, glob := range slices.Concat(include, exclude) {
		if !doublestar.ValidatePattern(glob) {
			return filter{}, fmt.Errorf("%q is not a valid glob", glob)
		}
	}
	return filter{include, exclude}, nil
}

// matches reports whether a glob fits a relative path or a directory above it.
// A glob without a slash fits a single name at any depth.
func matches(globs []string, rel string) bool {
	for _, glob := range globs {
		glob = strings.TrimSuffix(glob, "/")
		anchored := strings.Contains(glob, "/")
		glob = strings.TrimPrefix(strings.TrimPrefix(glob, "./"), "/")
		for name := path.Clean(rel); name != "." && name != "/"; name = path.Dir(name) {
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
	case isChecksum || matches(f.exclude, rel):
		return false
	case len(f.include) > 0:
		return matches(f.include, rel) && !isOffice(rel)
	}
	return Opens(rel)
}

// opensMember lets --include only add members, as it may be there to pick the archive.
func (f filter) opensMember(name string) bool {
	return (container.IsDocumentName(name) || matches(f.include, name) && !container.IsArchiveName(name)) && !matches(f.exclude, name)
}

// inPart splits a job by relative path. Users' state files rely on this never changing.
func (p *Pool) inPart(rel string) bool {
	if p.config.Parts == 1 {
		return true
	}
	shard, _ := checksum.Shard(rel)
	sum := sha256.Sum256([]byte(shard))
	return binary.BigEndian.Uint64(sum[:])%uint64(p.config.Parts) == uint64(p.config.Part)
}
