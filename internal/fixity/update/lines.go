package update

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// signedText begins a checksum file that holds its own signature.
const signedText = "-----BEGIN PGP SIGNED MESSAGE"

// lineKey stands for a line of a list.
type lineKey struct {
	file uint64 // its [paths.Key]
	sum  uint64 // the hash of the sum that the line states
}

// line is what is kept of a line of a list or a journal, to verify a file.
type line struct {
	lineKey
	list        int32 // an index in Dir.lists
	algorithms  checksum.Set
	staysInCopy bool
}

func sortLines(lines []line) []line {
	slices.SortFunc(lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.list, b.list), cmp.Compare(a.sum, b.sum))
	})
	return slices.Compact(lines)
}

// linesFor returns those for a file among sorted lines.
func linesFor(lines []line, file uint64) []line {
	from, _ := slices.BinarySearchFunc(lines, file, func(l line, file uint64) int { return cmp.Compare(l.file, file) })
	to := from
	for to < len(lines) && lines[to].file == file {
		to++
	}
	return lines[from:to]
}

// readLines returns the stamp of the file that it has read.
func readLines(ctx context.Context, store storage.Store, name string, declared encoding.Encoding, visit func(text string)) (storage.Stamp, error) {
	object, err := store.Open(ctx, name)
	if err != nil {
		return storage.Stamp{}, err
	}
	defer object.Close()
	_, err = checksum.EachLine(object.Stream(), declared, func(text string) error {
		visit(text)
		return ctx.Err()
	})
	return object.Info().Stamp, err
}

// loadLists reads a directory's lists and journals, unless it has. It needs the directory's mutex.
func (x *Index) loadLists(ctx context.Context, d *Dir) error {
	if d.isLoaded || len(d.lists) == 0 {
		return nil
	}
	if d.isBag {
		d.encoding = d.declaredEncoding(ctx)
	}
	d.lines, d.unreadable = nil, nil
	d.seals = slices.DeleteFunc(d.seals, func(s *otherSeal) bool { return s.list != nil })
	for i, l := range d.lists {
		_, hasFamily := checksum.Family(l.base)
		switch err := x.loadList(ctx, l, int32(i)); {
		case errors.Is(err, fs.ErrPermission) && d.store.Traits().HasDirectories:
			if l.hasLines = true; hasFamily || strings.Contains(strings.ToLower(l.base), "checksum") {
				d.unreadable = append(d.unreadable, l)
			}
		case err != nil && !errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("its checksum list %s: %w", l.Path, err)
		}
	}
	d.lines = sortLines(d.lines)
	d.indexMentions()
	err := d.loadJournals(ctx)
	d.isLoaded = err == nil
	return err
}

func (x *Index) loadList(ctx context.Context, l *List, index int32) (err error) {
	d := l.dir
	if seal, isKnown := x.recallClaims(ctx, d, l.base); isKnown {
		d.addSeal(seal)
		return nil
	}
	fileOf, rest := d.place().Lines(l.base), find.NewReader(d.place(), l.base)
	l.stamp, err = readLines(ctx, d.store, l.Path, d.encoding, func(text string) {
		if strings.HasPrefix(text, signedText) {
			l.frozen = &Hold{Signed: true, Seal: l.Path, Reason: "holds its checksum, and is signed"}
		}
		parsed, isLine := checksum.ParseLine(text)
		if l.isBagInfo() {
			return
		} else if !isLine {
			rest.Add(text)
			return
		}
		file, algorithms, found := fileOf(parsed)
		d.lines, l.hasLines = append(d.lines, line{lineKey{paths.Key(file), xxh3.Hash(parsed.Sum())}, index, algorithms, x.staysInCopy(l, parsed)}), true
		// What passes for a name may be more columns, or a label. And a.md5 may have a bare sum for a.xml.
		name := parsed.Name()
		if isPlain := !strings.ContainsAny(name, " \t,;:|=*\"'"); !found && (name == "" || name == "-") || !isPlain && !(found && strings.HasSuffix(file, name)) {
			rest.Add(text)
		}
	})
	if err != nil {
		return err
	}
	seal := &otherSeal{path: l.Path, list: l, Claims: rest.Claims()}
	if d.addSeal(seal); !l.hasLines && !l.isBagInfo() {
		x.keepClaims(seal, l.stamp)
	}
	return nil
}

// Entry is a line of a list, for one file.
type Entry struct {
	line
	list       *List
	file       string // its full path
	journalled []line // the newer sums of the file
}

// Entries is the lines for one file.
type Entries []Entry

// match returns the algorithm by which the line, or else a journal, states one of some sums. It returns "" if neither does.
func (e Entry) match(sums checksum.Sums) checksum.Algorithm {
	for a := range e.algorithms.All {
		sum := xxh3.Hash(sums[a])
		if sum == e.sum || slices.ContainsFunc(e.journalled, func(l line) bool { return l.sum == sum }) {
			return a
		}
	}
	return ""
}

// name returns the file's path from the list's directory, or false for a file beside an annex.
func (e Entry) name() (string, bool) { return storage.Within(e.file, e.list.dir.path) }

// isFixed reports a line that redate never changes.
func (e Entry) isFixed() bool {
	_, isInside := e.name()
	return !isInside || e.list.frozen != nil
}

// Entries returns the lines for a file under any of some names.
func (x *Index) Entries(ctx context.Context, names ...Name) (all Entries, err error) {
	for _, name := range names {
		for d := range name.Dir.around {
			if len(d.lists) == 0 {
				continue
			}
			d.mu.Lock()
			err := x.loadLists(ctx, d)
			all = append(all, d.entries(name.Path)...)
			d.mu.Unlock()
			if err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func (d *Dir) entries(file string) (all Entries) {
	key := paths.Key(file)
	for _, l := range linesFor(d.lines, key) {
		if list := d.lists[l.list]; list.Path != file { // a list that names itself can never be true
			all = append(all, Entry{l, list, file, slices.Concat(linesFor(d.journalled, key), linesFor(d.journalled, key^l.sum))})
		}
	}
	return all
}

// Algorithms returns all that the lines may be of.
func (entries Entries) Algorithms() (s checksum.Set) {
	for _, e := range entries {
		s |= e.algorithms
	}
	return s
}

// LinkTo reports whether one of the lists is a link to a file.
func (entries Entries) LinkTo(file string) bool {
	return slices.ContainsFunc(entries, func(e Entry) bool { return e.list.Path != file && storage.Resolve(e.list.Path) == file })
}

// FalseList returns the path of a list that a file fails, or "". It must match each manifest of its bag, and at
// least one of the other lists that name it. A list that is never updated may be out of date, and fails no file.
func (entries Entries) FalseList(sums checksum.Sums) (path string) {
	isTrue, hasTrueList := map[*List]bool{}, false
	inBag := func(l *List) bool { return l.dir.isBag && checksum.IsBagManifest(l.base) }
	for _, e := range entries {
		if e.algorithms == 0 || e.match(sums) != "" {
			isTrue[e.list], hasTrueList = true, hasTrueList || !inBag(e.list)
		}
	}
	for _, e := range entries {
		if !isTrue[e.list] && !e.isFixed() && (inBag(e.list) || !hasTrueList) {
			return e.list.Path
		}
	}
	return ""
}

// Mismatch is the error for a file that its checksum file belies.
func Mismatch(name string) error {
	return fmt.Errorf("checksum mismatch: it does not match %s, so it is left alone; fetch both again", name)
}
