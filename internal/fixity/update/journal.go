package update

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// A journal has a line as coreutils writes them for each file that is about to
// be replaced, with the new sum. A comment before it has the hash of the sum that it
// replaces, so that a false line for the same file stays. Without that comment it is
// for all of the file's lines. The 1 is the format's version. The part of a split job follows it.
const journalPrefix = storage.PendingPrefix + "lists-1"

// Replacement is what the lists must say of a file, once it is replaced. The zero value changes nothing.
type Replacement struct {
	checksum.Change
	lines  []settledLine
	rename checksum.Rename
}

// settledLine is a line whose file the run has seen.
type settledLine struct {
	Entry
	algorithm checksum.Algorithm // by which it was true; empty for a line that stays as it is
}

// Replacement keeps the lines that were true and now have to change. A mirror notes
// the others too, to tell them from those for files that the run has not seen.
func (x *Index) Replacement(entries Entries, c checksum.Change, rename checksum.Rename) Replacement {
	r := Replacement{Change: c, rename: rename}
	for _, e := range entries {
		if a := e.match(c.Old); !e.staysInCopy && (x.Mode == Mirror || a != "" && (c.Differs || len(e.journalled) > 0)) {
			r.lines = append(r.lines, settledLine{e, a})
		}
	}
	return r
}

// IsEmpty reports whether no list needs a new sum for the file.
func (r Replacement) IsEmpty() bool { return len(r.lines) == 0 }

// Updates gives the path of each list whose line changes, with that line's algorithm.
func (r Replacement) Updates(yield func(string, checksum.Algorithm) bool) {
	for _, l := range r.lines {
		if l.algorithm != "" && !l.isFixed() && !yield(l.list.Path, l.algorithm) {
			return
		}
	}
}

// newLine is the new content of a line.
type newLine struct {
	sum    string           // empty if it stays
	rename *checksum.Rename // nil if the name stays
	stamp  uint64           // in place, the hash of the new file's stamp, or 0
}

func hashStamp(s storage.Stamp) uint64 {
	return xxh3.HashString(fmt.Sprint(s.Size, s.Modified, s.Inode))
}

var nameEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)

// Announce gives the journals the new sums of files that are about to be replaced in place.
func (x *Index) Announce(replacements ...Replacement) error {
	texts := map[*Dir][]byte{}
	for _, r := range replacements {
		for _, l := range r.lines {
			if name, _ := l.name(); x.Mode == InPlace && !l.isFixed() && !l.list.isReadOnly {
				// Each line starts anew, since a crash may have cut the one before.
				texts[l.list.dir] = fmt.Appendf(texts[l.list.dir], "\n#%x\n\\%x *%s", l.sum, r.New[l.algorithm], nameEscapes.Replace(name))
			}
		}
	}
	for d, text := range texts {
		base := strings.TrimSuffix(journalPrefix+"-"+x.Part, "-")
		err := d.store.Append(storage.Under(d.path, base), text)
		d.mu.Lock()
		if !slices.Contains(d.journals, base) {
			d.journals = append(d.journals, base)
		}
		d.mu.Unlock()
		if err != nil {
			return err
		}
	}
	return nil
}

// Replaced notes a file that has got its new content, for the end of the run. Its stamp is zero if it is not known.
func (x *Index) Replaced(r Replacement, stamp storage.Stamp) {
	grown := map[[2]string]bool{} // by a bag and a path in it
	for _, settled := range r.lines {
		var now newLine
		if x.Mode == InPlace && stamp != (storage.Stamp{}) {
			now.stamp = hashStamp(stamp)
		}
		if r.Differs || x.Mode != Mirror {
			now.sum = string(r.New[settled.algorithm])
		}
		if r.rename.Old != r.rename.New && settled.algorithm != "" {
			now.rename = new(r.rename) // a copy, so that the rest of r is not kept
		}
		l, d := settled.list, settled.list.dir
		name, _ := settled.name()
		d.mu.Lock()
		if key := [2]string{d.path, name}; d.isBag && strings.HasPrefix(name, checksum.BagPayload) && !grown[key] {
			d.growth, grown[key] = d.growth+r.Growth, true
		}
		switch {
		case settled.isFixed() || l.isReadOnly: // the file stays, or the change was forced
		case x.Part == "":
			l.set(settled.lineKey, now)
		case (now.sum != "" || now.rename != nil) && !l.warned:
			l.warned = true
			x.Notify(storage.Notice{Kind: storage.Stale, Name: l.Path,
				Reason: "it no longer matches the rewritten files, as the parts of a split job share it; a run without --shard updates it"})
		}
		d.mu.Unlock()
	}
}

func (l *List) set(key lineKey, now newLine) {
	if l.updates == nil {
		l.updates = map[lineKey]newLine{}
	}
	l.updates[key] = now
}

// readJournals gives visit each file that the journals name, with its announced sum and the hash of the one that this replaces, or 0.
func (d *Dir) readJournals(ctx context.Context, visit func(file string, sum []byte, replaces uint64)) error {
	for _, base := range d.journals {
		var replaces uint64
		_, err := readLines(ctx, d.store, storage.Under(d.path, base), nil, func(text string) {
			if parsed, isLine := checksum.ParseLine(text); isLine {
				visit(storage.Under(d.path, parsed.Name()), parsed.Sum(), replaces)
			}
			if replaces = 0; text[0] == '#' {
				replaces, _ = strconv.ParseUint(strings.TrimSpace(text[1:]), 16, 64)
			}
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("the journal %s: %w", storage.Under(d.path, base), err)
		}
	}
	return nil
}

func (d *Dir) loadJournals(ctx context.Context) error {
	var lines []line
	err := d.readJournals(ctx, func(file string, sum []byte, replaces uint64) {
		lines = append(lines, line{lineKey: lineKey{paths.Key(file) ^ replaces, xxh3.Hash(sum)}})
	})
	d.journalled = sortLines(lines)
	return err
}

// adopt settles what the journals announce. A run may have died before it replaced a file, and
// another program may have replaced it since. So unless it is as this run has left it, its content decides.
func (x *Index) adopt(ctx context.Context, d *Dir) error {
	if err := x.loadLists(ctx, d); err != nil {
		return err
	}
	var failure error
	err := d.readJournals(ctx, func(file string, announced []byte, replaces uint64) {
		if failure != nil {
			return
		}
		info, _ := d.store.Stat(ctx, file)
		waiting := slices.DeleteFunc(d.entries(file), func(e Entry) bool {
			return e.list.frozen != nil || replaces != 0 && replaces != e.sum || e.algorithms&checksum.OfSize(len(announced)) == 0 || e.list.updates[e.lineKey].stamp == hashStamp(info.Stamp)
		})
		if len(waiting) == 0 {
			return
		}
		var sums checksum.Sums
		sums, failure = sumsOf(ctx, d.store, file, waiting.Algorithms())
		for _, e := range waiting {
			if known, found := e.list.updates[e.lineKey]; found && sums.Match(e.algorithms, []byte(known.sum)) != "" {
				continue
			}
			delete(e.list.updates, e.lineKey)
			if sums.Match(e.algorithms, announced) != "" {
				e.list.set(e.lineKey, newLine{sum: string(announced), stamp: hashStamp(info.Stamp)})
			}
		}
	})
	return errors.Join(err, failure)
}
