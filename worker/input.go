package worker

import (
	"context"
	"io"
	"sync"
	"sync/atomic"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
)

// input is an open input. Its readers stop when the run is interrupted.
type input struct {
	ctx    context.Context
	object storage.Object
	hasher *xxh3.Hasher // of the first pass; nil unless its digest is needed

	mu      sync.Mutex // a zip is read at several places at once
	total   *atomic.Int64
	counted *int64
}

func (p *Pool) open(ctx context.Context, it *item) (in *input, err error) {
	in = &input{ctx: ctx, total: &p.bytes, counted: &it.counted}
	if it.Store == nil {
		in.object = storage.Pipe(p.config.Stdin, nil)
	} else if in.object, err = it.Store.Open(ctx, it.Name); err != nil {
		return nil, err
	}
	it.info = in.object.Info()
	if err := p.Guard.MayRead(it.info); err != nil {
		in.object.Close()
		return nil, err
	}
	store := p.traits.Store
	if store != nil && it.info.Kind == storage.Special { // a pipe is needed again if it has to be carried over
		storage.Record(in.object, store.ScratchDir(it.outputName))
	}
	isLinked := it.info.Links > 1 && store != nil
	if isLinked || p.traits.HasBackups {
		in.hasher = xxh3.New()
	}
	if isLinked {
		it.sameContent = func() bool { return storage.DigestOf(ctx, it.Store, it.Name) == in.digest() }
	}
	return in, nil
}

func (in *input) digest() storage.Digest { return in.hasher.Sum128().Bytes() }

// first returns the pass that is counted and hashed.
func (in *input) first(seals *fixity.File) io.Reader {
	var r io.Reader = pass{in, in.object.Stream(), true}
	if old, _ := seals.Hashers(); old != nil {
		r = io.TeeReader(r, old)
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

// count reports progress, but no more than the input's size.
func (in *input) count(n int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	bytes := int64(n)
	if size := in.object.Info().Stamp.Size; size >= 0 {
		bytes = min(bytes, size-*in.counted)
	}
	*in.counted += bytes
	in.total.Add(bytes)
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

// interruptible stops a document's text, of which one read of a compressed input may give a great deal.
type interruptible struct {
	ctx context.Context
	src io.Reader
}

func (r *interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.src.Read(p)
}

// interruptibleJob gives a job such texts.
type interruptibleJob struct {
	Job
	text interruptible
}

func (j *interruptibleJob) Edit(doc container.Document) error {
	j.text.src, doc.Src = doc.Src, &j.text
	return j.Job.Edit(doc)
}

const copyBufferSize = 128 << 10

var copyBuffers = sync.Pool{New: func() any { return new([copyBufferSize]byte) }}

func copyPooled(dst io.Writer, src io.Reader) (int64, error) {
	buf := copyBuffers.Get().(*[copyBufferSize]byte)
	defer copyBuffers.Put(buf)
	return io.CopyBuffer(dst, src, buf[:])
}
