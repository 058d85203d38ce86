package undo

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/storage"
)

// places says where the logged files are now, and which of them are wanted.
type places struct {
	moves  []move          // the deepest first
	wanted map[string]bool // resolved files and directories; nil for all

	lastDir, lastResolved string // files of one directory mostly follow each other
}

type move struct {
	given    string
	old, new string
}

func newPlaces(o Options) (p places, err error) {
	for _, root := range o.Roots {
		old, fresh, found := splitRoot(root)
		if !found {
			return p, fmt.Errorf("--root takes OLD=NEW, where NEW exists, not %q", root)
		}
		absolute, _ := filepath.Abs(old) // a link may now stand where the tree was
		for _, name := range slices.Compact([]string{absolute, storage.Resolve(old)}) {
			p.moves = append(p.moves, move{root, name, storage.Resolve(fresh)})
		}
	}
	slices.SortStableFunc(p.moves, func(a, b move) int { return len(b.old) - len(a.old) })
	for _, path := range o.Paths {
		if p.wanted == nil {
			p.wanted = map[string]bool{}
		}
		p.wanted[storage.Resolve(path)] = true
	}
	return p, nil
}

// splitRoot cuts OLD=NEW at the first "=" that leaves a NEW which exists.
func splitRoot(root string) (old, fresh string, found bool) {
	for i := 1; i < len(root); i++ {
		if root[i] != '=' {
			continue
		}
		if _, err := os.Stat(root[i+1:]); err == nil {
			return root[:i], root[i+1:], true
		}
	}
	return "", "", false
}

// moved returns the new name of a path under an old root, and that root as the user has given it.
func (p *places) moved(logged string) (path, root string) {
	for _, m := range p.moves {
		if rel, found := storage.Within(logged, m.old); found {
			return filepath.Join(m.new, filepath.FromSlash(rel)), m.given
		}
	}
	return logged, ""
}

// locate is a changelog.Locate. With a root, only the trees that have moved are
// wanted, so that a trial in a copy touches no original. It is not safe for concurrent use.
func (p *places) locate(logged string) (path string, isWanted bool) {
	path, root := p.moved(logged)
	if len(p.moves) > 0 && root == "" {
		return path, false
	}
	path = p.resolved(path)
	return path, p.wanted == nil || len(p.around(path)) > 0
}

// resolved follows the links in a file's directory. Where a tree has moved and
// left a link behind, the runs before and after the move then name one file alike.
func (p *places) resolved(path string) string {
	if !filepath.IsAbs(path) {
		return path
	}
	dir, base := filepath.Split(path)
	if dir != p.lastDir {
		p.lastDir, p.lastResolved = dir, storage.Resolve(dir)
	}
	return filepath.Join(p.lastResolved, base)
}

// around returns the wanted paths that are a file or hold it.
func (p *places) around(path string) (wanted []string) {
	for ; path != "" && p.wanted != nil; path = storage.Parent(path) {
		if p.wanted[path] {
			wanted = append(wanted, path)
		}
	}
	return wanted
}

// trees gathers the directories whose files are restored, to name them to the user.
type trees struct {
	logged []string
	common string // the directory that holds the files whose log names no tree
}

const maxTrees = 20

func (t *trees) add(path, tree string) {
	if _, isInside := storage.Within(path, tree); isInside && tree != "" && (len(t.logged) < maxTrees || slices.Contains(t.logged, tree)) {
		if !slices.Contains(t.logged, tree) {
			t.logged = append(t.logged, tree)
		}
		return
	}
	if t.common == "" {
		t.common = filepath.Dir(path)
	}
	for filepath.Dir(t.common) != t.common {
		if _, isInside := storage.Within(path, t.common); isInside {
			return
		}
		t.common = filepath.Dir(t.common)
	}
}

func (t *trees) names() []string {
	if t.common == "" || slices.Contains(t.logged, t.common) {
		return t.logged
	}
	return append(t.logged, t.common)
}
