package destination

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// expect notes a relative path that belongs to an input. Two paths that share a
// hash can only keep an orphan.
func (m *mirror) expect(rel string) {
	if !m.isFresh {
		m.expected = append(m.expected, m.hashOf(rel))
		m.claim(rel)
	}
}

func (m *mirror) hashOf(rel string) uint64 {
	if m.store.Traits().HasDirectories { // where a//b and a/b are one name
		isDir := strings.HasSuffix(rel, "/")
		rel = path.Clean(rel)
		if isDir {
			rel += "/"
		}
	}
	return xxh3.HashString(rel)
}

func (m *mirror) isExpected(rel string) bool {
	_, found := slices.BinarySearch(m.expected, m.hashOf(rel))
	return found
}

// sweep is one search for the outputs that have lost their inputs.
type sweep struct {
	*mirror
	failed  map[string]bool // the stems of the outputs whose inputs have failed
	own     []storage.FileID
	dirs    []string // that have lost their inputs, outermost first
	orphans []string // orphans that are still to be removed
	errs    []error
}

func stemOf(name string) string {
	shard, _ := checksum.Shard(name)
	stem, _ := codec.SplitName(shard)
	return stem
}

// findOrphans reports them, or deletes them.
func (m *mirror) findOrphans(ctx context.Context, seen Survey) error {
	switch {
	case ctx.Err() != nil:
		return nil
	case m.config.Delete && seen.Incomplete != nil:
		return fmt.Errorf("--delete removes nothing from %s, because %w", m.config.Output, seen.Incomplete)
	case m.config.Delete && len(m.scopes) == 0:
		return fmt.Errorf("--delete removes nothing from %s, because no input is a directory", m.config.Output)
	case seen.Incomplete != nil || m.guard.reads.Listed != nil || m.isFresh || !m.mayHoldOrphans(""):
		return nil
	}
	if m.config.Delete {
		m.guard.complete(ctx)
		if link := m.guard.linkToRoot; link != "" {
			return fmt.Errorf("--delete removes nothing from %s, because the link %s among the inputs leads there", m.config.Output, link)
		}
	}
	slices.Sort(m.expected)
	s := sweep{mirror: m, failed: map[string]bool{}}
	for _, name := range seen.Failed {
		s.failed[stemOf(name)] = true
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, isFile := describe(stream); isFile {
			s.own = append(s.own, info.ID)
		}
	}
	for _, tree := range seen.WithoutDocuments {
		if m.config.Delete && s.wouldLoseDocument(ctx, tree.Prefix) {
			return fmt.Errorf("--delete removes nothing from %s, because %s has no document left", m.config.Output, tree.Name)
		}
	}
	slices.Sort(m.scopes)
	outer := "/" // no scope begins so
	for _, scope := range m.scopes {
		if !strings.HasPrefix(scope, outer) {
			outer = scope
			s.search(ctx, scope)
		}
	}
	if !m.config.Delete {
		return nil // the count is only a notice, and the user may lack the right to list
	}
	s.removeOrphans(ctx)
	s.removeDirs(ctx)
	return errors.Join(s.errs...)
}

// wouldLoseDocument reports whether the output of a document has lost its input, in any part of a split job.
func (s *sweep) wouldLoseDocument(ctx context.Context, scope string) bool {
	for found, err := range s.store.Walk(ctx, storage.Under(s.root, scope)) {
		switch {
		case err != nil, found.Kind == storage.Leftover: // search deals with both
		case found.Kind == storage.Directory:
			if storage.IsMarked(s.store, found.Name) {
				found.Prune()
			}
		case (s.config.Extension != "" || s.guard.reads.IsDocument(found.Rel)) && s.isOrphan(ctx, found, scope+found.Rel):
			return true
		}
	}
	return false
}

const maxSweepErrors = 20

func (s *sweep) fail(name string, err error) {
	if len(s.errs) < maxSweepErrors && !errors.Is(err, fs.ErrNotExist) {
		s.errs = append(s.errs, fmt.Errorf("--delete: %s: %w", name, err))
	}
}

func (s *sweep) search(ctx context.Context, scope string) {
	for found, err := range s.store.Walk(ctx, storage.Under(s.root, scope)) {
		rel := scope + found.Rel
		switch {
		case err != nil:
			s.fail(found.Name, err)
		case found.Kind == storage.Directory:
			s.enter(ctx, found, rel)
		case found.Kind == storage.Leftover:
			if s.config.Delete {
				s.store.Clear(found.Name)
			}
		case s.config.Split.Has(found.Rel) && s.isOrphan(ctx, found, rel):
			s.remove(ctx, found.Name)
		}
	}
}

