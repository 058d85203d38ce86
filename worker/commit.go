package worker

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/redate/redate/internal/storage"
)

// Outputs are synced in batches, since one sync of the disk serves many files.
const batchWait = 50 * time.Millisecond

// batchSize leaves most file descriptors free. Two batches are open at a time,
// and an output may come with checksum files.
func batchSize() int { return int(min(max(storage.OpenLimit()/16, 1), 512)) }

func (r *run) commitBatches() {
	for first := range r.staged {
		batch, deadline := []*task{first}, time.After(batchWait)
		for open := true; open && len(batch) < cap(r.staged); {
			var t *task
			select {
			case t, open = <-r.staged:
			case <-deadline:
				open = false
			}
			if open {
				batch = append(batch, t)
			}
		}
		r.commit(batch)
	}
}

func (t *task) outputs() (outputs []storage.Output) {
	if t.output != nil {
		outputs = append(outputs, t.output)
	}
	for _, s := range t.sums {
		if s.output != nil {
			outputs = append(outputs, s.output)
		}
	}
	return outputs
}

// commit publishes outputs in an order that survives a crash at any point: the
// data and the handler's records, then the renames, then their directories.
func (r *run) commit(batch []*task) {
	var outputs []storage.Output
	var owners []*task
	for _, t := range batch {
		for _, output := range t.outputs() {
			outputs, owners = append(outputs, output), append(owners, t)
		}
	}
	if len(outputs) > 0 {
		sync := storage.SyncBulk
		if r.config.Mode == InPlace {
			sync = storage.SyncFiles // an only copy rests on the plainest guarantee there is
		}
		for i, err := range sync(outputs) {
			owners[i].fail(err)
		}
		err := r.handler.Sync()
		for _, t := range batch {
			t.fail(err)
		}
		if r.config.Mode == InPlace {
			r.step(batch, (*task).publishSums)
			r.step(batch, r.publish)
			r.step(batch, (*task).promoteSums)
		} else {
			r.step(batch, func(t *task) (bool, error) {
				renamed, err := r.publish(t)
				if err == nil {
					_, err = t.publishSums()
				}
				return renamed, err
			})
		}
	}
	for _, t := range batch {
		r.record(t)
		r.finish(t)
	}
}

// step does one thing for each task that has not failed, and then syncs the
// directories in which it has renamed a file.
func (r *run) step(batch []*task, do func(*task) (renamed bool, err error)) {
	touched := map[string][]*task{}
	for _, t := range batch {
		if t.result.Err != nil {
			continue
		}
		renamed, err := do(t)
		if t.fail(err); !renamed || storage.IsS3(t.outName) {
			continue
		}
		// Under an output, the directories above may be new as well.
		for dir := filepath.Dir(t.outName); ; dir = filepath.Dir(dir) {
			if touched[dir] = append(touched[dir], t); r.config.Mode == InPlace || len(dir) <= len(r.outPath) {
				break
			}
		}
	}
	dirs := slices.Collect(maps.Keys(touched))
	for i, err := range storage.SyncDirs(dirs) {
		for _, t := range touched[dirs[i]] {
			t.fail(err)
		}
	}
}

func (r *run) publish(t *task) (renamed bool, err error) {
	if err = r.ctx.Err(); err == nil {
		err = t.info.Unchanged(t.path)
	}
	if err == nil {
		t.stamp, err = t.output.Publish()
	}
	if err != nil && r.config.Mode == InPlace {
		for _, s := range t.sums {
			os.Remove(s.pendingPath())
		}
	}
	return err == nil, err
}

func (t *task) publishSums() (renamed bool, err error) {
	for _, s := range t.sums {
		if s.outStamp, err = s.output.Publish(); err != nil {
			return false, err
		}
	}
	return len(t.sums) > 0, nil
}

func (t *task) promoteSums() (renamed bool, err error) {
	for _, s := range t.sums {
		if err := s.promote(); err != nil {
			return false, err
		}
	}
	return len(t.sums) > 0, nil
}
