package local

import (
	"context"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/storage"
)

// Walk implements [storage.Store].
func (l *Store) Walk(ctx context.Context, root string) iter.Seq2[storage.Entry, error] {
	return func(yield func(storage.Entry, error) bool) { l.walk(ctx, root, "", yield) }
}

func (l *Store) walk(ctx context.Context, dir, rel string, yield func(storage.Entry, error) bool) bool {
	children, err := l.List(dir)
	if err != nil && !yield(storage.Entry{Name: dir, Rel: strings.TrimSuffix(rel, "/"), Kind: storage.Directory}, err) {
		return false
	}
	if !os.IsPathSeparator(dir[len(dir)-1]) {
		dir += string(filepath.Separator)
	}
	var enters bool
	prune := func() { enters = false }
	for i, c := range children {
		entry := storage.Entry{Name: dir + c.Name, Rel: rel + c.Name, Kind: c.Kind, Siblings: children, Place: i, Prune: prune}
		enters = c.Kind == storage.Directory
		if ctx.Err() != nil || !yield(entry, nil) {
			return false
		}
		if enters && !l.walk(ctx, entry.Name, entry.Rel+"/", yield) {
			return false
		}
	}
	return true
}

// List returns what a directory holds, in the order of a walk. It reads all of
// it at once, because files are renamed there while they are worked on.
func (*Store) List(dir string) (children []storage.Child, err error) {
	f, err := openDir(dir)
	if err != nil {
		return nil, storage.Cause(err)
	}
	defer f.Close()
	for err == nil {
		var entries []fs.DirEntry
		const batch = 1024
		if entries, err = f.ReadDir(batch); err == nil && len(entries) < batch {
			err = io.EOF
		}
		for _, e := range entries {
			c := storage.Child{Name: e.Name(), Kind: kindOf(e.Type())}
			if c.Kind == storage.Directory {
				c.Name += "/" // so that it sorts as the paths under it do
			} else if strings.HasPrefix(c.Name, tempPrefix) || strings.HasPrefix(c.Name, storage.PendingPrefix) {
				c.Kind = storage.Leftover
			}
			children = append(children, c)
		}
	}
	slices.SortFunc(children, func(a, b storage.Child) int { return strings.Compare(a.Name, b.Name) })
	for i := range children {
		children[i].Name = strings.TrimSuffix(children[i].Name, "/")
	}
	if err == io.EOF {
		err = nil
	}
	return children, storage.Cause(err)
}
