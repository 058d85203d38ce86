package destination

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// Split is one part of a job, counted from zero. The zero value is a whole job.
type Split struct{ Part, Parts int }

func (s Split) check() error {
	if s.Parts < 0 || s.Parts > storage.MaxParts || s.Part < 0 || s.Part >= max(s.Parts, 1) {
		return fmt.Errorf("--shard I/N needs 0 <= I < N <= %d", storage.MaxParts)
	}
	return nil
}

// Label tells the part's temporary files from those of the others. It is empty for a whole job.
func (s Split) Label() string {
	if s.Parts <= 1 {
		return ""
	}
	return fmt.Sprintf("%dof%d", s.Part, s.Parts)
}

// Has reports whether a relative path belongs to the part. A sidecar goes with
// its shard. Users' state files rely on the split never changing.
func (s Split) Has(rel string) bool {
	if s.Parts <= 1 {
		return true
	}
	shard, _ := checksum.Shard(rel)
	sum := sha256.Sum256([]byte(shard))
	return binary.BigEndian.Uint64(sum[:])%uint64(s.Parts) == uint64(s.Part)
}

// String gives the part as --shard takes it, or "" for a job that is not split.
func (s Split) String() string {
	if s.Parts == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Part, s.Parts)
}
