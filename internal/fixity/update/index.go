// Package update knows the seals around the files of a run, and keeps them true.
//
//	directory.go, links.go   which candidates stand around a file
//	lines.go, others.go      what they say, read once
//	hold.go                  why a file must stay as it is
//	sidecar.go               a sidecar, which is replaced together with its file
//	journal.go, revise.go    the new sums of a list, which is written once, at the end of the run
//	inplace.go, mirror.go    where that list goes
package update

import (
	"context"
	"sync"

	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Mode says what becomes of the files.
type Mode uint8

// The modes.
const (
	Inspect Mode = iota // nothing is written, or only a stream
	InPlace
	Mirror
)

// Config says what a run does with its inputs.
type Config struct {
	Dest   destination.Destination
	Part   string // of a split job, or empty. Parts share their lists, so none of them rewrites one.
	Notify func(storage.Notice)
	Force  Force
	Cache  Cache // may be nil
	// ListsSidecars makes each sidecar a list, for a run that does not open them together with their shards.
	ListsSidecars bool

	Trees []string               // that the run was given, resolved
	Omits func(path string) bool // by a resolved path; may be nil
	IsOwn func(path string) bool // the run's log and the like, which are no seals; may be nil
}

// Force names the seals that a run may break.
type Force struct{ Sealed, Signed bool }

// Cache keeps what earlier runs have read in a file, for as long as the file has the same stamp.
type Cache interface {
	Get(key string, stamp storage.Stamp) (data []byte, found bool)
	Put(key string, stamp storage.Stamp, data []byte)
}

// Index is the seals that a run has found. It is safe for concurrent use.
type Index struct {
	Config
	Mode Mode

	mu    sync.RWMutex
	dirs  map[string]*Dir   // by their resolved paths; see [Index.Look] and [Index.Leave]
	links map[string][]Name // by their resolved targets

	searches sync.Map // by tree, the sync.Once of its search for links
}

// New returns an empty index.
func New(c Config, mode Mode) *Index {
	never := func(string) bool { return false }
	if c.Omits == nil {
		c.Omits = never
	}
	if c.IsOwn == nil {
		c.IsOwn = never
	}
	return &Index{Config: c, Mode: mode, dirs: map[string]*Dir{}, links: map[string][]Name{}}
}

// output returns the store that the run writes to.
func (x *Index) output() storage.Store { return x.Dest.Traits().Store }

// Name is a path under which a file may be sealed.
type Name struct {
	Path string // its directory is resolved
	Dir  *Dir   // the nearest around it; may be nil
}

// List is a file that has the checksums of others in its directory or under it.
type List struct {
	Path string // its directory is resolved, but it may itself be a link

	dir      *Dir
	base     string
	stamp    storage.Stamp // when it was read
	hasLines bool
	frozen   *Hold // why it cannot be updated
	warned   bool
	updates  map[lineKey]newLine

	// These are known once examine has run.
	examined    sync.Once
	holds       []*Hold // the seals on the list itself
	changesWith []*List // the lists that must change if this one does
	isReadOnly  bool
}

// mayChange reports, at the end of a run, whether the list's text may have to change.
func (l *List) mayChange() bool { return len(l.updates) > 0 || l.isBagInfo() }

func (l *List) isBagInfo() bool { return find.KindOf(l.base) == find.BagInfo }

// List returns the list that a file is, or nil. A candidate without a checksum line is none.
func (x *Index) List(ctx context.Context, file Name) *List {
	d := file.Dir
	if d == nil || len(d.lists) == 0 || d.path != storage.Parent(file.Path) {
		return nil
	}
	l := d.named[paths.Base(file.Path)]
	if l == nil {
		return nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := x.loadLists(ctx, d); err == nil && !l.hasLines && !l.isBagInfo() { // whoever reads it meets the same error
		return nil
	}
	return l
}
