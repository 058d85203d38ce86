package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
)

// Transfer is one open input, and its output in the making.
type Transfer struct {
	// Restores says that the task brings back content that it knows. A false line in a checksum
	// list then fails nothing, and a signature that is older than the input is no obstacle.
	Restores bool

	ctx        context.Context
	pool       *Pool
	item       *item
	in         *input
	out        output
	digest     *storage.Digest // nil until it is asked for
	first      io.Reader       // the first pass over the input
	isBegun    bool            // that pass has begun
	isVerified bool            // that pass is over, and the checksums are compared
	cut        container.Cut
	isWritten  bool // out holds new bytes
}

// transfer reads an item's input, and leaves its written outputs in it.
func (p *Pool) transfer(ctx context.Context, it *item) error {
	// A small object is fetched before it gets a core. The copy of a large one only waits, and gets none.
	isFetched := p.isRemote(it) && it.size(ctx) <= storage.FetchedWhole
	if !p.isRemote(it) || !isFetched && it.Opens {
		p.budget.TakeCore()
		defer p.budget.ReturnCore()
	}
	in, err := p.open(ctx, it)
	if err != nil {
		return err
	}
	defer in.object.Close()
	if it.seals, err = p.seals.Open(ctx, it.Input, it.role, it.outputName); err != nil {
		return err
	}
	if isFetched {
		p.budget.TakeCore()
		defer p.budget.ReturnCore()
	}
	t := &Transfer{ctx: ctx, pool: p, item: it, in: in, out: output{ctx: ctx, dest: p.dest, item: it, original: in.object}}
	if !it.Opens && p.traits.TextOnly {
		return errors.New("it is not XML, and its bytes do not go to a terminal; redirect the output, or use -o")
	} else if !it.Opens {
		it.result.Outcome = Copied
		return t.out.copy(in.first(it.seals))
	}
	t.out.hashesAll, t.first = p.traits.HasBackups, in.first(it.seals)
	input := Input{Name: it.Name, Path: it.Path, Selects: p.filter.opensMember}
	if it.root != nil {
		input.Tree = it.root.tree
	}
	if !p.traits.InPlace {
		input.Output = it.outputName
	}
	it.task = p.handler.Begin(input)
	if err := it.task.Run(t); err != nil {
		return err
	}
	return t.complete()
}

// Digest reads the input as it is stored. Call it before Rewrite.
func (t *Transfer) Digest() (_ storage.Digest, err error) {
	if t.digest == nil {
		hasher := xxh3.New()
		t.first = io.TeeReader(t.first, hasher)
		err = t.verify(false)
		t.digest = new(storage.Digest(hasher.Sum128().Bytes()))
	}
	return *t.digest, err
}

// Holds returns the seals for whose sake the input must stay as it is, or nil.
func (t *Transfer) Holds() (fixity.Holds, error) {
	return t.item.seals.Holds(t.ctx, t.in.object, t.Restores)
}

// verify ends the first pass, and compares the input with its checksums.
func (t *Transfer) verify(demanding bool) error {
	if _, err := io.Copy(io.Discard, t.first); err != nil {
		return err
	}
	t.isVerified = true
	return t.item.seals.Verify(t.ctx, demanding)
}

// Rewrite passes the input's documents through a job, and applies its edits. A document
// with edits that a seal holds back gets the verdict Spared, with fixity.Holds as its cause.
func (t *Transfer) Rewrite(job Job) error {
	it := t.item
	if t.pool.traits.Final && len(it.sidecars()) > 0 && !t.isVerified { // there is no taking back what is written
		if err := t.verify(false); err != nil {
			return err
		}
	}
	result, err := it.seals.Rewrite(t.ctx, t.in.object, t.Restores, &interruptibleJob{job, interruptible{ctx: t.ctx}}, t.read)
	if err != nil {
		t.out.drop()
		return err
	}
	t.isWritten, t.cut, it.hasRefusal = result.Written, result.Cut, result.HasRefusal
	it.used = optionsUsed{globs: result.Archive, level: result.Written && (result.Archive || t.out.isCompressed)}
	switch {
	case result.Unopened:
		it.result.Outcome = Copied
	case result.Edited && result.Written:
		it.result.Outcome = Rewritten
	}
	return nil
}

