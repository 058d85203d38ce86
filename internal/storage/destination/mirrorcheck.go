package destination

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/redate/redate/internal/storage"
)

func (m *mirror) check(ctx context.Context) error {
	reads := m.guard.reads
	switch marked := new(storage.Marks).Around(m.store, m.root); {
	case marked != "":
		return fmt.Errorf("the output %s is %s", m.config.Output, amongBackups(marked))
	case slices.Contains(reads.Paths, Stdin) && !m.isFile:
		return errors.New("standard input has no name to give its output; with it, -o must name a file")
	case m.config.Delete && (reads.Listed != nil || reads.IsOneFile):
		return errors.New("--delete needs whole directories as its input, since it removes whatever they lack")
	case m.isFile:
		return m.checkFile(ctx)
	}
	for _, name := range reads.Paths { // a remote path may be a tree, and asking costs a request
		if store, err := m.guard.stores.Input(name); err == nil && store.Traits().IsRemote {
			m.guard.addTree(store, name)
		}
	}
	if err := m.checkOutside(); err != nil || !m.config.Delete {
		return err
	}
	for _, name := range reads.Paths {
		if m.holds(name) {
			return fmt.Errorf("the output %s holds the input %s, so --delete would remove all that is beside it; choose another -o", m.config.Output, name)
		}
	}
	return nil
}

func (m *mirror) checkFile(ctx context.Context) error {
	place, _, _ := entryOf(m.store, m.root)
	if kept := purposeOf(m.root); kept != Report {
		return kept.isAt(m.config.Output)
	}
	if m.guard.roleOf(ctx, m.store, m.root, place) != "" {
		return fmt.Errorf("the output %s is something that the run reads; choose another -o, or use -w for a rewrite in place", m.config.Output)
	}
	return nil
}

func (m *mirror) checkOutside() error {
	if tree, _ := m.guard.treeAround(m.store, m.root); tree != "" {
		return fmt.Errorf("the output %s is inside the input %s; choose another -o, or use -w for a rewrite in place", m.config.Output, tree)
	}
	return nil
}

// holds reports whether an input lies under the root, by whatever name or link.
func (m *mirror) holds(name string) bool {
	store, err := m.guard.stores.Input(name)
	if err != nil || store.Traits().Realm != m.store.Traits().Realm {
		return false
	}
	if !m.store.Traits().HasLinks {
		_, isInside := storage.Within(name, m.root)
		return isInside
	}
	root, err := m.store.Lstat(m.root)
	if err != nil {
		return false
	}
	found := false
	note := func(place string) {
		for dir := storage.Parent(place); dir != "" && !found; dir = storage.Parent(dir) {
			info, _ := m.store.Lstat(dir)
			found = dir == m.root || info.ID == root.ID && root.ID != storage.FileID{}
		}
	}
	note(new(storage.Tracer).Trace(name, note))
	return found
}

// hasOwnHistory reports a directory such as .git whose place in the mirror holds a file that it lacks.
// A copy would mix two repositories.
func (m *mirror) hasOwnHistory(ctx context.Context, dir Input) bool {
	if !m.store.Traits().HasDirectories || dir.Prune == nil || m.isFresh || !storage.InHistory(dir.Rel) || storage.InHistory(path.Dir(dir.Rel)) {
		return false
	}
	for found, err := range m.store.Walk(ctx, storage.Under(m.root, dir.Prefix+dir.Rel)) {
		if err != nil || found.Kind != storage.File {
			continue
		}
		if _, err := dir.Store.Lstat(storage.Under(dir.Name, found.Rel)); err != nil {
			return true
		}
	}
	return false
}
