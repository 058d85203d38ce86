package verify

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"strings"
	"syscall"

	"golang.org/x/text/encoding"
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

// tree is a Tree during a run. It is a [shelf] whose names are paths from its top.
type tree struct {
	Tree
	ctx  context.Context
	disk *paths.Disk
	top  string // resolved

	// BEFORE has this. An absolute path that leads into AFTER was about the file that BEFORE now has a copy of.
	afterTop string

	// AFTER has these.
	source    *tree
	isOmitted func(rel string) bool
}

func (t *tree) name(rel string) string {
	name, err := t.Store.Join(t.Root, rel)
	if err != nil {
		return t.Root + "/" + rel // a list may stand above the tree
	}
	return name
}

// kindOf tells a file from a link. It reports false for anything else.
func (t *tree) kindOf(rel string) (kind storage.Kind, found bool, err error) {
	if info, err := t.Store.Lstat(t.name(rel)); err == nil {
		return info.Kind, info.Kind == storage.File || info.Kind == storage.Link, nil
	}
	found, err = t.Store.IsFile(t.ctx, t.name(rel))
	if errors.Is(err, syscall.ENOTDIR) {
		err = nil
	}
	return storage.File, found, err
}

func (t *tree) lines(seal string) lineTest {
	dir, _ := paths.Climb(t.top, seal)
	place := paths.Place{Dir: storage.Parent(storage.Under(dir, strings.ReplaceAll(seal, "../", ""))), Files: t}
	if t.Store.Traits().HasDirectories {
		place.Files = t.disk
	}
	fileOf := place.Lines(path.Base(seal))
	return func(line checksum.Line) (isThere, isTrue bool, err error) {
		file, algorithms, found := fileOf(line)
		rel, isInside := storage.Within(file, t.top)
		if !isInside && t.afterTop != "" {
			rel, isInside = storage.Within(file, t.afterTop)
		}
		if !found || !isInside && !strings.HasPrefix(seal, "../") {
			return false, false, nil
		} else if isInside {
			file = t.name(rel)
		}
		for _, form := range []string{file, norm.NFC.String(file), norm.NFD.String(file)} {
			if isFile, _ := t.Store.IsFile(t.ctx, form); isFile { // a list may name anything
				isTrue, err = t.hasSum(form, algorithms&checksum.Common, line.Sum())
				if !isTrue && err == nil {
					isTrue, err = t.hasSum(form, algorithms&^checksum.Common, line.Sum())
				}
				return true, isTrue, err
			}
		}
		return false, false, nil
	}
}

func (t *tree) hasSum(name string, algorithms checksum.Set, sum []byte) (bool, error) {
	if algorithms == 0 {
		return false, nil
	}
	object, err := t.Store.Open(t.ctx, name)
	if err != nil {
		return false, err
	}
	defer object.Close()
	sums, err := sumsOf(&counted{src: object.Stream(), ctx: t.ctx}, algorithms)
	return sums.Match(algorithms, sum) != "", err
}

// Find implements [paths.Files] where there are no directories.
func (t *tree) Find(dir, name string) (string, bool) {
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

func (t *tree) bagEncoding(bag string) (encoding.Encoding, error) {
	object, err := t.Store.Open(t.ctx, t.name(path.Join(bag, checksum.BagDeclaration)))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer object.Close()
	return checksum.BagEncoding(object.Stream())
}

// payloadBytes also counts the files that the run was told not to copy, since the bag still lists them.
func (t *tree) payloadBytes(bag string) (int64, error) {
	dir := path.Join(bag, checksum.BagPayload)
	own, err := t.bytesIn(dir, func(string) bool { return true })
	if err != nil || t.source == nil {
		return own, err
	}
	omitted, err := t.source.bytesIn(dir, func(rel string) bool {
		if !t.isOmitted(rel) {
			return false
		}
		_, found, _ := t.kindOf(rel) // if it cannot be told, the walk has failed
		return !found
	})
	return own + omitted, err
}

func (t *tree) bytesIn(dir string, counts func(rel string) bool) (total int64, err error) {
	for entry, err := range t.Store.Walk(t.ctx, t.name(dir)) {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return 0, err
		}
		if counts(path.Join(dir, entry.Rel)) {
			total += t.size(entry)
		}
	}
	return total, nil
}

// size is zero for what is no file, and for a link that leads to none.
func (t *tree) size(entry storage.Entry) int64 {
	if entry.Info != nil {
		return entry.Info.Stamp.Size
	}
	if info, err := t.Store.Stat(t.ctx, entry.Name); err == nil && info.Kind == storage.File {
		return info.Stamp.Size
	}
	return 0
}
