package pool

import (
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
func (c *committer) commit(ctx context.Context, batch []*draft) {
	c.syncOutputs(batch)
	c.step(batch, func(d *draft) ([]string, error) { return c.stage(ctx, d) })
	if slices.ContainsFunc(batch, func(d *draft) bool { return d.isSound() && d.output != nil }) {
		c.syncRecords(batch)
		c.rename(ctx, batch)
	}
	// The last comes first, so that each job that fails finds its entries at the log's end.
	for _, d := range slices.Backward(batch) {
		if !d.isSound() {
			c.done(d)
		}
	}
	for _, d := range batch {
		if d.isSound() {
			for _, r := range d.sums.Replacements {
				c.index.Replaced(r)
			}
			c.done(d)
		}
	}
}

func (c *committer) syncOutputs(batch []*draft) {
	var outputs []storage.Output
	var owners []*draft
	for _, d := range batch {
		for _, output := range d.outputs() {
			if d.isSound() && c.isOnDisk() {
				outputs, owners = append(outputs, output), append(owners, d)
			}
		}
	}
	sync := storage.SyncBulk
	if c.traits.InPlace {
		sync = storage.SyncFiles // an only copy rests on the plainest guarantee there is
	}
	for i, err := range sync(outputs) {
		owners[i].fail(err)
	}
}

// stage tells a job that its output is complete, and returns the draft's backups.
func (c *committer) stage(ctx context.Context, d *draft) (backups []string, err error) {
	if d.output != nil && !c.traits.Final {
		if err := c.mayPublish(ctx, d); err != nil {
			return nil, err
		}
	}
	if d.job == nil || d.result.Outcome == Copied || c.traits.DryRun {
		return nil, nil
	}
	for _, kept := range d.backups {
		backups = append(backups, kept.Path)
	}
	return backups, d.job.Stage(d.staged)
}

func (c *committer) mayPublish(ctx context.Context, d *draft) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return d.unchanged()
}

func (c *committer) syncRecords(batch []*draft) {
	err := c.handler.Sync()
	var replacements []fixity.Replacement
	for _, d := range batch {
		d.fail(err)
		if d.isSound() && c.traits.InPlace && c.isOnDisk() {
			replacements = append(replacements, d.sums.Replacements...)
		}
	}
	err = c.index.Announce(replacements)
	for _, d := range batch {
		if len(d.sums.Replacements) > 0 {
			d.fail(err)
		}
	}
}

func (c *committer) rename(ctx context.Context, batch []*draft) {
	if !c.traits.InPlace || !c.isOnDisk() {
		c.step(batch, func(d *draft) ([]string, error) {
			renamed, err := c.publish(ctx, d)
			if err == nil {
				_, err = publishSidecars(d)
			}
			return renamed, err
		})
		return
	}
	local := c.traits.Store.Traits().FileSystem
	c.step(batch, publishSidecars) // under their pending names
	c.step(batch, func(d *draft) ([]string, error) { return c.publish(ctx, d) })
	c.step(batch, func(d *draft) ([]string, error) {
		return eachSidecar(d, func(s *draftSidecar) error { return local.Rename(s.PendingPath(), s.Path) })
	})
	for _, d := range batch {
		if !d.result.Published {
			_, _ = eachSidecar(d, func(s *draftSidecar) error { return local.Remove(ctx, s.PendingPath()) })
		}
	}
}

// step does one thing for each draft that is sound, and then syncs the directories of the names that it has made.
func (c *committer) step(batch []*draft, do func(*draft) (made []string, err error)) {
	byDir := map[string][]*draft{}
	for _, d := range batch {
		if !d.isSound() {
			continue
		}
		made, err := do(d)
		d.fail(err)
		for _, name := range made {
			dir, _ := filepath.Split(name)
			byDir[dir] = append(byDir[dir], d)
		}
	}
	if c.isOnDisk() {
		c.syncDirs(byDir)
	}
}

// syncDirs makes the drafts' names durable. In a mirror, the directories above may be new as well.
func (c *committer) syncDirs(byDir map[string][]*draft) {
	touched := map[string][]*draft{}
	for dir, drafts := range byDir {
		for dir = filepath.Clean(dir); ; dir = filepath.Dir(dir) {
			touched[dir] = append(touched[dir], drafts...)
			if c.traits.InPlace || len(dir) <= len(c.root) {
				break
			}
		}
	}
	dirs := slices.Collect(maps.Keys(touched))
	for i, err := range storage.SyncDirs(dirs) {
		for _, d := range touched[dirs[i]] {
			d.fail(err)
		}
	}
}

func (c *committer) publish(ctx context.Context, d *draft) (made []string, err error) {
	if c.traits.InPlace { // the syncs have taken time
		err = c.mayPublish(ctx, d)
	}
	if err == nil {
		d.stamp, err = d.output.Publish()
	}
	if err != nil {
		return nil, err
	}
	d.result.Published = true
	return []string{d.item.output}, nil
}

func publishSidecars(d *draft) (made []string, err error) {
	return eachSidecar(d, func(s *draftSidecar) (err error) {
		s.stamp, err = s.output.Publish()
		return err
	})
}

// eachSidecar goes through those that have an output, and returns their paths.
func eachSidecar(d *draft, do func(*draftSidecar) error) (paths []string, err error) {
	for _, s := range d.sidecars {
		if s.output == nil {
			continue
		}
		if err := do(s); err != nil {
			return paths, err
		}
		paths = append(paths, s.Path)
	}
	return paths, nil
}
