package worker

import (
	"context"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// output writes an item's output, and hashes it for whoever needs that.
type output struct {
	ctx       context.Context
	dest      destination.Destination
	item      *item
	original  storage.Object
	hashesAll bool // digest will be called

	hasher       *xxh3.Hasher
	hashes       []io.Writer
	isCompressed bool
}

// start is codec.Target.Create.
func (o *output) start(from, to codec.Codec) (io.Writer, error) {
	o.isCompressed = to != codec.Plain
	return o, o.create(storage.Model{Original: o.original, FromCodec: string(from), ToCodec: string(to)})
}

func (o *output) create(like storage.Model) (err error) {
	o.drop()
	o.hashes = nil
	if _, fresh := o.item.seals.Hashers(); fresh != nil {
		o.hashes = append(o.hashes, fresh)
	}
	if o.hashesAll {
		o.hasher = xxh3.New()
		o.hashes = append(o.hashes, o.hasher)
	}
	like.Dir = o.item.dir()
	o.item.output, err = o.dest.Create(o.ctx, o.item.outputName, like)
	return err
}

func (o *output) drop() {
	if o.item.output != nil {
		o.item.output.Discard()
		o.item.output = nil
	}
}

func (o *output) Write(p []byte) (int, error) {
	if err := o.ctx.Err(); err != nil {
		return 0, err
	}
	for _, hash := range o.hashes {
		hash.Write(p)
	}
	return o.item.output.Write(p)
}

func (o *output) digest() storage.Digest { return o.hasher.Sum128().Bytes() }

// copy gives the output the input's exact bytes, whose checksums stay true.
func (o *output) copy(src io.Reader) error {
	if err := o.create(storage.Model{Original: o.original, IsCopy: true}); err != nil {
		return err
	}
	if _, err := copyPooled(o.item.output, src); err != nil {
		return err
	}
	return o.item.output.EndWriting()
}
