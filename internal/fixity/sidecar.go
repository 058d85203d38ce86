package fixity

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// Sidecar is a checksum file beside a shard.
//
// In place, the two cannot be replaced at one stroke. So the new sidecar first
// gets a pending name, then the shard is replaced, and then the pending file is
// renamed. After a crash in between, the pending file has the shard's sum.
type Sidecar struct {
	Name   string // as the user knows it
	Place  string // its directory is resolved
	Path   string // resolved; it differs from Place for a link
	Suffix string
	Listed *storage.Info // if the listing has told it
}

// pendingPath returns the pending name.
func (s Sidecar) pendingPath() string {
	return filepath.Join(filepath.Dir(s.Path), fmt.Sprintf("%s%016x", storage.PendingPrefix, xxh3.HashString(filepath.Base(s.Path))))
}

func baseName(name string) string { return path.Base(filepath.ToSlash(name)) }

// Shard returns the base name by which the sidecar knows its shard.
func (s Sidecar) Shard() string { return baseName(s.Name[:len(s.Name)-len(s.Suffix)]) }

// isStrict reports a sidecar whose mismatch fails even a shard with nothing to change.
func (s Sidecar) isStrict() bool {
	return s.Place == s.Path && codec.HasExt(s.Suffix, ".md5", ".sha256")
}

// OpenSidecar is a sidecar that has been read.
type OpenSidecar struct {
	Sidecar
	Info   storage.Info
	Text   string
	Behind bool // a crash has left it stale, beside a true pending file

	Output storage.Output // its new text; nil if it gets none
	Stamp  storage.Stamp  // of that once it is published, or else of the sidecar as it is

	parsed     checksum.Sidecar
	fault      error // why it has no line for the shard
	algorithms checksum.Set
	matched    checksum.Algorithm // by which it is true; "" if it is not
	entries    []listEntry        // of the sidecar itself
}

func readSmall(ctx context.Context, store storage.Store, name string) (string, storage.Info, error) {
	object, err := store.Open(ctx, name)
	if err != nil {
		return "", storage.Info{}, err
	}
	defer object.Close()
	data, err := io.ReadAll(io.LimitReader(object.Stream(), checksum.MaxSidecar+1))
	if len(data) > checksum.MaxSidecar {
		err = errTooLarge
	}
	return string(data), object.Info(), err
}

var errTooLarge = errors.New("it is larger than 1 MiB")

// isShared reports whether a sidecar has lines for several files.
func isShared(ctx context.Context, store storage.Store, name string) bool {
	shard, _ := checksum.Shard(baseName(name))
	text, _, readErr := readSmall(ctx, store, name)
	parsed, err := checksum.ParseSidecar(text, shard)
	return readErr == errTooLarge || err == nil && parsed.Shared
}

func openSidecar(ctx context.Context, store storage.Store, s Sidecar) (*OpenSidecar, error) {
	text, info, err := readSmall(ctx, store, s.Name)
	open := &OpenSidecar{Sidecar: s, Info: info, Text: text, Stamp: info.Stamp}
	if err == nil {
		open.parsed, open.fault = checksum.ParseSidecar(text, s.Shard())
	}
	if err == nil && open.fault == nil {
		open.algorithms = open.parsed.Algorithms(checksum.Family(s.Suffix))
	}
	if err == nil && s.isStrict() {
		err = open.fault
	}
	if err != nil {
		return nil, fmt.Errorf("its checksum file %s: %w", baseName(s.Name), err)
	}
	return open, nil
}

// verify holds the sidecar, or else its pending file, against the shard's sums.
func (s *OpenSidecar) verify(ctx context.Context, store storage.Store, sums checksum.Sums) {
	match := func(stated checksum.Sidecar) {
		for a := range s.algorithms.All {
			if bytes.Equal(stated.Sum(), sums[a]) {
				s.matched = a
			}
		}
	}
	if match(s.parsed); s.matched != "" || s.fault != nil || !store.Traits().CanReplace {
		return
	}
	text, _, _ := readSmall(ctx, store, s.pendingPath()) // without one, the text has no line
	if pending, err := checksum.ParseSidecar(text, s.Shard()); err == nil {
		match(pending)
		s.Behind = s.matched != ""
	}
}

// sidecarAt returns the sidecar with a name, whose directory is resolved in place.
func sidecarAt(name, place, suffix string, isLink bool, listed *storage.Info) Sidecar {
	s := Sidecar{Name: name, Place: place, Path: place, Suffix: suffix, Listed: listed}
	if isLink {
		s.Path = storage.Resolve(place)
	}
	return s
}
