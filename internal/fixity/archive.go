package fixity

import (
	"bytes"
	"context"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/text/escape"
)

// Archive keeps the seals among an archive's members true. It is the [container.Tap] of each pass over the archive.
//
// A manifest may stand before its payload or after it, and most archives have none. So the first
// pass is a usual rewrite until it meets a seal. If it does, it only gathers the seals from there on.
// A second pass then finds the members' new sums, and a third writes the archive.
type Archive struct {
	ctx      context.Context
	file     *File
	pass     pass
	restores bool // a false line fails no member

	seals  memberStore
	links  map[string][]link // by their targets
	scopes map[string]*scope // by their directories, with slashes and one at the end
	index  *Index
	stream streamed

	holds   map[string]error         // by path: why a member stays as it is
	changes map[string][]replacement // by path, which a tar may repeat
	revised memberStore
}

type pass uint8

const (
	hoping    pass = iota // the archive seems to have no seal
	gathering             // it has, so this pass is void
	measuring
	writing
	streaming // the only pass, for an output that cannot be taken back
	ignoring  // the only pass, for an input that cannot be read again
)

// Archive returns the tap for the input, which may turn out to be an archive. Close it after use.
func (f *File) Archive(ctx context.Context, canRepeat, restores bool) *Archive {
	a := &Archive{ctx: ctx, file: f, restores: restores}
	switch x := f.index; {
	case x.traits.Final && canRepeat && codec.HasExt(f.in.Name, ".zip", ".meca"): // its seals are quickly found
		a.pass = gathering
	case x.traits.Final:
		a.pass = streaming
	case !canRepeat || !x.isActive():
		a.pass = ignoring
	}
	return a
}

// Opens reports whether a member is to be given to the job in this pass. An inner archive may hold seals.
func (a *Archive) Opens(member string) bool {
	return a.pass != gathering || container.IsArchiveName(member)
}

// IsTrial reports whether this pass, as far as is known, is not the last. It then needs no output.
func (a *Archive) IsTrial() bool { return a.pass == gathering || a.pass == measuring }

// Wants implements [container.Tap].
func (a *Archive) Wants(member string) bool {
	if a.pass == writing {
		_, isRevised := a.revised.members[pathOf(member)]
		return isRevised
	}
	kind := kindOf(path.Base(member))
	return a.pass != measuring && a.pass != ignoring && kind != noSeal && kind != otherXML && !strings.HasPrefix(path.Base(member), "._")
}

// Link implements [container.Tap].
func (a *Archive) Link(member, target string) {
	if a.pass <= gathering && container.IsInputName(target) {
		if a.links == nil {
			a.links = map[string][]link{}
		}
		a.links[pathOf(target)] = append(a.links[pathOf(target)], link{path: pathOf(member)})
	}
}

// Member implements [container.Tap].
func (a *Archive) Member(member string, data *codec.Cursor, edits codec.Sink, rewrite container.MemberFunc) (applied bool, err error) {
	switch a.pass {
	case ignoring:
		return rewrite(data, edits)
	case measuring:
		return false, a.measure(pathOf(member), data, rewrite)
	case writing:
		text, err := a.revised.Open(a.ctx, pathOf(member))
		if err != nil {
			return rewrite(data, edits)
		}
		if err := data.Drain(nil); err != nil || edits == nil {
			return false, err
		}
		return true, edit.Replace(edits, 0, data.Offset, text.Stream())
	}
	isSeal, data, err := sniff(member, data)
	if err != nil {
		return false, err
	}
	if a.pass == streaming {
		return a.passOn(member, isSeal, data, edits, rewrite)
	}
	if !isSeal {
		return rewrite(data, edits)
	}
	if a.pass = gathering; a.seals.members == nil {
		a.seals = memberStore{content: spool.Buffer{Limit: listMemory}, members: map[string][2]int64{}}
	}
	return false, a.seals.add(pathOf(member), data)
}

// sniff reports whether a member is a seal. It returns a cursor that gives all the member.
func sniff(member string, data *codec.Cursor) (isSeal bool, _ *codec.Cursor, err error) {
	base := path.Base(member)
	switch kind := kindOf(base); {
	case kind == noSeal, strings.HasPrefix(base, "._"):
		return false, data, nil
	case kind == otherXML:
		head, err := data.Head()
		return beginsAsSeal(base, head), data, err
	case kind == list, kind == other:
		head, err := io.ReadAll(io.LimitReader(data, sealHead))
		return beginsAsSeal(base, head), codec.NewCursor(io.MultiReader(bytes.NewReader(head), data)), err
	}
	return true, data, nil
}

// Next follows a pass, and reports whether another must come.
func (a *Archive) Next() (again bool, err error) {
	switch {
	case a.pass == gathering && a.seals.members == nil:
		a.pass = ignoring
	case a.pass == gathering:
		a.pass = measuring
		a.buildIndex()
	case a.pass == measuring:
		a.pass, err = writing, a.revise()
	default:
		return false, nil
	}
	return true, err
}

