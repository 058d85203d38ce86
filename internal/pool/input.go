package pool

import (
	"context"
	"io"
	"path/filepath"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
)

// input is an open input. Its readers stop when the run is interrupted.
type input struct {
	ctx    context.Context
	object storage.Object
	hasher *xxh3.Hasher // of the first pass; nil unless its digest is needed

	mu       sync.Mutex // a zip is read at several places at once
	progress func(bytes int64)
	counted  *int64
}

func (t *transfer) open(ctx context.Context, d *draft) (*input, error) {
	it := d.item
	in := &input{ctx: ctx, progress: t.handler.Progress, counted: &d.counted}
	if it.Store == nil {
		in.object = storage.Pipe(t.stdin)
	} else {
		object, err := it.Store.Open(ctx, it.Name)
		if err != nil {
			return nil, err
		}
		in.object = object
	}
	d.info = in.object.Info()
	if err := t.guard.MayRead(d.info); err != nil {
		in.object.Close()
		return nil, err
	}
	if store := t.traits.Store; store != nil { // a pipe is needed again if it has to be carried over
		var dir string
		if store.Traits().FileSystem != nil && !t.traits.DryRun {
			dir = filepath.Dir(it.output)
		}
		storage.Record(in.object, dir)
	}
	isLinked := d.info.Links > 1 && t.traits.Store != nil
	if isLinked || t.backups != nil || t.undoing {
		in.hasher = xxh3.New()
	}
	if isLinked {
		d.sameContent = func() bool { return hasDigest(ctx, it.Store, it.Name, in.digest()) }
	}
	return in, nil
}

func (in *input) digest() Digest { return in.hasher.Sum128().Bytes() }

// first returns the pass that is counted and hashed. sums may be nil.
func (in *input) first(sums *fixity.File) io.Reader {
	var r io.Reader = pass{in, in.object.Stream(), true}
	if sums != nil && sums.IsVouchedFor() {
		r = io.TeeReader(r, sums.Old())
	}
	if in.hasher != nil {
		r = io.TeeReader(r, in.hasher)
	}
	return r
}

func (in *input) again() io.Reader { return pass{in, in.object.Stream(), false} }

func (in *input) source(it *item, first io.Reader) codec.Source {
	info := in.object.Info()
	src := codec.Source{Name: it.Name, Size: info.Stamp.Size, First: first, Again: in.again, Guessed: it.guessed}
	if info.Kind == storage.File {
		src.At = in
	}
	return src
}

func (in *input) ReadAt(p []byte, offset int64) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := in.object.ReadAt(p, offset)
	in.count(n)
	return n, err
}

// count tells of progress, though of no more than the input's size.
func (in *input) count(n int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	bytes := int64(n)
	if size := in.object.Info().Stamp.Size; size >= 0 {
		bytes = min(bytes, size-*in.counted)
	}
	*in.counted += bytes
	in.progress(bytes)
}

// pass is one reading of an input from its start.
type pass struct {
	in     *input
	src    io.Reader
	counts bool
}

func (r pass) Read(p []byte) (int, error) {
	if err := r.in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.src.Read(p)
	if r.counts {
		r.in.count(n)
	}
	return n, err
}

// hasDigest reports whether a file can be read and has some content.
func hasDigest(ctx context.Context, store storage.Store, name string, want Digest) bool {
	object, err := store.Open(ctx, name)
	if err != nil {
		return false
	}
	defer object.Close()
	hasher := xxh3.New()
	_, err = copyPooled(hasher, object.Stream())
	return err == nil && hasher.Sum128().Bytes() == want
}

const copyBufferSize = 128 << 10

var copyBuffers = sync.Pool{New: func() any { return new([copyBufferSize]byte) }}

func copyPooled(dst io.Writer, src io.Reader) (int64, error) {
	buf := copyBuffers.Get().(*[copyBufferSize]byte)
	defer copyBuffers.Put(buf)
	return io.CopyBuffer(dst, src, buf[:])
}
