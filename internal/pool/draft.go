package pool

import (
	"errors"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// draft is an input's result on its way: sealed outputs that have no names yet.
type draft struct {
	item   *item
	result Result
	job    Job // nil for a file that is only copied

	info        storage.Info // of the input
	sameContent func() bool  // for storage.Info.Unchanged; may be nil
	bearing     bearing
	flawed      bool  // a document in it is refused
	counted     int64 // bytes given to Handler.Progress

	output   storage.Output // nil if there is none
	stamp    storage.Stamp  // of the output, once it is published
	sidecars []*draftSidecar
	sums     fixity.Outcome
	backups  []destination.Backup
	staged   Staged

	finished chan struct{} // where results are reported in order
}

type draftSidecar struct {
	fixity.Sidecar
	info   storage.Info
	output storage.Output // nil if the shard has none
	stamp  storage.Stamp
}

func newDraft(it *item) *draft {
	d := &draft{item: it, result: Result{Name: it.Name}}
	d.fail(it.err)
	return d
}

// fail records an error, if there is one and it is the first.
func (d *draft) fail(err error) {
	if err == nil || !d.isSound() {
		return
	}
	d.result.Outcome, d.result.Err = Failed, err
	if _, isIgnored := errors.AsType[destination.Ignored](err); isIgnored {
		d.result.Outcome = Ignored
	}
}

func (d *draft) isSound() bool { return d.result.Err == nil }

func (d *draft) outputs() (outputs []storage.Output) {
	if d.output != nil {
		outputs = append(outputs, d.output)
	}
	for _, s := range d.sidecars {
		if s.output != nil {
			outputs = append(outputs, s.output)
		}
	}
	return outputs
}

// discard drops the outputs that are not published.
func (d *draft) discard() {
	for _, output := range d.outputs() {
		output.Discard()
	}
}

// unchanged returns an error if the input, or one of its sidecars, is no longer what was read.
func (d *draft) unchanged() error {
	if d.item.Store == nil {
		return nil
	}
	for _, s := range d.sidecars {
		// Its change time is left out: finishing a crashed rename and making a backup both move that.
		if err := s.info.Unchanged(s.Path, func() bool { return true }); err != nil {
			return err
		}
	}
	return d.info.Unchanged(d.item.Path, d.sameContent)
}
