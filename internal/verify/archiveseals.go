package verify

import (
	"bufio"
	"cmp"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

// archiveSeals puts aside the checksum files of an archive, and checks them once all its members are known.
type archiveSeals struct {
	*comparison
	before, after archiveShelf
	texts         spool.Buffer
	waiting       []waitingSeal
}

// waitingSeal has its two texts one after the other in the spool.
type waitingSeal struct {
	name, member     string
	from, middle, to int64
}

// archiveShelf keeps a few numbers for each member. It reads the archive again for each algorithm that a line needs.
type archiveShelf struct {
	members  archive
	*listing // which both forms share
	payloads map[string]int64
	hashed   checksum.Set
	sums     []uint64 // as sumKey gives them, sorted
}

type listing struct {
	files     paths.Listed
	links     map[uint64]uint64 // by their keys, those of their targets
	encodings map[string]encoding.Encoding
}

func newArchiveSeals(c *comparison, before, after archive) *archiveSeals {
	l := &listing{links: map[uint64]uint64{}, encodings: map[string]encoding.Encoding{}}
	shelf := func(a archive) archiveShelf {
		return archiveShelf{members: a, listing: l, payloads: map[string]int64{}}
	}
	return &archiveSeals{comparison: c, before: shelf(before), after: shelf(after), texts: spool.Buffer{Limit: 1 << 20}}
}

func (s *archiveSeals) close() { s.texts.Close() }

func rooted(member string) string { return filepath.FromSlash(path.Clean("/" + member)) }

func (m *member) isFile() bool { return m.name != "" && !strings.HasSuffix(m.name, "/") }

func (s *archiveSeals) note(was, now *member) {
	if !now.isFile() {
		return
	}
	key, name := paths.Key(rooted(now.name)), path.Clean("/"+now.name)
	if s.after.files = append(s.after.files, key); now.link != "" {
		s.after.links[key] = paths.Key(rooted(now.link))
	}
	for dir := path.Dir(name); dir != "/"; dir = path.Dir(dir) {
		if path.Base(dir)+"/" == checksum.BagPayload {
			s.before.payloads[path.Dir(dir)] += was.size
			s.after.payloads[path.Dir(dir)] += now.size
		}
	}
}

// take implements [sealTaker].
func (s *archiveSeals) take(p pair, before, after *content) error {
	w := waitingSeal{name: path.Clean("/" + p.name), member: p.member, from: s.texts.Len()}
	_, beforeErr := before.WriteTo(&s.texts)
	w.middle = s.texts.Len()
	_, err := after.WriteTo(&s.texts)
	w.to = s.texts.Len()
	if s.waiting = append(s.waiting, w); path.Base(w.name) == checksum.BagDeclaration && err == nil {
		s.after.encodings[path.Dir(w.name)], err = checksum.BagEncoding(io.NewSectionReader(&s.texts, w.middle, w.to-w.middle))
	}
	return cmp.Or(beforeErr, err)
}

func (s *archiveSeals) check() (err error) {
	slices.Sort(s.after.files)
	before, after := bufio.NewReader(nil), bufio.NewReader(nil)
	for i := 0; i < len(s.waiting) && err == nil; i++ {
		w := s.waiting[i]
		before.Reset(io.NewSectionReader(&s.texts, w.from, w.middle-w.from))
		after.Reset(io.NewSectionReader(&s.texts, w.middle, w.to-w.middle))
		err = s.compareSeal(sealPair{w.member, w.name, w.name, before, after, &s.before, &s.after, false})
	}
	return err
}

func (a *archiveShelf) payloadBytes(bag string) (int64, error) { return a.payloads[bag], nil }
func (a *archiveShelf) bagEncoding(bag string) (encoding.Encoding, error) {
	return a.encodings[bag], nil
}

func (a *archiveShelf) lines(seal string) lineTest {
	fileOf := paths.Place{Dir: storage.Parent(rooted(seal)), Files: a.files}.Lines(path.Base(seal))
	return func(line checksum.Line) (isThere, isTrue bool, err error) {
		const mostLinks = 8 // a chain of links may be a loop
		file, algorithms, isThere := fileOf(line)
		key := paths.Key(file)
		for range mostLinks {
			key = cmp.Or(a.links[key], key)
		}
		for _, wanted := range []checksum.Set{algorithms & checksum.Common, algorithms} { // the common ones are the quickest too
			if isThere && !isTrue && err == nil {
				err = a.hash(wanted &^ a.hashed)
				for algorithm := range wanted.All {
					_, found := slices.BinarySearch(a.sums, sumKey(key, algorithm, line.Sum()))
					isTrue = isTrue || found
				}
			}
		}
		return isThere, isTrue, err
	}
}

func sumKey(file uint64, a checksum.Algorithm, sum []byte) uint64 {
	return xxh3.HashSeed(sum, xxh3.HashStringSeed(string(a), file))
}

func (a *archiveShelf) hash(algorithms checksum.Set) error {
	if algorithms == 0 {
		return nil
	}
	a.hashed |= algorithms
	defer func() { slices.Sort(a.sums) }()
	for m, err := range a.members {
		var sums checksum.Sums
		if err == nil && m.isFile() && m.link == "" {
			sums, err = sumsOf(m.src, algorithms)
		}
		if err != nil {
			return err
		}
		for algorithm, sum := range sums {
			a.sums = append(a.sums, sumKey(paths.Key(rooted(m.name)), algorithm, sum))
		}
	}
	return nil
}
