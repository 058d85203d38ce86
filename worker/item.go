package worker

import (
	"cmp"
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
	isList     bool          // it is the copy of a checksum list
	outputName string        // in the destination's store
	root       *root         // may be nil
	finished   chan struct{} // where results are reported in order

	// From the transfer.
	task        Task         // nil for a file that is only copied
	info        storage.Info // of the input
	sameContent func() bool  // for storage.Info.Unchanged; may be nil
	used        optionsUsed
	hasRefusal  bool           // a document in it is refused, or a seal keeps it as it is
	counted     int64          // bytes added to Pool.bytes
	output      storage.Output // nil if there is none
	seals       fixity.Outcome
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
	for _, s := range it.seals.Sidecars {
		if s.Output != nil {
			outputs = append(outputs, s.Output)
		}
	}
	return outputs
}

// unchanged returns an error if the input, or one of its sidecars, is no longer what was read.
func (it *item) unchanged(ctx context.Context) error {
	return cmp.Or(it.seals.Unchanged(ctx, it.Store), it.info.Unchanged(ctx, it.Store, it.Path, it.sameContent))
}

// root is a path that the user has named, while there is work on it.
type root struct {
	tree    string // resolved; empty for a file
	users   atomic.Int64
	release func()
}

func (r *root) use() *root {
	r.users.Add(1)
	return r
}

func (r *root) leave() {
	if r != nil && r.users.Add(-1) == 0 {
		r.release()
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

// dir returns the directory of a local input, or "".
func (it *item) dir() string {
	if it.Store == nil || !it.Store.Traits().HasDirectories {
		return ""
	}
	return storage.Parent(it.Path)
}
