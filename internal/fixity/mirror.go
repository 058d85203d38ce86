package fixity

import (
	"context"
	"errors"
	"path"
	"path/filepath"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Copy is a list that a mirror holds back until the last of its files is done.
type Copy struct {
	Input destination.Input
	Name  string // of its output

	Info   storage.Info   // of the input
	Output storage.Output // sealed; nil if the mirror has that text already
	Err    error
}

// HoldBack keeps a list for [Finder.Finish], with the name of its output.
func (f *Finder) HoldBack(list *List, in destination.Input, output string) {
	if f.held == nil {
		f.held = map[*List]Copy{}
	}
	f.held[list] = Copy{Input: in, Name: output}
}

// Copied notes a file that a mirror has as it is, so that its lines stay as they are.
func (x *Index) Copied(ctx context.Context, in destination.Input) {
	entries, _ := x.entries(ctx, x.namesOf(link{path: in.Path})...) // the list's own copy meets the same error
	var r replacement
	for _, e := range entries {
		r.entries = append(r.entries, trueEntry{listEntry: e})
	}
	x.replaced(r, storage.Stamp{})
}

// Finish comes after the last input. It replaces the lists that stand in place, and gives those of a
// mirror to submit. With skipsEqual, an output that has the right text already is left.
func (f *Finder) Finish(ctx context.Context, skipsEqual bool, submit func(Copy)) (err error) {
	if f.traits.InPlace {
		return f.finishInPlace(ctx)
	}
	if f.own != nil {
		err = f.own.finishInPlace(ctx)
	}
	for _, folder := range f.deepestFirst() {
		if len(folder.lists) > 1 || folder.isBag {
			_ = f.load(ctx, folder) // revise meets the same error
		}
		for _, l := range folder.inOrder() {
			if c, isHeld := f.held[l]; isHeld && ctx.Err() == nil {
				f.copyList(ctx, l, c, skipsEqual, submit)
			}
		}
		folder.lines, folder.loaded = nil, false
	}
	return err
}

func (x *Index) copyList(ctx context.Context, l *List, c Copy, skipsEqual bool, submit func(Copy)) {
	var to target
	if x.Part == "" {
		to = target{store: x.traits.Store, dir: storage.Parent(c.Name)}
		to.unseen = x.earlierSums(ctx, l, c.Name)
	} else {
		l.folder.growth = 0
	}
	isLinked := false
	c.Err = x.revise(ctx, l, to, func(r revision) (err error) {
		if isLinked = c.Input.Kind == storage.Link && !r.differs; isLinked {
			return x.Dest.CopyLink(ctx, c.Name, c.Input)
		}
		c.Info = r.original.Info()
		hasher := xxh3.New()
		_, err = r.text.WriteTo(hasher)
		if err == nil && !(skipsEqual && storage.DigestOf(ctx, x.traits.Store, c.Name) == hasher.Sum128().Bytes()) {
			c.Output, err = x.write(ctx, c.Name, storage.Model{Original: r.original, IsCopy: !r.differs}, r.text)
		}
		return err
	})
	if _, isIgnored := errors.AsType[destination.Ignored](c.Err); !isLinked || c.Err != nil && !isIgnored {
		submit(c)
	}
}

// earlierSums returns [target.unseen] for a list's copy. A file that this run has not seen may have its output from
// an earlier one. Its line then takes the sum from the list's earlier copy, or else from that output.
func (x *Index) earlierSums(ctx context.Context, l *List, output string) func(string, checksum.Line) update {
	store := x.traits.Store
	family, hasFamily := checksum.Family(l.base)
	keyOf := func(name string, parsed checksum.Line) lineKey {
		return lineKey{hashName(name), uint64(parsed.Algorithms(family, hasFamily))}
	}
	earlier := sync.OnceValue(func() map[lineKey]string {
		sums := map[lineKey]string{}
		_ = readLines(ctx, store, output, l.folder.encoding, func(text string) { // mostly there is none
			if parsed, isLine := checksum.ParseLine(text); isLine {
				sums[keyOf(l.namesOf(parsed)[0], parsed)] = string(parsed.Sum())
			}
		})
		return sums
	})
	return func(name string, parsed checksum.Line) (u update) {
		shard, _ := checksum.Shard(name)
		if !container.IsInputName(shard) && !IsSealName(name) || !filepath.IsLocal(name) {
			return u // it is only ever copied
		}
		renamed := container.OutputName(shard, x.traits.Codec) + name[len(shard):]
		if IsSealName(shard) {
			renamed = name
		}
		if u.sum = earlier()[keyOf(renamed, parsed)]; u.sum == "" {
			algorithms := parsed.Algorithms(family, hasFamily)
			sums, _ := sumsOf(ctx, store, storage.Under(storage.Parent(output), renamed), algorithms)
			for a := range algorithms.All { // the first is the likeliest
				u.sum = string(sums[a])
				break
			}
		}
		if u.sum != "" && renamed != name {
			u.rename = &checksum.Rename{Old: path.Base(name), New: path.Base(renamed)}
		}
		return u
	}
}
