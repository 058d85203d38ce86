package fixity

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/text"
)

// line is what is kept of a line of a list or a journal, to verify a file.
type line struct {
	name      uint64 // the hash of the file's path from the folder
	sum       uint64 // the hash of the sum that it states
	list      int32  // an index in folder.lists, or inJournal
	algorithm uint8  // an index in algorithms
}

const inJournal = -1

var algorithms = []checksum.Algorithm{checksum.MD5, checksum.SHA1, checksum.SHA224, checksum.SHA256, checksum.SHA384, checksum.SHA512, checksum.Other}

// maxLine is far above a sum with the longest path. A longer line comes in pieces.
const maxLine = 64 << 10

// eachLine gives visit the lines of a file, as UTF-8, and returns the file's encoding.
func eachLine(src io.Reader, visit func(text string) error) (encoding.Encoding, error) {
	r := bufio.NewReaderSize(src, maxLine)
	head, err := r.Peek(2)
	if err != nil && err != io.EOF {
		return nil, err
	}
	enc := text.EncodingOf(head)
	if enc != encoding.Nop {
		r = bufio.NewReaderSize(enc.NewDecoder().Reader(r), maxLine)
	}
	for {
		text, readErr := r.ReadSlice('\n')
		if readErr != nil && readErr != io.EOF && readErr != bufio.ErrBufferFull {
			return nil, readErr
		}
		if err := visit(string(text)); err != nil || readErr == io.EOF {
			return enc, err
		}
	}
}

func (f *folder) readLines(ctx context.Context, base string, visit func(text string)) error {
	object, err := f.store.Open(ctx, storage.Under(f.dir, base))
	if err != nil {
		return err
	}
	defer object.Close()
	_, err = eachLine(object.Stream(), func(text string) error {
		visit(text)
		return ctx.Err()
	})
	return err
}

var bagEscapes = strings.NewReplacer("%0A", "\n", "%0a", "\n", "%0D", "\r", "%0d", "\r", "%25", "%")

// namesOf returns the paths from the folder that a line of a list may stand for.
func (l *List) namesOf(parsed checksum.Line) []string {
	name := parsed.Name()
	if name == "" || name == "-" {
		name, _ = checksum.Shard(l.base)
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
	var lines []line
	add := func(name string, parsed checksum.Line, list int) {
		algorithm := slices.Index(algorithms, parsed.Algorithm)
		lines = append(lines, line{xxh3.HashString(name), xxh3.Hash(parsed.Sum()), int32(list), uint8(algorithm)})
	}
	for i, l := range f.lists {
		err := f.readLines(ctx, l.base, func(text string) {
			if strings.HasPrefix(text, "-----BEGIN PGP SIGNED MESSAGE") {
				l.frozen = "it is signed, so redate does not update it"
			}
			if parsed, isLine := checksum.ParseLine(text); isLine && !l.isBagInfo() {
				for _, name := range l.namesOf(parsed) {
					add(name, parsed, i)
				}
			}
		})
		if errors.Is(err, fs.ErrPermission) && f.store.Traits().HasDirectories {
			x.warnOnce(l, "it cannot be read, so the files that it lists are neither verified nor updated in it")
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("its checksum list %s: %w", l.Path, err)
		}
	}
	err := f.readJournals(ctx, func(parsed checksum.Line) { add(parsed.Name(), parsed, inJournal) })
	if err != nil {
		return err
	}
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.name, b.name) })
	f.lines, f.loaded = lines, true
	return nil
}

// listEntry is a line of a list, for one file.
type listEntry struct {
	list      *List
	name      string // the file's path from the list's folder
	algorithm checksum.Algorithm
	accepted  []uint64 // hashes of the sums that the list and the journals state
	frozen    bool     // the list is never updated, so it may be out of date
}

func (v listEntry) accepts(sums checksum.Sums) bool {
	return v.algorithm == checksum.Other || slices.Contains(v.accepted, xxh3.Hash(sums[v.algorithm]))
}

// isBehind reports that a journal has a newer sum for the file.
func (v listEntry) isBehind() bool { return len(v.accepted) > 1 }

// entries returns the lines for a file, given by a path whose directory is resolved.
func (x *Index) entries(ctx context.Context, file string) (all []listEntry, err error) {
	for _, f := range x.above(file) {
		name, _ := storage.Within(file, f.dir)
		f.mu.Lock()
		err := x.load(ctx, f)
		all = append(all, f.entries(name)...)
		f.mu.Unlock()
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (f *folder) entries(name string) (all []listEntry) {
	hash := xxh3.HashString(name)
	from, _ := slices.BinarySearchFunc(f.lines, hash, func(l line, hash uint64) int { return cmp.Compare(l.name, hash) })
	to := from
	for to < len(f.lines) && f.lines[to].name == hash {
		to++
	}
	for _, stated := range f.lines[from:to] {
		// A list that names itself can never be true.
		if stated.list == inJournal || f.lists[stated.list].base == name {
			continue
		}
		l := f.lists[stated.list]
		v := listEntry{l, name, algorithms[stated.algorithm], []uint64{stated.sum}, l.frozen != ""}
		for _, other := range f.lines[from:to] {
			if other.list == inJournal && other.algorithm == stated.algorithm {
				v.accepted = append(v.accepted, other.sum)
			}
		}
		all = append(all, v)
	}
	return all
}
