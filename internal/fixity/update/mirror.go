package update

import (
	"context"
	"errors"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Copy is a list that a mirror holds back until the last of its files is done.
type Copy struct {
	Input destination.Input
	Name  string // of its output

	Info    storage.Info   // of the input
	Output  storage.Output // complete; nil if the mirror has that text already
	Differs bool           // it has new sums
	Err     error
}

// FinishMirror comes after the last input, and gives the copies of lists to submit. With a
// cache, an output that has the right text already is left.
func (x *Index) FinishMirror(ctx context.Context, copies map[*List]Copy, submit func(Copy)) {
	for _, d := range x.deepestFirst() {
		for _, l := range d.inOrder() {
			if c, isCopied := copies[l]; isCopied && ctx.Err() == nil {
				x.copyList(ctx, l, c, submit)
			}
		}
		d.lines = nil
	}
}

func (x *Index) copyList(ctx context.Context, l *List, c Copy, submit func(Copy)) {
	var to target
	if x.Part == "" {
		to = target{store: x.output(), dir: storage.Parent(c.Name)}
		to.unseen = x.earlierSums(ctx, l, c.Name)
	} else {
		l.dir.growth = 0
	}
	isLinked := false
	c.Err = x.revise(ctx, l, to, func(r revision) (err error) {
		if isLinked = c.Input.Kind == storage.Link && !r.differs; isLinked {
			return x.Dest.CopyLink(ctx, c.Name, c.Input)
		}
		c.Info, c.Differs = r.original.Info(), r.differs
		hasher := xxh3.New()
		_, err = r.text.WriteTo(hasher)
		if err == nil && !(x.Cache != nil && storage.DigestOf(ctx, x.output(), c.Name) == hasher.Sum128().Bytes()) {
			c.Output, err = x.write(ctx, c.Name, storage.Model{Original: r.original, IsCopy: !r.differs}, r.text)
		}
		return err
	})
	if _, isIgnored := errors.AsType[destination.Ignored](c.Err); !isLinked || c.Err != nil && !isIgnored {
		submit(c)
	}
}

// staysInCopy reports a line with an absolute path, which leads to the input from a mirror too. A sidecar is for its shard all the same.
func (x *Index) staysInCopy(l *List, line checksum.Line) bool {
	if x.Mode != Mirror {
		return false
	}
	name, _ := paths.Local(line.Name())
	isAbsolute := storage.IsS3URL(name) || filepath.IsAbs(name) && l.dir.store.Traits().HasDirectories && x.output().Traits().HasDirectories
	if shard, _ := checksum.Shard(l.base); !isAbsolute || shard == path.Base(name) {
		return false
	}
	_, found := l.dir.place().Leads(name)
	return found
}

// earlierSums returns [target.unseen] for a list's copy. A file that this run has not seen may have its output from
// an earlier one. Its line then takes the sum from the list's earlier copy, or else from that output.
func (x *Index) earlierSums(ctx context.Context, l *List, output string) func(string, checksum.Line, checksum.Set) newLine {
	store := x.output()
	type key struct {
		name       uint64 // as it is written
		algorithms checksum.Set
	}
	earlier := sync.OnceValue(func() map[key]string {
		sums := map[key]string{}
		family, hasFamily := checksum.Family(l.base)
		_, _ = readLines(ctx, store, output, l.dir.encoding, func(text string) { // mostly there is none
			if parsed, isLine := checksum.ParseLine(text); isLine {
				sums[key{paths.Key(parsed.Name()), parsed.Algorithms(family, hasFamily)}] = string(parsed.Sum())
			}
		})
		return sums
	})
	isList := func(name string) bool { return find.KindOf(path.Base(name)) == find.List }
	return func(file string, parsed checksum.Line, algorithms checksum.Set) (now newLine) {
		name, isInside := storage.Within(file, l.dir.path)
		shard, _ := checksum.Shard(name)
		if !isInside || !filepath.IsLocal(name) || algorithms == 0 || !container.IsInputName(shard) && !isList(name) {
			return now // it is only ever copied
		}
		renamed, written := name, parsed.Name()
		if !isList(shard) {
			renamed = container.OutputName(shard, x.Dest.Traits().Codec) + name[len(shard):]
		}
		rename := checksum.Rename{Old: path.Base(name), New: path.Base(renamed)}
		if dir, found := strings.CutSuffix(written, rename.Old); found {
			written = dir + rename.New
		}
		if now.sum = earlier()[key{paths.Key(written), algorithms}]; now.sum == "" {
			sums, _ := sumsOf(ctx, store, storage.Under(storage.Parent(output), renamed), algorithms)
			for a := range algorithms.All { // the first is the likeliest
				now.sum = string(sums[a])
				break
			}
		}
		if now.sum != "" && renamed != name {
			now.rename = &rename
		}
		return now
	}
}
