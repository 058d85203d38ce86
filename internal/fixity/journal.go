package fixity

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// A journal has a line as coreutils writes them for each file that is about to
// be replaced, with the new sum. The 1 is the format's version. The part of a
// split job follows it.
const journalPrefix = storage.PendingPrefix + "lists-1"

// replacement is what the lists must say of a file, once it is replaced.
type replacement struct {
	entries []trueEntry
	sums    checksum.Sums
	differs bool
	rename  checksum.Rename
	growth  int64
}

// trueEntry is a line that the old file has matched.
type trueEntry struct {
	listEntry
	algorithm checksum.Algorithm
}

// replacementOf keeps the lines that were true and now have to change. A mirror notes
// the other true ones too, to tell them from those for files that the run has not seen.
func (x *Index) replacementOf(entries []listEntry, c change, rename checksum.Rename) replacement {
	r := replacement{sums: c.New, differs: c.Differs, rename: rename, growth: c.Growth}
	for _, e := range entries {
		if a, matches := e.match(c.Old); matches && (c.Differs || x.isMirror() || len(e.journalled) > 0) {
			r.entries = append(r.entries, trueEntry{e, a})
		} else if x.isMirror() && !c.Differs { // a false line stays as it is
			r.entries = append(r.entries, trueEntry{listEntry: e})
		}
	}
	return r
}

// update is the new content of a line.
type update struct {
	sum    string           // empty if it stays
	rename *checksum.Rename // nil if the name stays
	stamp  uint64           // in place, the hash of the new file's stamp, or 0
}

func hashStamp(s storage.Stamp) uint64 {
	return xxh3.HashString(fmt.Sprint(s.Size, s.Modified, s.Inode))
}

var nameEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)

// announce gives the journals the new sums of files that are about to be replaced in place.
func (x *Index) announce(replacements []replacement) error {
	texts := map[*folder][]byte{}
	for _, r := range replacements {
		for _, e := range r.entries {
			if f := e.list.folder; e.list.frozen == nil && !e.list.isReadOnly {
				// Each line starts anew, since a crash may have cut the one before.
				texts[f] = fmt.Appendf(texts[f], "\n\\%x *%s", r.sums[e.algorithm], nameEscapes.Replace(e.name))
			}
		}
	}
	for f, text := range texts {
		base := strings.TrimSuffix(journalPrefix+"-"+x.Part, "-")
		err := f.store.Append(storage.Under(f.dir, base), text)
		f.mu.Lock()
		if !slices.Contains(f.journals, base) {
			f.journals = append(f.journals, base)
		}
		f.mu.Unlock()
		if err != nil {
			return err
		}
	}
	return nil
}

// replaced notes a file that has got its new content, for the end of the run. Its stamp is zero if it is not known.
func (x *Index) replaced(r replacement, stamp storage.Stamp) {
	var u update
	if r.rename.Old != r.rename.New {
		u.rename = new(r.rename) // a copy, so that the rest of r is not kept
	}
	if x.traits.InPlace && stamp != (storage.Stamp{}) {
		u.stamp = hashStamp(stamp)
	}
	grown := map[[2]string]bool{} // by a bag and a path in it
	for _, e := range r.entries {
		l, f := e.list, e.list.folder
		if u.sum = ""; r.differs || !x.isMirror() {
			u.sum = string(r.sums[e.algorithm])
		}
		f.mu.Lock()
		if key := [2]string{f.dir, e.name}; f.isBag && strings.HasPrefix(e.name, checksum.BagPayload) && !grown[key] {
			f.growth, grown[key] = f.growth+r.growth, true
		}
		switch {
		case l.frozen != nil || l.isReadOnly: // the change was forced
		case x.Part == "":
			l.set(e.lineKey, u)
		case u.sum != "" || u.rename != nil:
			x.warnOnce(l, "it no longer matches the rewritten files, as the parts of a split job share it; a run without --shard updates it")
		}
		f.mu.Unlock()
	}
}

func (l *List) set(key lineKey, u update) {
	if l.updates == nil {
		l.updates = map[lineKey]update{}
	}
	l.updates[key] = u
}

func (f *folder) readJournals(ctx context.Context, visit func(checksum.Line)) error {
	for _, base := range f.journals {
		err := readLines(ctx, f.store, storage.Under(f.dir, base), nil, func(text string) {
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

// adopt settles what the journals announce. A run may have died before it replaced a file, and
// another program may have replaced it since. So unless it is as this run has left it, its content decides.
func (x *Index) adopt(ctx context.Context, f *folder) error {
	if err := x.load(ctx, f); err != nil {
		return err
	}
	var failure error
	var last string // a list that repeats a name repeats its lines in the journal too
	err := f.readJournals(ctx, func(announced checksum.Line) {
		name, sum := storage.Under(f.dir, announced.Name()), string(announced.Sum())
		if name+sum == last || failure != nil {
			return
		}
		last = name + sum
		info, _ := f.store.Stat(ctx, name)
		waiting := slices.DeleteFunc(f.entries(announced.Name()), func(e listEntry) bool {
			return e.list.frozen != nil || e.algorithms&checksum.OfSize(len(sum)) == 0 || e.list.updates[e.lineKey].stamp == hashStamp(info.Stamp)
		})
		if len(waiting) == 0 {
			return
		}
		var sums checksum.Sums
		sums, failure = sumsOf(ctx, f.store, name, algorithmsOf(waiting))
		for _, e := range waiting {
			has := func(sum string) bool {
				return slices.ContainsFunc(slices.Collect(e.algorithms.All), func(a checksum.Algorithm) bool { return string(sums[a]) == sum })
			}
			if known, found := e.list.updates[e.lineKey]; found && has(known.sum) {
				continue
			}
			delete(e.list.updates, e.lineKey)
			if has(sum) {
				e.list.set(e.lineKey, update{sum: sum, stamp: hashStamp(info.Stamp)})
			}
		}
	})
	return errors.Join(err, failure)
}
