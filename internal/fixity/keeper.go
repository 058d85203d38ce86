// Package fixity keeps seals true. A seal states a file's digest, signs it or points into it.
// Before a file is replaced, each seal on it is either updated, or is the reason to leave the file as it is.
//
// A [Keeper] serves one run, and a [File] one input. The work is done in the packages below:
//
//	find      which files are seals, and what they vouch for
//	paths     which file a path in a seal is about
//	update    the seals around each file, and their new text
//	archive   the passes over an archive that holds seals
//	checksum  the forms of a checksum line, and the algorithms
package fixity

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/redate/redate/internal/fixity/archive"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// The types of the packages below that callers need.
type (
	Force       = update.Force
	Holds       = update.Holds
	Sidecar     = update.Sidecar
	OpenSidecar = update.OpenSidecar
	Cache       = update.Cache
	Copy        = update.Copy
	Job         = archive.Job
	// Run says where the outputs go, and what the run was given.
	Run = update.Config
)

// Config says what a run does with its inputs.
type Config struct {
	Run
	// ChecksSeals says that a run without outputs is to find what a rewrite in place would leave as it is.
	ChecksSeals bool
	Several     bool // the run has more than one path, or may have
	HasFilter   bool // it has --omit or --only

	OmitsNamed func(name string, isDir bool) bool // by a path as the user has given it
	IsInput    func(ctx context.Context, store storage.Store, path string) bool
}

// Keeper keeps the seals of one run true. One goroutine plans with Enter, Find and Place, while many do the rest.
type Keeper struct {
	config   Config
	traits   destination.Traits
	isActive bool // seals other than sidecars matter to the run
	index    *update.Index
	mirrored *update.Index // the seals that a mirror has already, and that the run does not copy; nil for any other run
	plan     plan

	mu     sync.Mutex
	broken map[string]int64 // by each seal that a forced change has made false, the number of its files
}

// New returns a keeper that has read nothing yet.
func New(c Config) *Keeper {
	k := &Keeper{config: c, traits: c.Dest.Traits(), broken: map[string]int64{}}
	mode := update.Inspect
	switch {
	case k.traits.InPlace:
		mode = update.InPlace
	case k.traits.Store != nil && k.traits.CopiesAll: // no seal is about a table
		mode = update.Mirror
	}
	k.index, k.isActive = update.New(c.Run, mode), mode != update.Inspect || c.ChecksSeals && !k.traits.Writes
	if mode == update.Mirror && k.traits.Store.Traits().CanReplace {
		k.mirrored = update.New(Run{Dest: c.Dest, Part: c.Part, Notify: c.Notify, ListsSidecars: c.HasFilter}, update.InPlace)
	}
	return k
}

// Finish comes after the last input. It replaces the lists that stand in place, and gives those of a mirror to submit.
// After an interruption it only reports the seals that the run has broken.
func (k *Keeper) Finish(ctx context.Context, submit func(Copy)) (err error) {
	for _, seal := range slices.Sorted(maps.Keys(k.broken)) {
		reason := fmt.Sprintf("because of --force, it no longer matches %d of the rewritten files; make it again", k.broken[seal])
		k.config.Notify(storage.Notice{Kind: storage.Stale, Name: seal, Reason: reason})
	}
	switch {
	case ctx.Err() != nil:
	case k.index.Mode == update.InPlace:
		err = k.index.FinishInPlace(ctx)
	case k.index.Mode == update.Mirror:
		if k.mirrored != nil {
			err = k.mirrored.FinishInPlace(ctx)
		}
		k.index.FinishMirror(ctx, k.plan.copies, submit)
	}
	return err
}
