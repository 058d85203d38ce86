package pool

import (
	"context"
	"errors"
	"io"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// transfer reads inputs through their jobs into sealed outputs. All workers share it.
type transfer struct {
	dest    destination.Destination
	traits  destination.Traits
	guard   *destination.Guard
	backups *destination.Backups // may be nil
	index   *fixity.Index
	handler Handler
	packer  *codec.Packer
	stdin   io.Reader
	selects func(member string) bool
	undoing bool
}

// fill reads a draft's input, and leaves its outputs sealed in it.
func (t *transfer) fill(ctx context.Context, d *draft) error {
	in, err := t.open(ctx, d)
	if err != nil {
		return err
	}
	defer in.object.Close()
	out := &output{ctx: ctx, dest: t.dest, draft: d, original: in.object, digests: t.backups != nil || t.undoing}
	if !d.item.Opens && t.traits.TextOnly {
		return errors.New("it is not XML, and its bytes do not go to a terminal; redirect the output, or use -o")
	} else if !d.item.Opens {
		d.result.Outcome = Copied
		return out.copyInput(in.first(nil))
	}
	sums, err := t.index.Open(ctx, d.item.Store, d.item.Path, d.item.sidecars)
	if err != nil {
		return err
	}
	out.sums = sums
	differs, err := t.rewrite(ctx, d, in, out)
	if err != nil {
		return err
	}
	d.sums = sums.Conclude(differs, d.item.rename(t.traits))
	if t.traits.Store != nil {
		d.staged.Checksums = d.sums.Replaced
	}
	otherNames := d.info.Links > 1
	if t.backups != nil && d.output != nil {
		d.staged.Before, d.staged.After = in.digest(), out.digest()
		if err := t.keep(ctx, d, in.object); err != nil {
			return err
		}
		otherNames = otherNames && !d.backups[0].IsFound
	}
	if d.result.Outcome == Rewritten && t.traits.InPlace && otherNames {
		d.job.Warn("", "the file has other hard links, which keep the old content")
	}
	return t.fillSidecars(ctx, d, sums)
}

// rewrite passes the input's documents through a job, and reports whether the output has other bytes than the input.
func (t *transfer) rewrite(ctx context.Context, d *draft, in *input, out *output) (differs bool, err error) {
	first := in.first(out.sums)
	isVerified := t.traits.Final
	if t.traits.Final && out.sums.IsVouchedFor() { // there is no taking back what is written
		if err := t.verify(ctx, first, out.sums, false); err != nil {
			return false, err
		}
		first = in.again()
	}
	target, err := t.target(d, out)
	if err != nil {
		return false, err
	}
	d.job = t.handler.Begin(t.describe(d.item))
	if restorer, restores := d.job.(Restorer); restores && restorer.HasBackups() {
		if err := t.verify(ctx, first, out.sums, false); err != nil {
			return false, err
		}
		if path, content, found := restorer.Replacement(in.digest()); found {
			d.result.Outcome = Rewritten
			return true, out.copyBackup(t.traits.Store, path, content)
		}
		first, isVerified = in.again(), true
	}
	watch := &watcher{Job: d.job, text: interruptible{ctx: ctx}, selects: t.selects}
	result, err := container.Rewrite(t.packer, in.source(d.item, first), target, watch)
	if !isVerified && (out.sums.IsVouchedFor() || in.hasher != nil && err == nil) {
		// A mismatch explains a corrupt shard best.
		if mismatch := t.verify(ctx, first, out.sums, (result.Edited || err != nil) && !t.undoing); mismatch != nil {
			err = mismatch
		}
	}
	if err != nil {
		return false, err
	}
	d.flawed = watch.hasRefused
	d.bearing = bearing{globs: result.Archive, level: result.Written && (result.Archive || out.isCompressed)}
	switch {
	case result.Unopened:
		d.result.Outcome = Copied
	case result.Edited && result.Written:
		d.result.Outcome = Rewritten
		if stale := watch.archive.Stale(); stale != "" {
			t.index.Stale(d.item.Name, stale)
		}
	}
	return t.complete(d, in, out, result.Written)
}

func (t *transfer) verify(ctx context.Context, rest io.Reader, sums *fixity.File, demanding bool) error {
	if _, err := io.Copy(io.Discard, rest); err != nil {
		return err
	}
	return sums.Verify(ctx, demanding)
}

// target returns nil where nothing is written.
func (t *transfer) target(d *draft, out *output) (*codec.Target, error) {
	if !t.traits.Writes {
		return nil, nil
	}
	// A pipe cannot be read a second time, so an output that cannot be made should fail before it is read.
	if d.info.Kind == storage.Special && !t.traits.Final {
		if _, err := out.create(storage.Model{}); err != nil {
			return nil, err
		}
	}
	return &codec.Target{Create: out.start, Name: t.traits.FileName, Codec: t.traits.Codec, Final: t.traits.Final, TextOnly: t.traits.TextOnly, InPlace: t.traits.InPlace}, nil
}

func (t *transfer) describe(it *item) Input {
	input := Input{Name: it.Name, Path: it.Path, InPlace: t.traits.InPlace, Selects: t.selects}
	if it.root != nil {
		input.Tree = it.root.tree
	}
	if !t.traits.InPlace {
		input.Output = it.output
	}
	return input
}

// complete seals the output, or puts a backup's or the input's own bytes in its place.
func (t *transfer) complete(d *draft, in *input, out *output, written bool) (differs bool, err error) {
	if restorer, restores := d.job.(Restorer); restores && t.undoing {
		if path, content, found := restorer.Original(in.digest()); found && content != in.digest() {
			d.result.Outcome = Rewritten
			return true, out.copyBackup(t.traits.Store, path, content)
		}
	}
	if written {
		return true, d.output.Seal()
	}
	out.drop()
	if !t.traits.CopiesAll || t.traits.Final {
		return false, nil
	}
	return false, out.copyInput(in.again())
}

// keep backs the input up.
func (t *transfer) keep(ctx context.Context, d *draft, original storage.Object) error {
	if err := d.unchanged(); err != nil {
		return err
	}
	kept, err := t.backups.Keep(ctx, d.item.Path, d.item.Prefix+d.item.Rel, original)
	if err == nil {
		d.info, d.backups, d.staged.Backup = kept.Info, append(d.backups, kept), kept.Path
	}
	return err
}
