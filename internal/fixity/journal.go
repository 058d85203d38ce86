package fixity

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"syscall"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// A journal has a line as coreutils writes them for each file that is about to
// be replaced, with the new sum. The 1 is the format's version. The part of a
// split job follows it.
const journalPrefix = storage.PendingPrefix + "lists-1"

// Replacement is what the lists must say of a file, once it is replaced.
type Replacement struct {
	entries []listEntry // those that the old file has matched
	sums    checksum.Sums
	rename  checksum.Rename
	growth  int64
}

// update is the new content of a line.
type update struct {
	sum    string
	rename *checksum.Rename // nil if the name stays
}

func lineKey(name string, a checksum.Algorithm) uint64 {
	return xxh3.HashStringSeed(name, xxh3.HashString(string(a)))
}

var nameEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)

// announce gives the journals the new sums of files that are about to be replaced in place.
func (x *Index) announce(replacements []Replacement) error {
	texts := map[*folder][]byte{}
	for _, r := range replacements {
		for _, v := range r.entries {
			if f := v.list.folder; !v.frozen && v.algorithm != checksum.Other {
				// Each line starts anew, since a crash may have cut the one before.
				texts[f] = fmt.Appendf(texts[f], "\n\\%x *%s", r.sums[v.algorithm], nameEscapes.Replace(v.name))
			}
		}
	}
	for f, text := range texts {
		if err := x.appendToJournal(f, text); err != nil {
			return err
		}
	}
	return nil
}

func (x *Index) appendToJournal(f *folder, text []byte) error {
	base := journalPrefix
	if x.part != "" {
		base += "-" + x.part
	}
	err := f.store.Append(storage.Under(f.dir, base), text)
	f.mu.Lock()
	defer f.mu.Unlock()
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		for _, l := range f.lists {
			l.frozen = "redate may not write in its directory"
		}
		return nil
	}
	if !slices.Contains(f.journals, base) {
		f.journals = append(f.journals, base)
	}
	return err
}

// replaced notes a file that has got its new content, for the end of the run.
func (x *Index) replaced(r Replacement) {
	var grown *folder
	for _, v := range r.entries {
		f := v.list.folder
		f.mu.Lock()
		if f != grown && strings.HasPrefix(v.name, checksum.BagPayload) {
			f.growth, grown = f.growth+r.growth, f
		}
		x.noteUpdate(v, r)
		f.mu.Unlock()
	}
}

func (x *Index) noteUpdate(v listEntry, r Replacement) {
	switch l := v.list; {
	case l.frozen != "":
		x.warnOnce(l, "it no longer matches the rewritten files: "+l.frozen)
	case v.algorithm == checksum.Other:
		x.warnOnce(l, "it no longer matches the rewritten files: redate does not know its kind of checksum")
	case x.part != "":
		x.warnOnce(l, "it no longer matches the rewritten files, as the parts of a split job share it; a run without --shard updates it")
	default:
		u := update{sum: string(r.sums[v.algorithm])}
		if r.rename.Old != r.rename.New {
			u.rename = new(r.rename) // a copy, so that the rest of r is not kept
		}
		l.set(lineKey(v.name, v.algorithm), u)
	}
}

func (l *List) set(key uint64, u update) {
	if l.updates == nil {
		l.updates = map[uint64]update{}
	}
	l.updates[key] = u
}

func (f *folder) readJournals(ctx context.Context, visit func(checksum.Line)) error {
	for _, base := range f.journals {
		err := f.readLines(ctx, base, func(text string) {
			if parsed, isLine := checksum.ParseLine(text); isLine {
				visit(parsed)
			}
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("the journal %s: %w", storage.Under(f.dir, base), err)
		}
	}
	return nil
}

// adopt takes over what other runs have announced. A run may have died before
// it replaced a file, so the file's own content decides.
func (x *Index) adopt(ctx context.Context, f *folder) error {
	if err := x.load(ctx, f); err != nil {
		return err
	}
	var failure error
	err := f.readJournals(ctx, func(announced checksum.Line) {
		name, key := announced.Name(), lineKey(announced.Name(), announced.Algorithm)
		waiting := slices.DeleteFunc(f.entries(name), func(v listEntry) bool {
			_, known := v.list.updates[key]
			return known || v.frozen || v.algorithm != announced.Algorithm
		})
		if len(waiting) == 0 || failure != nil {
			return
		}
		var sum []byte
		sum, failure = sumOf(ctx, f.store, storage.Under(f.dir, name), announced.Algorithm)
		for _, v := range waiting {
			if string(sum) == string(announced.Sum()) {
				v.list.set(key, update{sum: string(sum)})
			}
		}
	})
	return errors.Join(err, failure)
}

// sumOf returns nil for a file that is gone.
func sumOf(ctx context.Context, store storage.Store, name string, a checksum.Algorithm) ([]byte, error) {
	if info, err := store.Stat(ctx, name); errors.Is(err, fs.ErrNotExist) || err == nil && info.Kind != storage.File {
		return nil, nil
	}
	object, err := store.Open(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	defer object.Close()
	var h checksum.Hasher
	h.Want(a)
	if _, err := io.Copy(&h, object.Stream()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return h.Sums()[a], nil
}
