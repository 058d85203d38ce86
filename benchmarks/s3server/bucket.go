package s3server

import (
	"crypto/md5"
	"fmt"
	"net/http"
	"slices"
	"time"
)

// object never changes once it is stored.
type object struct {
	data     []byte
	etag     string // in quotes
	modified time.Time
	header   http.Header // the metadata that it was stored with
}

func newObject(data []byte, header http.Header) *object {
	return &object{data, fmt.Sprintf(`"%x"`, md5.Sum(data)), time.Now().UTC().Truncate(time.Second), header}
}

// bucket sorts its keys only for a listing, so that a write is cheap.
type bucket struct {
	objects map[string]*object
	sorted  []string // may hold deleted keys
	added   []string // not yet in sorted
}

func (b *bucket) put(key string, o *object) {
	if b.objects[key] == nil {
		b.added = append(b.added, key)
	}
	b.objects[key] = o
}

// keys returns the keys in order, with some that have been deleted.
func (b *bucket) keys() []string {
	if len(b.added) == 0 {
		return b.sorted
	}
	slices.Sort(b.added)
	merged, rest := make([]string, 0, len(b.sorted)+len(b.added)), b.sorted
	for _, key := range slices.Compact(b.added) {
		i, found := slices.BinarySearch(rest, key)
		merged, rest = append(merged, rest[:i]...), rest[i:]
		if !found {
			merged = append(merged, key)
		}
	}
	b.sorted, b.added = append(merged, rest...), nil
	return b.sorted
}
