package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"
)

// Notice is a message about a file apart from any input's result.
type Notice struct {
	Kind   NoticeKind
	Name   string
	Reason string // for Stale, Held and Unlinked
}

// NoticeKind classifies a notice. Those of a dry run are the words that it prints.
type NoticeKind string

// The kinds.
const (
	Stale             NoticeKind = "stale"              // a checksum file is false, and redate cannot make it true
	Unlinked          NoticeKind = "unlinked"           // a replaced file has other hard links
	Orphaned          NoticeKind = "orphaned"           // an output has lost its input, and stays
	Deleted           NoticeKind = "deleted"            // an output has lost its input, and is removed
	Held              NoticeKind = "held"               // a seal keeps files as they are
	ChecksumsReplaced NoticeKind = "checksums replaced" // a checksum file has got new sums
	WouldWrite        NoticeKind = "would write"
	WouldReplace      NoticeKind = "would replace"
	WouldDelete       NoticeKind = "would delete"
)

// IsDryRun reports a step that a dry run has left out.
func (n Notice) IsDryRun() bool { return strings.HasPrefix(string(n.Kind), "would ") }

// dryRun reads a store, and gives a notice in place of each write.
type dryRun struct {
	Reader
	NoUpkeep
	notify func(Notice)

	mu    sync.Mutex
	sizes map[uint64]int64 // of the files that would be replaced, by the hashes of their names
}

// DryRun returns a store that changes nothing. notify is called from many goroutines.
func DryRun(store Store, notify func(Notice)) Store {
	return &dryRun{Reader: store, notify: notify, sizes: map[uint64]int64{}}
}

func (d *dryRun) Traits() Traits {
	traits := d.Reader.Traits()
	traits.NeedsSync = false
	return traits
}

// Stat gives the size that a file would have, so that a bag's total comes out as in a real run.
func (d *dryRun) Stat(ctx context.Context, name string) (Info, error) {
	info, err := d.Reader.Stat(ctx, name)
	d.mu.Lock()
	defer d.mu.Unlock()
	if size, found := d.sizes[xxh3.HashString(name)]; found {
		info.Stamp.Size = size
	}
	return info, err
}

// write reports any file but redate's own pending ones and its mark.
func (d *dryRun) write(name string) error {
	if base := filepath.Base(name); strings.HasPrefix(base, PendingPrefix) || base == BackupMark {
		return nil
	}
	kind := WouldWrite
	if _, err := d.Reader.Stat(context.Background(), name); err == nil {
		kind = WouldReplace
	}
	d.notify(Notice{Kind: kind, Name: name})
	return nil
}

func (d *dryRun) Rename(_, to string) error     { return d.write(to) }
func (d *dryRun) Link(_, name string) error     { return d.write(name) }
func (d *dryRun) MakeLink(name, _ string) error { return d.write(name) }

func (d *dryRun) WriteNew(_ context.Context, name string, _ Model, _ func(io.Writer) error) error {
	return d.write(name)
}

func (d *dryRun) Remove(_ context.Context, name string) error {
	info, err := d.Lstat(name)
	if !errors.Is(err, fs.ErrNotExist) && info.Kind != Directory && !strings.HasPrefix(filepath.Base(name), PendingPrefix) {
		d.notify(Notice{Kind: WouldDelete, Name: name})
	}
	return nil
}

func (d *dryRun) Create(_ context.Context, name string, like Model) (Output, error) {
	return &dryOutput{store: d, name: name, original: like.Original}, nil
}

type dryOutput struct {
	store    *dryRun
	name     string
	original Object
	size     int64
}

func (o *dryOutput) Write(p []byte) (int, error) {
	o.size += int64(len(p))
	return len(p), nil
}

// ReadFrom spares a plain copy the reading.
func (o *dryOutput) ReadFrom(io.Reader) (int64, error) { return 0, nil }

func (o *dryOutput) EndWriting() error { return nil }
func (o *dryOutput) Discard()          {}

func (o *dryOutput) Publish() (Stamp, error) {
	if info, err := o.store.Lstat(o.name); err == nil && o.original != nil && info.ID == o.original.Info().ID {
		o.store.mu.Lock()
		o.store.sizes[xxh3.HashString(o.name)] = o.size
		o.store.mu.Unlock()
	}
	return Stamp{}, o.store.write(o.name)
}
