package archive

import (
	"cmp"
	"encoding/gob"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/text/escape"
)

func (a *archive) buildIndex() error {
	a.index, a.holds = update.New(update.Config{ListsSidecars: true}, update.Inspect), map[string]error{}
	a.changes.Limit, a.encoder = 1<<20, gob.NewEncoder(&a.changes)
	files, err := a.members.listed()
	for link, target := range a.members.listLinks {
		if place, found := a.members.seals.places[target]; found {
			a.members.seals.places[link] = place
		}
	}
	a.index.AddFlat(a.ctx, &a.members.seals, slices.Collect(maps.Keys(a.members.seals.places)), files)
	for _, link := range a.members.links {
		a.index.AddLink(a.nameOf(link[0]), link[1])
	}
	return err
}

func (a *archive) nameOf(path string) update.Name {
	return update.Name{Path: path, Dir: a.index.Nearest(path)}
}

// measure finds what becomes of a member, and notes its new sums or why it must stay.
func (a *archive) measure(name string, data *codec.Cursor, rewrite container.MemberFunc) error {
	x := a.index
	s, err := x.Subject(a.ctx, &a.members.seals, a.nameOf(name))
	if err != nil {
		return err
	}
	// A first search for holds finds no sums, and so learns which it would ask for.
	sums := new(checksum.Pair).Want(s.Entries.Algorithms())
	s.Sums = func(wanted checksum.Set) (checksum.Sums, error) { sums.Want(wanted); return nil, nil }
	if _, err := x.Holds(a.ctx, s); err != nil {
		return err
	}
	splicer := edit.NewSplicer(&sums.New, io.TeeReader(data, &sums.Old))
	defer splicer.Close()
	cursor, edits := codec.NewCursor(splicer), &watchedSink{Sink: splicerSink{splicer}}
	defer cursor.Close()
	// This pass does not write an inner archive, so its new sums are never known.
	isInner := container.IsArchiveName(name)
	if applied, err := rewrite(cursor, edits); err != nil || !isInner && !(applied && edits.isEdited) {
		return err
	}
	if err := splicer.Finish(); err != nil {
		return err
	}
	c := sums.Change(true)
	s.Sums = func(checksum.Set) (checksum.Sums, error) { return c.Old, nil }
	holds, err := x.Holds(a.ctx, s)
	replacement := x.Replacement(s.Entries, c, checksum.Rename{})
	if isInner {
		for list := range replacement.Updates {
			holds = append(holds, &update.Hold{Seal: list, Reason: "holds the checksum of an archive inside the archive"})
		}
		replacement = update.Replacement{}
	}
	kept, forced := a.Force.Decide(a.named(holds))
	if kept != nil {
		a.holds[name] = kept
	} else if list := s.Entries.FalseList(c.Old); list != "" && !a.Restores {
		a.holds[name] = update.Mismatch(a.where(list))
	} else {
		if _, isSealed := a.holds[name].(update.Holds); !isSealed {
			delete(a.holds, name) // the mismatch of an earlier member, which this one supersedes
		}
		if !replacement.IsEmpty() {
			err = cmp.Or(err, a.encoder.Encode(changedMember{name, c}))
		}
		a.force(forced)
	}
	return err
}

// changedMember has new sums for some list. A tar may repeat its path.
type changedMember struct {
	Path   string
	Change checksum.Change
}

// splicerSink is a splicer as the sink of a member's edits.
type splicerSink struct{ *edit.Splicer }

func (splicerSink) Expect() error { return nil }

// where returns a member's name as users know it.
func (a *archive) where(path string) string { return escape.Where(a.Name, filepath.ToSlash(path[1:])) }

func (a *archive) named(holds update.Holds) (named update.Holds) {
	for _, h := range holds {
		named = append(named, &update.Hold{Signed: h.Signed, Seal: a.where(h.Seal), Reason: h.Reason})
	}
	return named
}

func (a *archive) force(holds update.Holds) {
	for _, h := range holds {
		if a.result.Forced == nil {
			a.result.Forced = map[string]int64{}
		}
		a.result.Forced[h.Seal]++
	}
}

// revise makes the new text of each list that changes.
func (a *archive) revise() error {
	for changes := gob.NewDecoder(a.changes.Reader()); ; {
		var m changedMember
		if err := changes.Decode(&m); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		s, err := a.index.Subject(a.ctx, &a.members.seals, a.nameOf(m.Path))
		if err != nil {
			return err
		} else if a.holdOn(m.Path) == nil {
			a.index.Replaced(a.index.Replacement(s.Entries, m.Change, checksum.Rename{}), storage.Stamp{})
		}
	}
	return a.index.ReviseAll(a.ctx, func(path string, text io.Reader) error {
		a.result.Replaced++
		return a.revised.add(cmp.Or(a.members.listLinks[path], path), text)
	})
}

// holdOn returns why a member, or the inner archive that it is in, must stay as it is: [update.Holds], a mismatch, or nil.
func (a *archive) holdOn(name string) (hold error) {
	for ; name != "" && hold == nil; name = storage.Parent(name) {
		hold = a.holds[name]
	}
	return hold
}
