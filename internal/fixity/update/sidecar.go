package update

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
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
	Listed *storage.Info // if the listing gave it
}

// PendingPath returns the pending name.
func (s Sidecar) PendingPath() string {
	return filepath.Join(filepath.Dir(s.Path), fmt.Sprintf("%s%016x", storage.PendingPrefix, xxh3.HashString(filepath.Base(s.Path))))
}

// shard returns the base name by which the sidecar knows its shard.
func (s Sidecar) shard() string { return paths.Base(s.Name[:len(s.Name)-len(s.Suffix)]) }

// isStrict reports a sidecar whose mismatch fails even a shard with nothing to change.
func (s Sidecar) isStrict() bool {
	return s.Place == s.Path && codec.HasExt(s.Suffix, ".md5", ".sha256")
}

// OpenSidecar is a sidecar that has been read.
type OpenSidecar struct {
	Sidecar
	Subject    Subject // the sidecar itself, which a list may name
	Info       storage.Info
	Algorithms checksum.Set       // empty if redate cannot compute its sum
	Matched    checksum.Algorithm // by which it is true; "" if it is not
	Differs    bool               // its new text does
	Claims     find.Claims        // if it has no line for the shard, or is signed

	Output storage.Output // its new text; nil if it gets none
	Target string         // the name that this gets in the end
	Stamp  storage.Stamp  // of that once it is published, or else of the sidecar as it is

	text, newText string
	parsed        checksum.Sidecar
	fault         error // why it has no line for the shard
	isBehind      bool  // a crash has left it stale, beside a true pending file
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
func (d *Dir) isShared(ctx context.Context, base string) bool {
	text, _, err := readSmall(ctx, d.store, storage.Under(d.path, base))
	if err != nil {
		return err == errTooLarge
	}
	fileOf, files := d.place().Lines(base), map[string]bool{}
	_, _ = checksum.EachLine(strings.NewReader(text), nil, func(text string) error { // text cannot fail
		if line, isLine := checksum.ParseLine(text); isLine {
			file, _, _ := fileOf(line)
			files[file] = true
		}
		return nil
	})
	return len(files) > 1
}

// OpenSidecar reads a sidecar in a directory, which may be nil.
func (x *Index) OpenSidecar(ctx context.Context, store storage.Store, s Sidecar, dir *Dir) (open *OpenSidecar, err error) {
	open = &OpenSidecar{Sidecar: s}
	if open.text, open.Info, err = readSmall(ctx, store, s.Name); err == nil {
		open.parsed, open.fault = checksum.ParseSidecar(open.text, s.shard())
	}
	if open.Stamp = open.Info.Stamp; err == nil && open.fault == nil && open.parsed.NameAfterMode() != s.shard() {
		open.Algorithms = open.parsed.Algorithms(checksum.Family(s.Suffix))
	}
	if open.fault != nil || strings.Contains(open.text, signedText) {
		open.Claims, _ = find.NewReader(paths.Place{Files: paths.Listed{}}, paths.Base(s.Name)).Read(strings.NewReader(open.text), false) // text cannot fail
	}
	if err == nil && s.isStrict() && !open.Claims.IsSeal() {
		err = open.fault
	}
	if err != nil {
		return nil, fmt.Errorf("its checksum file %s: %w", paths.Base(s.Name), err)
	}
	if open.parsed.Shared && x.Mode != Inspect {
		x.Notify(storage.Notice{Kind: storage.Stale, Name: s.Name,
			Reason: "redate updates only its line for " + s.shard() + "; to keep the others true, give it a list's name, such as checksums.txt"})
	}
	open.Subject, err = x.Subject(ctx, store, Name{s.Place, dir})
	return open, err
}

// HoldsThrough returns why a sidecar cannot take its shard's new sum.
func (x *Index) HoldsThrough(ctx context.Context, s *OpenSidecar, shard Subject) (Holds, error) {
	isSigned := strings.Contains(s.text, signedText)
	if s.Algorithms != 0 && !isSigned {
		return x.Holds(ctx, s.Subject)
	}
	if s.fault != nil || s.Algorithms != 0 { // a sum that redate cannot compute may be true
		if isTrue, err := shard.isTrue(s.Claims.Algorithms, func(sums checksum.Sums) bool { return s.Claims.States("", sums) }); !isTrue {
			return nil, err
		}
	}
	return Holds{{Signed: isSigned, Seal: s.Place, Reason: inOtherForm}}, nil
}

// Verify holds the sidecar, or else its pending file, against the shard's sums. Unless demanding
// is set, a mismatch is an error only for a sidecar of MD5 or SHA-256.
func (s *OpenSidecar) Verify(ctx context.Context, store storage.Store, sums checksum.Sums, demanding bool) error {
	if s.Matched = sums.Match(s.Algorithms, s.parsed.Sum()); s.Matched == "" && s.fault == nil && store.Traits().CanReplace {
		text, _, _ := readSmall(ctx, store, s.PendingPath()) // without one, the text has no line
		if pending, err := checksum.ParseSidecar(text, s.shard()); err == nil {
			s.Matched = sums.Match(s.Algorithms, pending.Sum())
			s.isBehind = s.Matched != ""
		}
	}
	if s.fault != nil && s.isStrict() && !s.Claims.States("", sums) {
		return fmt.Errorf("its checksum file %s: %w", paths.Base(s.Name), s.fault)
	}
	if s.Matched == "" && s.Algorithms != 0 && (s.isStrict() || demanding) {
		return Mismatch(paths.Base(s.Name))
	}
	return nil
}

// Revise follows Verify. It makes the sidecar's new text, for a shard with new sums, and returns the sidecar's own change,
// by the algorithms of its lists and some more.
func (s *OpenSidecar) Revise(shardSums checksum.Sums, rename checksum.Rename, more checksum.Set) checksum.Change {
	shard := s.shard()
	if rename.Old != rename.New {
		shard = rename.New
	}
	if s.newText = s.text; s.Matched != "" {
		s.newText = s.parsed.With(shardSums[s.Matched], shard)
	}
	s.Differs = s.newText != s.text
	sums := new(checksum.Pair).Want(s.Subject.Entries.Algorithms() | more)
	io.WriteString(&sums.Old, s.text)
	io.WriteString(&sums.New, s.newText)
	return sums.Change(s.Differs)
}

// Settle ends in place what a crash has left half done. The replacements are announced first, since a list may name the sidecar.
func (x *Index) Settle(ctx context.Context, s *OpenSidecar, replacements []Replacement) (err error) {
	store := x.output()
	if !s.isBehind {
		_ = store.Remove(ctx, s.PendingPath()) // mostly there is none
		return nil
	}
	if err := x.Announce(replacements...); err != nil {
		return err
	}
	if err := store.Rename(s.PendingPath(), s.Path); err != nil {
		return err
	}
	if s.Info, err = store.Stat(ctx, s.Path); err != nil {
		return err
	}
	s.Stamp = s.Info.Stamp
	return storage.SyncName(store, s.Path)
}

// WriteSidecar follows Revise. It writes the new text beside the shard's output, and returns the backup of the old.
func (x *Index) WriteSidecar(ctx context.Context, s *OpenSidecar, shard destination.Input, output string) (kept destination.Backup, err error) {
	name := output + s.Suffix
	s.Target = name
	if x.Mode == InPlace && !s.Differs && !s.isBehind {
		return kept, nil
	} else if x.Mode == InPlace {
		name, s.Target = s.PendingPath(), s.Path
	}
	original, err := shard.Store.Open(ctx, s.Name)
	if err != nil {
		return kept, err
	}
	defer original.Close()
	if kept, err = x.Dest.Keep(ctx, s.Path, shard.Prefix+shard.Rel+s.Suffix, original); err == nil {
		s.Output, err = x.write(ctx, name, storage.Model{Original: original, IsCopy: !s.Differs}, strings.NewReader(s.newText))
	}
	return kept, err
}