func (a *Archive) buildIndex() {
	c := a.file.index.Config
	c.Part, c.Omits = "", func(string) bool { return false }
	a.index, a.holds, a.changes = newIndex(c, destination.Traits{}), map[string]error{}, map[string][]replacement{}
	var names []string
	for name := range a.seals.members {
		names = append(names, filepath.ToSlash(name))
	}
	a.scopes = a.index.addFlat(a.ctx, &a.seals, names, filepath.Clean)
	for target, links := range a.links {
		for _, l := range links {
			a.index.links[target] = append(a.index.links[target], a.linkOf(l.path))
		}
	}
}

func (a *Archive) linkOf(name string) link {
	return link{name, nearest(a.scopes, filepath.ToSlash(name))}
}

// measure finds what becomes of a member, and notes its new sums or why it must stay.
func (a *Archive) measure(name string, data *codec.Cursor, rewrite container.MemberFunc) (err error) {
	x := a.index
	s := subject{store: &a.seals, names: x.namesOf(a.linkOf(name))}
	if s.entries, err = x.entries(a.ctx, s.names...); err != nil {
		return err
	}
	// A first search for holds finds no sums, and so learns which it would ask for.
	sums := new(pair).want(algorithmsOf(s.entries))
	s.sumsOf = func(wanted checksum.Set) (checksum.Sums, error) { sums.want(wanted); return nil, nil }
	if _, err := x.holdsOn(a.ctx, s); err != nil {
		return err
	}
	text := &hashedText{Splicer: edit.NewSplicer(&sums.written, io.TeeReader(data, &sums.read))}
	defer text.Close()
	cursor := codec.NewCursor(text)
	defer cursor.Close()
	// This pass does not write an inner archive, so its new sums are never known.
	isInner := container.IsArchiveName(name)
	if applied, err := rewrite(cursor, text); err != nil || !isInner && !(applied && text.isEdited) {
		return err
	}
	if err := text.Finish(); err != nil {
		return err
	}
	c := sums.change(true)
	s.sumsOf = func(checksum.Set) (checksum.Sums, error) { return c.Old, nil }
	holds, err := x.holdsOn(a.ctx, s)
	if isInner && len(s.entries) > 0 {
		holds = append(holds, &Hold{Seal: s.entries[0].list.Path, Reason: "holds the checksum of an archive inside the archive"})
		s.entries = nil
	}
	hold, forced := x.decide(holds)
	if hold != nil {
		a.holds[name] = a.named(hold)
	} else if l := falseList(s.entries, c.Old); l != nil && !a.restores {
		a.holds[name] = mismatch(a.named(&Hold{Seal: l.Path}).Seal)
	} else {
		if _, isSealed := a.holds[name].(*Hold); !isSealed {
			delete(a.holds, name) // the mismatch of an earlier member, which this one supersedes
		}
		if len(s.entries) > 0 {
			a.changes[name] = append(a.changes[name], x.replacementOf(s.entries, c, checksum.Rename{}))
		}
		for _, h := range forced {
			a.force(h)
		}
	}
	return err
}

// named returns a hold with its seal's name as users know it.
func (a *Archive) named(h *Hold) *Hold {
	return &Hold{h.Signed, escape.Where(a.file.in.Name, filepath.ToSlash(h.Seal[1:])), h.Reason}
}

func (a *Archive) force(h *Hold) {
	h = a.named(h)
	if !slices.ContainsFunc(a.file.forced, func(known *Hold) bool { return known.Seal == h.Seal }) && len(a.file.forced) < 100 {
		a.file.forced = append(a.file.forced, h)
	}
}

// hashedText is a member's bytes, and the sink of its edits.
type hashedText struct {
	*edit.Splicer
	isEdited bool
}

func (*hashedText) Expect() error { return nil }

func (t *hashedText) Edit(e edit.Edit) error {
	t.isEdited = true
	return t.Splicer.Edit(e)
}

// revise makes the new text of each list that changes.
func (a *Archive) revise() error {
	a.revised = memberStore{content: spool.Buffer{Limit: listMemory}, members: map[string][2]int64{}}
	for name, changes := range a.changes {
		for i := 0; i < len(changes) && a.holdOn(name) == nil; i++ {
			a.index.replaced(changes[i], storage.Stamp{})
		}
	}
	for _, f := range a.index.deepestFirst() {
		if err := a.index.load(a.ctx, f); err != nil {
			return err
		}
		for _, l := range f.inOrder() {
			if !l.mayChange() {
				continue
			}
			err := a.index.revise(a.ctx, l, target{}, func(r revision) error {
				if !r.differs {
					return nil
				}
				return a.revised.add(l.Path, r.text.Reader())
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// HoldOf returns why a member must stay as it is: a *[Hold], a mismatch, or nil.
func (a *Archive) HoldOf(member string) error {
	if a.pass != writing || len(a.holds) == 0 {
		return nil
	}
	return a.holdOn(pathOf(member))
}

// holdOn returns the hold on a member, or on the inner archive that it is in.
func (a *Archive) holdOn(name string) (hold error) {
	for ; name != "" && hold == nil; name = storage.Parent(name) {
		hold = a.holds[name]
	}
	return hold
}

// Close removes the temporary files.
func (a *Archive) Close() {
	a.seals.content.Close()
	a.revised.content.Close()
}
