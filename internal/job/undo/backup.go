package undo

import (
	"io"
	"os"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/records/changelog"
)

// HasBackups implements [pool.Restorer].
func (j *job) HasBackups() bool {
	backups, _ := j.undo.history.Backups(j.path) // Original tells of an error
	return len(backups) > 0 && len(j.undo.options.Rules) == 0
}

// Replacement implements [pool.Restorer]. It finds the backup from before the first
// run, if the file is byte for byte what the runs since have left. That spares unpacking it.
func (j *job) Replacement(current pool.Digest) (path string, content pool.Digest, found bool) {
	backups, _ := j.undo.history.Backups(j.path)
	first := slices.MinFunc(j.rewritings, changelog.InLogOrder)
	for _, b := range slices.Backward(backups) {
		if b.After != current {
			continue
		}
		current = b.Before
		if path, found := j.find(b); found && changelog.InLogOrder(b.First, first) <= 0 {
			j.isReplaced = true
			return path, b.Before, true
		}
	}
	return "", content, false
}

// find returns where a backup is now, if it still has its content.
func (j *job) find(b changelog.Backup) (path string, found bool) {
	moved, _ := j.undo.places.moved(b.Path)
	for _, path := range slices.Compact([]string{b.Path, moved}) {
		if digestOf(path) == b.Before {
			return path, true
		}
	}
	return "", false
}

// Original implements [pool.Restorer]. It finds a backup that has the content
// which the job's edits give, and so also the original's compressed bytes.
func (j *job) Original(current pool.Digest) (path string, content pool.Digest, found bool) {
	if j.oldest == nil || j.hasRefused {
		return "", content, false
	}
	backups, err := j.undo.history.Backups(j.path)
	if err != nil {
		j.Warn("", err.Error())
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
		if path, found := j.find(b); found {
			return path, b.Before, true
		}
	}
	if len(fitting) > 0 {
		j.Warn("", "its backup "+fitting[0].Path+" is gone or has changed, so it gets its content back but perhaps not its compressed bytes")
	}
	return "", content, false
}

// hasTextOf reports whether the file is one document, whose restored text is that of a backup.
func (j *job) hasTextOf(b changelog.Backup) bool {
	logged, err := j.undo.history.Document(b.First)
	return err == nil && logged.Member == "" && logged.Before == j.whole
}

// digestOf returns the zero digest unless a regular file can be read.
func digestOf(path string) (d pool.Digest) {
	if fi, err := os.Stat(path); err != nil || !fi.Mode().IsRegular() {
		return d
	}
	f, err := os.Open(path)
	if err != nil {
		return d
	}
	defer f.Close()
	var hasher xxh3.Hasher
	if _, err := io.Copy(&hasher, f); err != nil {
		return d
	}
	return hasher.Sum128().Bytes()
}
