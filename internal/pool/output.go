package pool

import (
	"context"
	"fmt"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// output writes a draft's output, and hashes it for whoever needs that.
type output struct {
	ctx      context.Context
	dest     destination.Destination
	draft    *draft
	original storage.Object
	sums     *fixity.File // may be nil
	digests  bool

	hasher       *xxh3.Hasher // nil unless digests is set
	hashes       []io.Writer
	isCompressed bool
}

// start is container.Target.Create.
func (o *output) start(from, to codec.Codec) (io.Writer, error) {
	o.isCompressed = to != codec.Plain
	return o.create(storage.Model{Original: o.original, FromCodec: string(from), ToCodec: string(to)})
}

func (o *output) create(like storage.Model) (io.Writer, error) {
	o.drop()
	created, err := o.dest.Create(o.ctx, o.draft.item.output, like)
	if err != nil {
		return nil, err
	}
	o.draft.output, o.hashes = created, nil
	if o.sums != nil && o.sums.IsVouchedFor() {
		o.hashes = append(o.hashes, o.sums.New())
	}
	if o.digests {
		o.hasher = xxh3.New()
		o.hashes = append(o.hashes, o.hasher)
	}
	return o, nil
}

func (o *output) drop() {
	if o.draft.output != nil {
		o.draft.output.Discard()
		o.draft.output = nil
	}
}

func (o *output) Write(p []byte) (int, error) {
	if err := o.ctx.Err(); err != nil {
		return 0, err
	}
	for _, hash := range o.hashes {
		hash.Write(p)
	}
	return o.draft.output.Write(p)
}

func (o *output) digest() Digest { return o.hasher.Sum128().Bytes() }

// copyInput gives the output the input's exact bytes.
func (o *output) copyInput(src io.Reader) error {
	o.sums = nil // the old sums stay true
	w, err := o.create(storage.Model{Original: o.original, IsCopy: true})
	if err == nil && !o.dest.Traits().DryRun {
		_, err = copyPooled(w, src)
	}
	if err != nil {
		return err
	}
	return o.draft.output.Seal()
}

// copyBackup gives the output the bytes of a backup, which must have some content.
func (o *output) copyBackup(store storage.Store, path string, content Digest) error {
	backup, err := store.Open(o.ctx, path)
	if err != nil {
		return fmt.Errorf("its backup %s: %w", path, err)
	}
	defer backup.Close()
	w, err := o.create(storage.Model{Original: o.original})
	if err != nil {
		return err
	}
	if _, err := copyPooled(w, backup.Stream()); err != nil {
		return err
	}
	if o.digest() != content {
		return fmt.Errorf("its backup %s: %w", path, storage.ErrChanged)
	}
	return o.draft.output.Seal()
}
