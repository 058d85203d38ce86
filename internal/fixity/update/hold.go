package update

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// Hold is a seal that a change would break, and that redate cannot update. The file then stays as it is.
type Hold struct {
	Signed bool
	Seal   string // its path
	Reason string // what it has to do with the file
}

// Holds is all the seals that keep one file as it is, each once. As an error it names the first.
type Holds []*Hold

func (h Holds) Error() string { return h[0].Seal + " " + h[0].Reason }

const inOtherForm = "holds its checksum in a form that redate does not update"

// Subject is a file whose seals are sought.
type Subject struct {
	Names   []Name // its own comes first
	Entries Entries
	IsNew   bool // no earlier run need have seen it
	// Sums returns those of its present bytes, by at least these algorithms.
	Sums func(checksum.Set) (checksum.Sums, error)
}

// Subject returns a file in a store, which is read only if its sums are needed and the cache lacks them.
func (x *Index) Subject(ctx context.Context, store storage.Store, own Name) (s Subject, err error) {
	s.Names = x.namesOf(own)
	s.Entries, err = x.Entries(ctx, s.Names...)
	var sums checksum.Sums
	s.Sums = func(wanted checksum.Set) (_ checksum.Sums, err error) {
		if wanted&^sums.Algorithms() != 0 {
			sums, err = x.cachedSums(ctx, store, own.Path, wanted|sums.Algorithms())
		}
		return sums, err
	}
	return s, err
}

func (x *Index) cachedSums(ctx context.Context, store storage.Store, name string, wanted checksum.Set) (sums checksum.Sums, err error) {
	if x.Cache == nil {
		return sumsOf(ctx, store, name, wanted)
	}
	info, _ := store.Stat(ctx, name) // sumsOf meets the same error
	if data, found := x.Cache.Get("sums\x00"+name, info.Stamp); found && json.Unmarshal(data, &sums) == nil && wanted&^sums.Algorithms() == 0 {
		return sums, nil
	}
	if sums, err = sumsOf(ctx, store, name, wanted|sums.Algorithms()); err == nil {
		data, _ := json.Marshal(sums) // it has only text and bytes
		x.Cache.Put("sums\x00"+name, info.Stamp, data)
	}
	return sums, err
}

