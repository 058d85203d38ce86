package fixity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/unicode/norm"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// lineKey stands for a line of a list.
type lineKey struct {
	name uint64 // the hash of the file's path from the folder
	sum  uint64 // the hash of the sum that it states
}

// line is what is kept of a line of a list or a journal, to verify a file.
type line struct {
	lineKey
	list       int32 // an index in folder.lists, or inJournal
	algorithms checksum.Set
}

const inJournal = -1

// hashName makes one name of those that differ only in how their accents are composed.
func hashName(name string) uint64 { return xxh3.HashString(norm.NFC.String(name)) }

var bagEscapes = strings.NewReplacer("%0A", "\n", "%0a", "\n", "%0D", "\r", "%0d", "\r", "%25", "%")

// namesOf returns the paths from the folder that a line of a list may stand for.
func (l *List) namesOf(parsed checksum.Line) []string {
	name := parsed.Name()
	if name == "" || name == "-" { // a.xml.md5sum or a.xml.md5.txt
		name = strings.TrimSuffix(l.base, ".txt")
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	if filepath.IsAbs(name) {
		name, _ = storage.Within(filepath.Join(storage.Resolve(filepath.Dir(name)), filepath.Base(name)), l.folder.dir)
	}
	names := []string{strings.TrimPrefix(path.Clean(name), l.folder.ownPrefix)}
	if strings.Contains(name, `\`) { // written on Windows
		names = append(names, path.Clean(strings.ReplaceAll(name, `\`, "/")))
	}
	if l.folder.isBag && strings.Contains(name, "%") {
		names = append(names, path.Clean(bagEscapes.Replace(name)))
	}
	return slices.Compact(names)
}

// load reads the folder's lists and journals, unless it has. It needs the folder's mutex.
func (x *Index) load(ctx context.Context, f *folder) error {
	if f.loaded {
		return nil
	}
	if f.isBag {
		f.encoding = f.declaredEncoding(ctx)
	}
	var lines []line
	for i, l := range f.lists {
		family, hasFamily := checksum.Family(l.base)
		rest := &foreignSeal{path: l.Path}
		err := readLines(ctx, f.store, l.Path, f.encoding, func(text string) {
			parsed, isLine := checksum.ParseLine(text)
			switch {
			case strings.HasPrefix(text, "-----BEGIN PGP SIGNED MESSAGE"):
				l.frozen = &Hold{Signed: true, Seal: l.Path, Reason: "holds its checksum, and is signed"}
			case l.isBagInfo():
			case isLine:
				for _, name := range l.namesOf(parsed) {
					lines = append(lines, line{lineKey{hashName(name), xxh3.Hash(parsed.Sum())}, int32(i), parsed.Algorithms(family, hasFamily)})
				}
				if parsed.Name() == "" || strings.ContainsAny(parsed.Name(), " \t") { // it may be for a.xml in a.md5, or have more columns
					rest.addLine(text)
				}
			default:
				rest.addLine(text)
			}
		})
		if errors.Is(err, fs.ErrPermission) && f.store.Traits().HasDirectories {
			rest.isUnreadable = hasFamily || strings.Contains(strings.ToLower(l.base), "checksum")
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("its checksum list %s: %w", l.Path, err)
		}
		if l.rest == nil && (rest.isUnreadable || rest.algorithms != 0) {
			l.rest, f.irregular = rest, append(f.irregular, l)
		}
	}
	err := f.readJournals(ctx, func(parsed checksum.Line) {
		lines = append(lines, line{lineKey: lineKey{hashName(parsed.Name()), xxh3.Hash(parsed.Sum())}, list: inJournal})
	})
	if err != nil {
		return err
	}
	slices.SortFunc(lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.list, b.list), cmp.Compare(a.sum, b.sum))
	})
	f.lines, f.loaded = slices.Compact(lines), true
	return nil
}

// listEntry is a line of a list, for one file.
type listEntry struct {
	line
	list       *List
	name       string // the file's path from the list's folder
	journalled []line // the newer sums of the file
}

// match returns the algorithm by which the line, or else a journal, states one of some sums.
func (e listEntry) match(sums checksum.Sums) (checksum.Algorithm, bool) {
	for a := range e.algorithms.All {
		sum := xxh3.Hash(sums[a])
		if sum == e.sum || slices.ContainsFunc(e.journalled, func(l line) bool { return l.sum == sum }) {
			return a, true
		}
	}
	return "", false
}

// entries returns the lines for a file under any of its names.
func (x *Index) entries(ctx context.Context, names ...link) (all []listEntry, err error) {
	for _, file := range names {
		for _, f := range x.above(file.path) {
			name, _ := storage.Within(file.path, f.dir)
			f.mu.Lock()
			err := x.load(ctx, f)
			all = append(all, f.entries(name)...)
			f.mu.Unlock()
			if err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func (f *folder) entries(name string) (all []listEntry) {
	hash := hashName(name)
	from, _ := slices.BinarySearchFunc(f.lines, hash, func(l line, hash uint64) int { return cmp.Compare(l.name, hash) })
	journalled := f.lines[from:from]
	for _, l := range f.lines[from:] {
		switch {
		case l.name != hash:
			return all
		case l.list == inJournal:
			journalled = journalled[:len(journalled)+1]
		case f.lists[l.list].base != name: // a list that names itself can never be true
			all = append(all, listEntry{l, f.lists[l.list], name, journalled})
		}
	}
	return all
}

func algorithmsOf(entries []listEntry) (s checksum.Set) {
	for _, e := range entries {
		s |= e.algorithms
	}
	return s
}

// falseList returns a list that has lines for a file, of which none is true. A list that is never updated may be out of date.
func falseList(entries []listEntry, sums checksum.Sums) *List {
	isTrue := map[*List]bool{}
	for _, e := range entries {
		_, matches := e.match(sums)
		isTrue[e.list] = isTrue[e.list] || matches || e.algorithms == 0 || e.list.frozen != nil
	}
	for _, e := range entries {
		if !isTrue[e.list] {
			return e.list
		}
	}
	return nil
}
