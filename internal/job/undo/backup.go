package undo

import (
	"context"
	"fmt"
	"slices"

	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker"
)

// Run implements [worker.Task]. A backup gives a shard its compressed bytes back too.
func (j *job) Run(t *worker.Transfer) error {
	t.Restores = true // the log has the digest of each document
	backups, err := j.undo.history.Backups(j.path)
	if err != nil {
		j.Warn("", err.Error())
	}
	holds, err := t.Holds()
	if err != nil {
		return err
	}
	if len(backups) == 0 || holds != nil {
		return t.Rewrite(j)
	}
	current, err := t.Digest()
	if err != nil {
		return err
	}
	b, found := j.replacement(backups, current)
	if !found {
		if err := t.Rewrite(j); err != nil {
			return err
		}
		b, found = j.original(backups, current)
	}
	if !found || b.Before == current {
		return nil
	}
	if err := t.Substitute(b.Path, b.Before); err != nil {
		return fmt.Errorf("its backup: %w", err)
	}
	return nil
}

// replacement finds the backup from before the first run, if the file is byte for
// byte what the runs since have left. That spares unpacking it.
func (j *job) replacement(backups []changelog.Backup, current storage.Digest) (b changelog.Backup, found bool) {
	first := slices.MinFunc(j.rewritings, changelog.InLogOrder)
	for _, b := range slices.Backward(backups) {
		if b.After != current || len(j.undo.options.Rules) > 0 {
			continue
		}
		current = b.Before
		if changelog.InLogOrder(b.First, first) <= 0 && j.find(&b) {
			j.isReplaced = true
			return b, true
		}
	}
	return b, false
}

// find reports whether a backup still has its content, and notes where it is now.
func (j *job) find(b *changelog.Backup) bool {
	moved, _ := j.undo.places.moved(b.Path)
	for _, path := range slices.Compact([]string{b.Path, moved}) {
		if storage.DigestOf(context.Background(), j.undo.store, path) == b.Before {
			b.Path = path
			return true
		}
	}
	return false
}

// original finds a backup that has the content
// which the job's edits give, and so also the original's compressed bytes.
func (j *job) original(backups []changelog.Backup, current storage.Digest) (b changelog.Backup, found bool) {
	if j.oldest == nil || j.hasRefused {
		return b, false
	}
	var fitting []changelog.Backup
	for _, b := range slices.Backward(backups) {
		isAsLeft := b.After == current
		if isAsLeft {
			current = b.Before
		}
		// A backup fits if the file is byte for byte what the runs since have left, and undo goes back no further than that run.
		coversUndo := len(j.undo.options.Rules) == 0 && changelog.InLogOrder(b.First, j.oldest.Rewriting) <= 0
		if isAsLeft && coversUndo || j.hasTextOf(b) {
			fitting = append(fitting, b)
		}
	}
	for _, b := range slices.Backward(fitting) {
		if j.find(&b) {
			return b, true
		}
	}
	if len(fitting) > 0 {
		j.Warn("", "its backup "+fitting[0].Path+" is gone or has changed, so it gets its content back but perhaps not its compressed bytes")
	}
	return b, false
}

// hasTextOf reports whether the file is one document, whose restored text is that of a backup.
func (j *job) hasTextOf(b changelog.Backup) bool {
	logged, err := j.undo.history.Document(b.First)
	return err == nil && logged.Member == "" && logged.Before == j.whole
}