// read goes through the input once, and compares it with its checksums.
func (t *Transfer) read(job container.Job, tap container.Tap, writes bool) (result container.Result, err error) {
	t.out.drop()
	var target *codec.Target
	if writes {
		if target, err = t.target(); err != nil {
			return result, err
		}
	}
	src := t.first
	if t.isVerified || t.isBegun {
		src = t.in.again()
	}
	sums, _ := t.item.seals.Hashers()
	t.isBegun = true
	result, err = container.Rewrite(t.pool.packer, t.in.source(t.item, src), target, job, tap)
	if !t.isVerified && (sums != nil || t.in.hasher != nil && err == nil) {
		// A mismatch explains a corrupt shard best.
		err = cmp.Or(t.verify(err != nil && !t.Restores), err)
	}
	if err == nil && result.Edited && !t.Restores {
		err = t.item.seals.Verify(t.ctx, true)
	}
	return result, err
}

// target returns nil where nothing is written.
func (t *Transfer) target() (*codec.Target, error) {
	traits := t.pool.traits
	if !traits.Writes || traits.WritesTables {
		return nil, nil
	}
	// A pipe cannot be read a second time, so an output that cannot be made should fail before it is read.
	if t.item.info.Kind == storage.Special && !traits.Final {
		if err := t.out.create(storage.Model{}); err != nil {
			return nil, err
		}
	}
	return &codec.Target{Create: t.out.start, Name: traits.FileName, Codec: traits.Codec, Final: traits.Final, TextOnly: traits.TextOnly, InPlace: traits.InPlace}, nil
}

// Produce writes the input's table, where the destination has WritesTables. It follows Rewrite.
func (t *Transfer) Produce(write func(io.Writer) error) error {
	var like storage.Model
	if t.pool.traits.Store.Traits().HasDirectories && t.item.info.Sys != nil && t.item.info.Kind == storage.File {
		like.Original = t.in.object // it is as private as its input
	}
	if err := t.out.create(like); err != nil {
		return err
	}
	if err := write(&t.out); err != nil {
		return err
	}
	return t.item.output.EndWriting()
}

// Substitute makes the output a copy of another file in its store, which must have some content. It follows Digest.
func (t *Transfer) Substitute(path string, content storage.Digest) error {
	other, err := t.pool.traits.Store.Open(t.ctx, path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer other.Close()
	t.out.hashesAll, t.isWritten, t.item.result.Outcome = true, true, Rewritten
	if err := t.out.create(storage.Model{Original: t.in.object}); err != nil {
		return err
	}
	if _, err := copyPooled(&t.out, other.Stream()); err != nil {
		return err
	}
	if t.out.digest() != content {
		return fmt.Errorf("%s: %w", path, storage.ErrChanged)
	}
	return nil
}

// complete ends the output, or puts the input's own bytes in its place. It then adds the backup and the sidecars.
func (t *Transfer) complete() (err error) {
	it, traits := t.item, t.pool.traits
	if traits.WritesTables {
		return nil
	}
	if t.isWritten {
		err = it.output.EndWriting()
	} else if t.out.drop(); traits.CopiesAll && !traits.Final {
		err = t.out.copy(t.in.again())
	}
	if err == nil && it.output != nil && traits.HasBackups {
		err = t.backUp()
	}
	if err != nil {
		return err
	}
	if it.output != nil && traits.InPlace && it.info.Links > 1 && (it.backups == nil || !it.backups[0].IsFound) {
		t.pool.config.Notify(storage.Notice{Kind: storage.Unlinked, Name: it.Name, Reason: "the file has other hard links, which keep the old content"})
	}
	name := ""
	if it.output != nil {
		name = it.outputName
	}
	err = it.seals.Complete(t.ctx, name, t.isWritten)
	it.backups, it.staged.Checksums = append(it.backups, it.seals.Backups...), it.seals.Replaced
	return err
}

func (t *Transfer) backUp() error {
	it := t.item
	if err := it.unchanged(t.ctx); err != nil {
		return err
	}
	kept, err := t.pool.dest.Keep(t.ctx, it.Path, it.Prefix+it.Rel, t.in.object)
	if err != nil {
		return err
	}
	it.info, it.backups = kept.Info, append(it.backups, kept)
	it.staged = Staged{Backup: kept.Path, Before: t.in.digest(), After: t.out.digest()}
	return nil
}
