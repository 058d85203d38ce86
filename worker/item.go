package worker

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// item is one input on its way through the stages. Each stage adds to it.
type item struct {
	destination.Input // its Store is nil for standard input
	result            Result

	// From the plan.
	guessed    bool // it matched only through --include, so it is opened only if its content looks like XML
	role       fixity.Role
	hasNewSums bool          // it is the copy of a checksum list, and differs from that
	outputName string        // in the destination's store
	root       *root         // may be nil
	finished   chan struct{} // where results are reported in order

	// From the transfer.
	task        Task         // nil for a file that is only copied
	info        storage.Info // of the input
	sameContent func() bool  // for storage.Info.Unchanged; may be nil
	used        optionsUsed
	hasRefusal  bool           // a document in it is refused
	counted     int64          // bytes added to Pool.bytes
	output      storage.Output // nil if there is none
	seals       *fixity.File   // nil for the copy of a checksum list
	backups     []destination.Backup
	staged      Staged

	// From the commit.
	stamp storage.Stamp // of the output
}

// fail records an error, if there is one and it is the first.
func (it *item) fail(err error) {
	if err == nil || !it.isOK() {
		return
	}
	it.result.Outcome, it.result.Err = Failed, err
	if _, isIgnored := errors.AsType[destination.Ignored](err); isIgnored {
		it.result.Outcome = Ignored
	}
}

func (it *item) isOK() bool { return it.result.Err == nil }

func (it *item) outputs() (outputs []storage.Output) {
	if it.output != nil {
		outputs = append(outputs, it.output)
	}
	for _, s := range it.sidecars() {
		if s.Output != nil {
			outputs = append(outputs, s.Output)
		}
	}
	return outputs
}

// unchanged returns an error if the input, or one of its sidecars, is no longer what was read.
func (it *item) unchanged(ctx context.Context) error {
	for _, s := range it.sidecars() {
		// Its change time is left out: finishing a crashed rename and making a backup both move that.
		if err := s.Info.Unchanged(ctx, it.Store, s.Path, func() bool { return true }); err != nil {
			return err
		}
	}
	return it.info.Unchanged(ctx, it.Store, it.Path, it.sameContent)
}

func (it *item) sidecars() []*fixity.OpenSidecar {
	if it.seals == nil {
		return nil
	}
	return it.seals.Sidecars
}

// root is a path that the user has named, while there is work on it.
type root struct {
	tree     string // resolved; empty for a file
	users    atomic.Int64
	releases []func() // of its listings and locks

	lastOpen atomic.Pointer[string] // a directory in which Transfer.IsPrivate has found no closed one up to tree
}

func (r *root) use() *root {
	r.users.Add(1)
	return r
}

func (r *root) leave() {
	if r != nil && r.users.Add(-1) == 0 {
		for _, release := range r.releases {
			release()
		}
	}
}

func (it *item) stat(ctx context.Context) (storage.Info, error) {
	switch {
	case it.Info != nil:
		return *it.Info, nil
	case it.Store == nil:
		return storage.Info{Kind: storage.Special}, nil
	}
	return it.Store.Stat(ctx, it.Name)
}

// size is negative if it is not known.
func (it *item) size(ctx context.Context) int64 {
	if info, err := it.stat(ctx); err == nil && info.Kind == storage.File {
		return info.Stamp.Size
	}
	return -1
}

// dir returns the directory of a local input, or "".
func (it *item) dir() string {
	if it.Store == nil || !it.Store.Traits().HasDirectories {
		return ""
	}
	return storage.Parent(it.Path)
}
