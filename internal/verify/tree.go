package verify

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// Tree is BEFORE or AFTER: a directory, a prefix or a single file.
type Tree struct {
	Store storage.Store
	Root  string
}

// tree is a Tree during a run.
type tree struct {
	Tree
	ctx       context.Context
	disk      *paths.Disk
	otherRoot string // an absolute path in a list may lead there
}

func (t tree) name(rel string) string {
	name, err := t.Store.Join(t.Root, rel)
	if err != nil {
		return t.Root + "/" + rel // opening it gives the error
	}
	return name
}

// has reports whether a file or a link has a path.
func (t tree) has(rel string) (bool, error) {
	if _, err := t.Store.ReadLink(t.name(rel)); err == nil {
		return true, nil
	}
	return t.Store.IsFile(t.ctx, t.name(rel))
}

func (t tree) lines(seal string) lineRule {
	top := strings.TrimSuffix(storage.Resolve(t.Root), "/")
	place := paths.Place{Dir: storage.Parent(storage.Under(top, seal)), Files: t}
	if t.Store.Traits().HasDirectories {
		place.Files = t.disk
	}
	return ruleOn(place, seal, top, storage.Resolve(t.otherRoot))
}

// Find implements [paths.Files] where there are no directories.
func (t tree) Find(dir, name string) (string, bool) {
	if !storage.IsS3URL(name) {
		name = storage.Under(paths.Climb(dir, name))
	}
	_, isInside := storage.Within(name, t.Root)
	if !isInside || strings.HasSuffix(name, "/.") {
		return "", false
	}
	isFile, _ := t.Store.IsFile(t.ctx, name)
	return name, isFile
}

func (t tree) sums(wanted map[string]checksum.Set) (map[string]checksum.Sums, error) {
	sums := map[string]checksum.Sums{}
	for rel, algorithms := range wanted {
		for _, form := range []string{rel, norm.NFD.String(rel)} {
			if isFile, _ := t.Store.IsFile(t.ctx, t.name(form)); !isFile || !filepath.IsLocal(rel) { // a list may name anything
				continue
			}
			object, err := t.Store.Open(t.ctx, t.name(form))
			if err != nil {
				return nil, err
			}
			sums[rel], err = sumsOf(object.Stream(), algorithms)
			if object.Close(); err != nil {
				return nil, err
			}
			break
		}
	}
	return sums, nil
}

func (t tree) bytesUnder(dir string) (total int64, err error) {
	for entry, err := range t.Store.Walk(t.ctx, t.name(path.Clean(dir))) {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return 0, err
		}
		total += t.size(entry)
	}
	return total, nil
}

// size is zero for what is no file, and for a link that leads to none.
func (t tree) size(entry storage.Entry) int64 {
	if entry.Info != nil {
		return entry.Info.Stamp.Size
	}
	if info, err := t.Store.Stat(t.ctx, entry.Name); err == nil && info.Kind == storage.File {
		return info.Stamp.Size
	}
	return 0
}