func (s *sweep) isOmitted(found storage.Entry, rel string) bool {
	return storage.InHistory(rel) || slices.ContainsFunc([]string{rel, found.Rel, stemOf(found.Rel)}, s.guard.reads.Omits)
}

// isChosen reports an output whose input --only may have selected.
func (s *sweep) isChosen(rel string) bool {
	chooses := s.guard.reads.Chooses
	if chooses == nil || chooses(rel) {
		return true
	} else if ending := s.config.Extension; ending != "" {
		return slices.ContainsFunc(container.NamesWithStem(strings.TrimSuffix(rel, ending)), chooses)
	}
	return slices.ContainsFunc(container.Namesakes(rel, s.config.Compress), chooses)
}

func (s *sweep) enter(ctx context.Context, found storage.Entry, rel string) {
	if s.isExpected(rel+"/") && !storage.InHistory(rel) {
		if !s.mayHoldOrphans(rel + "/") {
			found.Prune()
		}
		return
	}
	s.guard.complete(ctx)
	if tree, _ := s.guard.treeAround(s.store, found.Name); tree != "" || s.isOmitted(found, rel) || storage.IsMarked(s.store, found.Name) {
		found.Prune()
		return
	}
	if s.config.Delete {
		s.store.Grant(found.Name, storage.OwnerRights)
		if _, isNeeded := s.othersDirs[s.hashOf(rel+"/")]; !isNeeded {
			s.dirs = append(s.dirs, found.Name)
		}
	}
}

func (s *sweep) isOrphan(ctx context.Context, found storage.Entry, rel string) bool {
	if !strings.HasSuffix(rel, s.config.Extension) || s.isExpected(rel) || s.isOmitted(found, rel) || !s.isChosen(found.Rel) || s.failed[stemOf(found.Name)] {
		return false
	}
	place, info, missing := entryOf(s.store, found.Name)
	if missing == nil && purposeOf(found.Name) != Report {
		return false // a log or a state
	}
	if changed := time.Unix(0, info.Stamp.Changed); changed.After(s.started) && changed.Before(time.Now()) {
		return false // another run has written it, for an input that came after this run's walk
	}
	return !slices.Contains(s.own, place.file) && s.guard.roleOf(ctx, s.store, found.Name, place) == "" && s.isOutput(ctx, found) && ctx.Err() == nil
}

// isOutput reports whether a run like this one may have written a file. A mirror has files of all kinds.
func (s *sweep) isOutput(ctx context.Context, found storage.Entry) bool {
	if s.config.IsProduct == nil {
		return true
	} else if found.Kind != storage.File {
		return false
	}
	isProduct, err := s.isProduct(ctx, found.Name)
	if err != nil {
		s.fail(found.Name, err)
	}
	return isProduct
}

func (s *sweep) remove(ctx context.Context, name string) {
	if !s.config.Delete {
		s.config.Notify(storage.Notice{Kind: storage.Orphaned, Name: name})
	} else if s.orphans = append(s.orphans, name); len(s.orphans) == storage.InFlight || !s.store.Traits().IsRemote {
		s.removeOrphans(ctx)
	}
}

// removeOrphans makes its requests at once.
func (s *sweep) removeOrphans(ctx context.Context) {
	errs := make([]error, len(s.orphans))
	var removing sync.WaitGroup
	for i, name := range s.orphans {
		removing.Go(func() { errs[i] = s.store.Remove(ctx, name) })
	}
	removing.Wait()
	for i, name := range s.orphans {
		if errs[i] != nil {
			s.fail(name, errs[i])
		} else {
			s.config.Notify(storage.Notice{Kind: storage.Deleted, Name: name})
		}
	}
	s.orphans = s.orphans[:0]
}

// removeDirs leaves a directory that still holds something, which is spared or is another part's.
func (s *sweep) removeDirs(ctx context.Context) {
	for _, dir := range slices.Backward(s.dirs) {
		if info, err := s.store.Lstat(dir); err == nil && info.Kind == storage.Directory {
			_ = s.store.Remove(ctx, dir)
		}
	}
}
