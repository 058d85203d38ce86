package fixity

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// Hold is a seal that a change would break, and that redate cannot update. The file then stays as it is.
type Hold struct {
	Signed bool
	Seal   string // its path
	Reason string // what it has to do with the file
}

func (h *Hold) Error() string { return h.Seal + " " + h.Reason }

// subject is a file whose seals are sought.
type subject struct {
	store   storage.Store
	names   []link
	entries []listEntry
	// sumsOf returns the sums of its present bytes, by at least these algorithms.
	sumsOf func(checksum.Set) (checksum.Sums, error)
}

// onDisk returns a subject that is read when its sums are needed.
func (x *Index) onDisk(ctx context.Context, store storage.Store, own link) (s subject, err error) {
	s = subject{store: store, names: x.namesOf(own)}
	s.entries, err = x.entries(ctx, s.names...)
	var known checksum.Set
	var sums checksum.Sums
	s.sumsOf = func(wanted checksum.Set) (_ checksum.Sums, err error) {
		if wanted&^known != 0 {
			sums, err = sumsOf(ctx, store, own.path, known|wanted)
			known |= wanted
		}
		return sums, err
	}
	return s, err
}

// isTrue tries the common algorithms first, since they are the quickest too.
func (s subject) isTrue(algorithms checksum.Set, states func(checksum.Sums) bool) (bool, error) {
	for _, wanted := range []checksum.Set{algorithms & checksum.Common, algorithms} {
		if sums, err := s.sumsOf(wanted); err != nil || states(sums) {
			return err == nil, err
		}
	}
	return false, nil
}

// holdsOn returns every seal on a file that redate cannot update.
func (x *Index) holdsOn(ctx context.Context, s subject) (holds []*Hold, err error) {
	foreign := func(seal *foreignSeal, file string) {
		if err != nil || !seal.names(file) {
			return
		}
		var isTrue bool
		if isTrue, err = s.isTrue(seal.algorithms, seal.holds); isTrue {
			holds = append(holds, &Hold{Seal: seal.path, Reason: "holds its checksum in a form that redate does not update"})
		}
	}
	for _, name := range s.names {
		for around := name.scope; around != nil && err == nil; around = around.outer {
			var seals []*foreignSeal
			seals, err = around.foreignSeals(ctx, name.path)
			for _, seal := range seals {
				foreign(seal, name.path)
			}
		}
		holds = append(holds, marksOn(name)...)
		for _, l := range x.listsAbove(name.path) {
			if l.rest.isUnreadable {
				holds = append(holds, &Hold{Seal: l.Path, Reason: "may hold its checksum, and cannot be read"})
			} else if !slices.ContainsFunc(s.entries, func(e listEntry) bool { return e.list == l }) {
				foreign(l.rest, name.path)
			}
		}
	}
	for _, e := range s.entries {
		onList := x.holdsOnList(ctx, e.list, s.names[0].path)
		if e.algorithms == 0 {
			holds = append(holds, &Hold{Seal: e.list.Path, Reason: "holds its checksum by an algorithm that redate does not know"})
		} else if len(onList) > 0 && err == nil {
			var isTrue bool
			if isTrue, err = s.isTrue(e.algorithms, func(sums checksum.Sums) bool { _, ok := e.match(sums); return ok }); isTrue {
				holds = append(holds, onList...)
			}
		}
	}
	return holds, err
}

// marksOn returns the signatures and the index beside a file.
func marksOn(file link) (holds []*Hold) {
	if file.scope == nil || len(file.scope.marks) == 0 {
		return nil
	}
	plain, _ := codec.SplitName(file.path) // a signature may be of the text under the compression
	for _, signed := range slices.Compact([]string{file.path, plain}) {
		for _, suffix := range signatureSuffixes {
			if file.scope.has(signed + suffix) {
				holds = append(holds, &Hold{Signed: true, Seal: signed + suffix, Reason: "signs " + baseName(signed)})
			}
		}
	}
	if file.scope.has(file.path + indexSuffix) {
		holds = append(holds, &Hold{Seal: file.path + indexSuffix, Reason: "is an index of its bytes"})
	}
	return holds
}

// listsAbove returns the lists around a file that have more than plain lines. It follows entries.
func (x *Index) listsAbove(file string) (lists []*List) {
	for _, f := range x.above(file) {
		f.mu.Lock()
		lists = append(lists, f.irregular...)
		f.mu.Unlock()
	}
	return lists
}

// holdsOnList returns why a list cannot take a file's new sum: the seals on it and on the lists that name it, at any remove.
func (x *Index) holdsOnList(ctx context.Context, first *List, file string) (holds []*Hold) {
	for lists, i := []*List{first}, 0; i < len(lists); i++ {
		l := lists[i]
		l.findOnce.Do(func() { x.examine(ctx, l) })
		holds = append(holds, l.holds...)
		// Where the file cannot be replaced either, as on a disc, check tells what a copy would get.
		if store := l.folder.store; l.isReadOnly && store.IsWritable(storage.Parent(file)) {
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
	f := l.folder
	s, err := x.onDisk(ctx, f.store, link{l.Path, f.scope})
	for _, e := range s.entries {
		l.changesWith = append(l.changesWith, e.list)
	}
	if i := slices.IndexFunc(f.lists, (*List).isBagInfo); i >= 0 {
		l.changesWith = append(l.changesWith, f.lists[i])
	}
	s.entries = nil
	if err == nil {
		l.holds, err = x.holdsOn(ctx, s)
	}
	if err != nil {
		l.holds = append(l.holds, &Hold{Seal: l.Path, Reason: "holds its checksum, and the seals on that cannot be read: " + err.Error()})
	}
	if l.frozen != nil {
		l.holds = append(l.holds, l.frozen)
	}
	l.isReadOnly = !x.isMirror() && f.store.Traits().CanReplace && !f.store.IsWritable(storage.Parent(storage.Resolve(l.Path)))
}

// decide returns the first hold that the run does not force, or else those that it does.
func (x *Index) decide(holds []*Hold) (hold *Hold, forced []*Hold) {
	for _, h := range holds {
		if h.Signed && !x.Force.Signed || !h.Signed && !x.Force.Sealed {
			return h, nil
		}
	}
	return nil, holds
}

// broke tells of the seals that a forced change has made false, each once.
func (x *Index) broke(holds []*Hold) {
	for _, h := range holds {
		if _, isKnown := x.broken.LoadOrStore(h.Seal, true); !isKnown {
			x.stale(h.Seal, "it no longer matches the rewritten files, because of --force")
		}
	}
}

// hasSeekTable reports a zstd file in the seekable format, which ends in a mark.
func hasSeekTable(name string, object storage.Object) bool {
	const mark = "\xb1\xea\x92\x8f"
	if _, named := codec.SplitName(name); named != codec.Zstd || object.Info().Stamp.Size < int64(len(mark)) {
		return false
	}
	var tail [len(mark)]byte
	_, _ = object.ReadAt(tail[:], object.Info().Stamp.Size-int64(len(mark)))
	return string(tail[:]) == mark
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