// sumsOf returns nil for a file that is gone.
func sumsOf(ctx context.Context, store storage.Store, name string, algorithms checksum.Set) (checksum.Sums, error) {
	if isFile, err := store.IsFile(ctx, name); !isFile {
		return nil, err
	}
	object, err := store.Open(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	defer object.Close()
	var h checksum.Hasher
	h.Want(algorithms)
	if _, err := io.Copy(&h, object.Stream()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return h.Sums(), nil
}

// isTrue tries the common algorithms first, since they are the quickest too.
func (s Subject) isTrue(algorithms checksum.Set, states func(checksum.Sums) bool) (bool, error) {
	for _, wanted := range []checksum.Set{algorithms & checksum.Common, algorithms} {
		if sums, err := s.Sums(wanted); err != nil || states(sums) {
			return err == nil, err
		}
	}
	return false, nil
}

func (s Subject) matches(e Entry) (bool, error) {
	return s.isTrue(e.algorithms, func(sums checksum.Sums) bool { return e.match(sums) != "" })
}

// LikelyAlgorithms leaves out the rare and slow ones where a look at the file shows that its lines have the common ones.
func (s Subject) LikelyAlgorithms() checksum.Set {
	all := s.Entries.Algorithms()
	isRare := func(e Entry) bool {
		sums, _ := s.Sums(all & checksum.Common)
		return e.match(sums) == ""
	}
	if all&^checksum.Common == 0 || all&checksum.Common == 0 || slices.ContainsFunc(s.Entries, isRare) {
		return all
	}
	return all & checksum.Common
}

// IsCoveredBy reports whether the sums that an earlier run has kept settle all of the file's lines.
func (s Subject) IsCoveredBy(old checksum.Sums) bool {
	return s.Entries.FalseList(old) == "" && !slices.ContainsFunc(s.Entries, func(e Entry) bool {
		if e.match(old) != "" || e.algorithms&^old.Algorithms() == 0 {
			return false
		}
		isTrue, err := s.matches(e)
		return isTrue || err != nil
	})
}

// Holds returns every seal on a file that redate cannot update.
func (x *Index) Holds(ctx context.Context, s Subject) (holds Holds, err error) {
	for _, name := range s.Names {
		for d := range name.Dir.around {
			seals, unreadable, err := x.sealsNaming(ctx, d, name.Path, s.IsNew)
			for i := 0; i < len(seals) && err == nil; i++ {
				seal, isTrue := seals[i], false
				if !slices.ContainsFunc(s.Entries, func(e Entry) bool { return e.list == seal.list }) {
					isTrue, err = s.isTrue(seal.Algorithms, func(sums checksum.Sums) bool { return seal.States(name.Path, sums) })
				}
				if isTrue {
					holds = append(holds, &Hold{Seal: seal.path, Reason: inOtherForm})
				}
			}
			if err != nil {
				return nil, err
			}
			for _, l := range unreadable {
				holds = append(holds, &Hold{Seal: l.Path, Reason: "may hold its checksum, and cannot be read"})
			}
		}
		holds = append(holds, marksOn(name)...)
	}
	for _, e := range s.Entries {
		onLine := x.holdsOnLine(ctx, e)
		if e.algorithms == 0 {
			holds = append(holds, &Hold{Seal: e.list.Path, Reason: "holds its checksum by an algorithm that redate does not know"})
		} else if len(onLine) == 0 {
			continue
		} else if isTrue, err := s.matches(e); err != nil {
			return nil, err
		} else if isTrue {
			holds = append(holds, onLine...)
		}
	}
	return holds, nil
}

// marksOn returns the signatures and the index beside a file.
func marksOn(file Name) (holds Holds) {
	if file.Dir == nil || len(file.Dir.marks) == 0 || file.Dir.path != storage.Parent(file.Path) {
		return nil
	}
	has := func(path string) bool {
		_, found := slices.BinarySearch(file.Dir.marks, paths.Base(path))
		return found
	}
	plain, _ := codec.SplitName(file.Path) // a signature may be of the text under the compression
	stem := plain
	if file.Dir.named[paths.Base(file.Path)] != nil { // or be checksums.sig for checksums.txt, unless there is a file named checksums
		short := strings.TrimSuffix(plain, filepath.Ext(plain))
		if _, isTaken := file.Dir.files.Find(file.Dir.path, paths.Base(short)); !isTaken {
			stem = short
		}
	}
	for _, signed := range slices.Compact([]string{file.Path, plain, stem}) {
		for _, suffix := range find.SignatureSuffixes {
			if has(signed+suffix) && signed+suffix != file.Path {
				holds = append(holds, &Hold{Signed: true, Seal: signed + suffix, Reason: "signs " + paths.Base(max(signed, plain))}) // a stem stands for plain
			}
		}
	}
	if has(file.Path + find.IndexSuffix) {
		holds = append(holds, &Hold{Seal: file.Path + find.IndexSuffix, Reason: "is an index of its bytes"})
	}
	return holds
}

// holdsOnLine returns why a line cannot take a new sum: the seals on its list and on the lists that name that, at any remove.
func (x *Index) holdsOnLine(ctx context.Context, e Entry) (holds Holds) {
	if _, isInside := e.name(); !isInside {
		return Holds{{Seal: e.list.Path, Reason: "holds its checksum, and redate updates only a list that stands beside a file or above it"}}
	}
	for lists, i := []*List{e.list}, 0; i < len(lists); i++ {
		l := lists[i]
		l.examined.Do(func() { x.examine(ctx, l) })
		holds = append(holds, l.holds...)
		// Where the file cannot be replaced either, as on a disc, check tells what a copy would get.
		if l.isReadOnly && l.dir.store.IsWritable(storage.Parent(e.file)) {
			holds = append(holds, &Hold{Seal: l.Path, Reason: "holds its checksum, and redate may not write in its directory"})
		}
		for _, next := range l.changesWith {
			if !slices.Contains(lists, next) {
				lists = append(lists, next)
			}
		}
	}
	return holds
}

// examine finds the seals on a list itself.
func (x *Index) examine(ctx context.Context, l *List) {
	d := l.dir
	s, err := x.Subject(ctx, d.store, Name{l.Path, d})
	s.Entries = slices.DeleteFunc(s.Entries, func(e Entry) bool {
		_, isInside := e.name()
		if isInside {
			l.changesWith = append(l.changesWith, e.list)
		}
		return isInside
	})
	if info := cmp.Or(d.named[checksum.BagInfo], d.named[checksum.OldBagInfo]); info != nil {
		l.changesWith = append(l.changesWith, info)
	}
	if err == nil {
		l.holds, err = x.Holds(ctx, s)
	}
	if err != nil {
		l.holds = append(l.holds, &Hold{Seal: l.Path, Reason: "holds its checksum, and the seals on that cannot be read: " + err.Error()})
	}
	if l.frozen != nil {
		l.holds = append(l.holds, l.frozen)
	}
	l.isReadOnly = x.Mode != Mirror && d.store.Traits().CanReplace && !d.store.IsWritable(storage.Parent(storage.Resolve(l.Path)))
}

// Decide returns the holds that the run does not force. If there are none, it returns those that it does.
func (f Force) Decide(all Holds) (kept, forced Holds) {
	for i, h := range all {
		switch {
		case slices.ContainsFunc(all[:i], func(earlier *Hold) bool { return earlier.Seal == h.Seal && earlier.Signed == h.Signed }):
		case h.Signed && f.Signed || !h.Signed && f.Sealed:
			forced = append(forced, h)
		default:
			kept = append(kept, h)
		}
	}
	if kept != nil {
		return kept, nil
	}
	return nil, forced
}
