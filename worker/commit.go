package worker

import (
	"cmp"
	"context"
	"maps"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
)

// commit publishes outputs in an order that survives a crash at any point: the
// data, the backups, the journals and the handler's records; then the renames;
// then their directories.
func (c *committer) commit(ctx context.Context, batch []*item) {
	c.syncOutputs(batch)
	c.step(batch, func(it *item) ([]string, error) { return c.stage(ctx, it) })
	if slices.ContainsFunc(batch, func(it *item) bool { return it.isOK() && it.output != nil }) {
		c.syncRecords(batch)
		c.rename(ctx, batch)
	}
	// The last comes first, so that each task that fails finds its entries at the log's end.
	for _, it := range slices.Backward(batch) {
		if !it.isOK() {
			c.finish(ctx, it)
		}
	}
	for _, it := range batch {
		if it.isOK() {
			c.finish(ctx, it)
		}
	}
}

func (c *committer) syncOutputs(batch []*item) {
	var outputs []storage.Output
	var owners []*item
	for _, it := range batch {
		for _, output := range it.outputs() {
			if it.isOK() && c.needsSync() {
				outputs, owners = append(outputs, output), append(owners, it)
			}
		}
	}
	if outputs == nil {
		return
	}
	// In place, fsync each file; do not rely on syncfs.
	for i, err := range c.store.SyncFiles(outputs, !c.traits.InPlace) {
		owners[i].fail(err)
	}
}

// stage tells a task that its output is complete, and returns the item's backups.
func (c *committer) stage(ctx context.Context, it *item) (backups []string, err error) {
	if it.output != nil && !c.traits.Final {
		if err := cmp.Or(ctx.Err(), it.unchanged(ctx)); err != nil {
			return nil, err
		}
	}
	if it.task == nil || it.result.Outcome == Copied {
		return nil, nil
	}
	for _, kept := range it.backups {
		backups = append(backups, kept.Path)
	}
	return backups, it.task.Stage(it.staged)
}

func (c *committer) syncRecords(batch []*item) {
	err := c.handler.Sync()
	var files []*fixity.File
	var owners []*item
	for _, it := range batch {
		if it.fail(err); it.isOK() && it.seals != nil {
			files, owners = append(files, it.seals), append(owners, it)
		}
	}
	c.seals.Announce(files, func(i int, err error) { owners[i].fail(err) })
}

func (c *committer) rename(ctx context.Context, batch []*item) {
	c.step(batch, func(it *item) ([]string, error) { return it.seals.BeforeRename() })
	c.step(batch, func(it *item) ([]string, error) {
		if c.traits.InPlace { // the syncs have taken time
			if err := cmp.Or(ctx.Err(), it.unchanged(ctx)); err != nil {
				return nil, err
			}
		}
		return it.publish()
	})
	c.step(batch, func(it *item) ([]string, error) { return it.seals.AfterRename() })
}

func (it *item) publish() (made []string, err error) {
	if it.stamp, err = it.output.Publish(); err != nil {
		return nil, err
	}
	it.result.Published = true
	return []string{it.outputName}, nil
}

// step does one thing for each item that has not failed, and then syncs the directories of the names that it has made.
func (c *committer) step(batch []*item, do func(*item) (made []string, err error)) {
	byDir := map[string][]*item{}
	for _, it := range batch {
		if !it.isOK() {
			continue
		}
		made, err := do(it)
		it.fail(err)
		for _, name := range made {
			dir, _ := filepath.Split(name)
			byDir[dir] = append(byDir[dir], it)
		}
	}
	if len(byDir) > 0 && c.needsSync() {
		c.syncDirs(byDir)
	}
}

// syncDirs makes the items' names durable. In a mirror, the directories above may be new as well.
func (c *committer) syncDirs(byDir map[string][]*item) {
	touched := map[string][]*item{}
	for dir, items := range byDir {
		for dir = filepath.Clean(dir); ; dir = filepath.Dir(dir) {
			touched[dir] = append(touched[dir], items...)
			if c.traits.InPlace || len(dir) <= len(c.traits.Root) {
				break
			}
		}
	}
	dirs := slices.Collect(maps.Keys(touched))
	for i, err := range c.store.SyncDirs(dirs, !c.traits.InPlace) {
		for _, it := range touched[dirs[i]] {
			it.fail(err)
		}
	}
}
