// Package undo takes back the changes that a log records. It is a job on the
// same pool as a rewrite, and so is as safe in a crash.
package undo

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

// Options aims an undo. With only Log set, it takes everything back.
type Options struct {
	Log   string
	Paths []string       // files and directories, where they are now
	Roots []string       // each OLD=NEW, for a tree that has moved
	Rules []rewrite.Rule // only these rules' changes
}

// Undo is the [worker.Handler] that takes a log back.
type Undo struct {
	Trees      []string // the directories in which it works
	Problems   []error  // damage in the log, and paths that it does not have
	EndsMidway bool     // the log ends in the middle of a document, which is passed over
	Unwanted   int64    // documents that Paths and Roots leave for later

	Restored int64 // documents
	Already  int64 // documents that had nothing to take back
	Files    int64 // files replaced

	loggedTrees []string
	options     Options
	sink        event.Sink
	store       storage.Store
	places      places
	history     *changelog.History
	files       []changelog.Rewriting // one of each
}

// Open reads the log. sink is called from many goroutines. Close the result after use.
func Open(o Options, store storage.Store, sink event.Sink) (u *Undo, err error) {
	u = &Undo{options: o, store: store, sink: sink}
	u.places, err = newPlaces(o)
	if err != nil {
		return nil, err
	}
	u.history, err = changelog.ReadHistory(o.Log, u.places.locate)
	if err != nil {
		return nil, err
	}
	h := u.history
	u.files, u.Problems, u.EndsMidway, u.Unwanted = h.Files(), h.Damage, h.EndsMidway, h.Unwanted
	switch {
	case len(u.files) == 0 && h.Unwanted == 0 && h.Elsewhere > 0:
		err = fmt.Errorf("%s records no -w run; -o and stdout leave their inputs as they were, so there is nothing to undo", o.Log)
	case len(u.files) == 0 && len(o.Roots) > 0 && len(o.Paths) == 0:
		err = fmt.Errorf("%s records no change under the OLD of --root; its paths are absolute, and have no links", o.Log)
	default:
		err = u.survey()
	}
	if err != nil {
		u.Close()
		return nil, err
	}
	return u, nil
}

// fileOf returns where a rewriting's file is now, and the tree that its run was given.
func (u *Undo) fileOf(r changelog.Rewriting) (path, tree string, err error) {
	logged, err := u.history.Document(r)
	path, _ = u.places.locate(logged.Path)
	tree, _ = u.places.moved(logged.Tree)
	return path, tree, err
}

// survey finds the trees, and the wanted paths that the log does not have. It
// drops a file whose name is now a directory's, which the pool would walk in silence.
func (u *Undo) survey() error {
	var found trees
	isLogged := map[string]bool{}
	files := u.files[:0]
	for _, r := range u.files {
		path, tree, err := u.fileOf(r)
		if err != nil {
			return err
		}
		for _, wanted := range u.places.around(path) {
			isLogged[wanted] = true
		}
		if fi, err := os.Stat(path); err == nil && fi.IsDir() {
			u.Problems = append(u.Problems, fmt.Errorf("%s: not restored: it is a directory now", path))
			continue
		}
		found.add(path, tree)
		files = append(files, r)
	}
	u.files = files
	u.Trees, u.loggedTrees = found.names(), found.logged
	for _, path := range u.options.Paths {
		if !isLogged[storage.Resolve(path)] {
			u.Problems = append(u.Problems, fmt.Errorf("%s: the log records no change there; if the tree has moved, give --root OLD=NEW", path))
		}
	}
	return nil
}

// Sweep clears what crashed runs have left where undo has worked: in the logged
// trees unless only some paths are wanted, and in a bag around them, which that makes invalid.
func (u *Undo) Sweep(ctx context.Context) {
	for _, tree := range u.Trees {
		root := ""
		if len(u.options.Paths) == 0 && slices.Contains(u.loggedTrees, tree) {
			root = tree
		}
		for dir := tree; dir != ""; dir = storage.Parent(dir) {
			if _, err := os.Stat(filepath.Join(dir, checksum.BagDeclaration)); err == nil {
				root = dir
			}
		}
		if root != "" {
			storage.SweepTree(ctx, u.store, root)
		}
	}
}

// Close closes the log.
func (u *Undo) Close() { u.history.Close() }

// filesAtOnce is enough for any dump of shards, which then has a progress bar with a total.
const filesAtOnce = 20_000

// Configure makes a pool replace the logged files.
func (u *Undo) Configure(c *worker.Config) error {
	c.Paths, c.InPlace, c.ReplacesHistory, c.LinkTrees = nil, true, true, u.loggedTrees
	first := min(len(u.files), filesAtOnce)
	for _, r := range u.files[:first] {
		path, _, err := u.fileOf(r)
		if err != nil {
			return err
		}
		c.Paths = append(c.Paths, path)
	}
	if first == len(u.files) {
		return nil
	}
	c.Listed = func(yield func(string, error) bool) {
		for _, r := range u.files[first:] {
			path, _, err := u.fileOf(r)
			if !yield(cmp.Or(path, u.options.Log), err) {
				return
			}
		}
	}
	return nil
}

// Begin implements [worker.Handler].
func (u *Undo) Begin(input worker.Input) worker.Task {
	rewritings := u.history.Of(input.Name)
	return &job{undo: u, path: input.Name, rewritings: rewritings, seen: make([]int32, len(rewritings))}
}

// Sync implements [worker.Handler].
func (*Undo) Sync() error { return nil }

// Finished implements [worker.Handler].
func (u *Undo) Finished(r worker.Result) {
	if r.Outcome == worker.Rewritten {
		u.Files++
	} else if r.Err != nil {
		u.tell(event.Failure, r.Name, "", r.Err)
	}
}

func (u *Undo) tell(kind event.Kind, path, member string, err error) {
	u.sink(&event.Event{Kind: kind, Path: path, Member: member, Err: err})
}
