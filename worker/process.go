package worker

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker/internal/container"
)

// transfer is a task whose input is open.
type transfer struct {
	*run
	*task
	object storage.Object
}

// process reads an input, and leaves its output, if it has one, sealed in the task.
func (r *run) process(t *task) (err error) {
	x := transfer{r, t, &storage.Pipe{Src: r.config.Stdin}}
	if t.store != nil {
		if x.object, err = t.store.Open(r.ctx, t.Name); err != nil {
			return err
		}
	}
	defer x.object.Close()
	t.info = x.object.Info()
	if pipe, isPipe := x.object.(*storage.Pipe); isPipe && r.config.Mode == ToOutput {
		// It is needed again if it has to be carried over.
		if pipe.Record = (&spool.Buffer{Limit: 4 << 20}); !storage.IsS3(t.outName) {
			pipe.Record.Dir = filepath.Dir(t.outName)
		}
	}
	if !t.opens {
		t.result.Outcome = Copied
		return x.copyRaw()
	}
	if err := x.loadSums(); err != nil {
		return err
	}
	if err := x.rewrite(); err != nil {
		return err
	}
	if t.result.Outcome == Rewritten && r.config.Mode == InPlace && t.info.Links > 1 {
		t.job.Warn("", "the file has other hard links, which keep the old content")
	}
	if err := x.stageSums(); err != nil || t.job == nil {
		return err
	}
	return t.job.Stage()
}

func (x transfer) rewrite() error {
	raw := x.summing(x.watched(x.object.Stream(), true))
	if x.config.Mode == ToStream && len(x.sums) > 0 { // there is no taking back what is written
		if err := x.verifySums(raw); err != nil {
			return err
		}
		raw = x.watched(x.object.Stream(), false)
	}
	out, err := x.unpack(raw)
	if x.config.Mode != ToStream {
		if mismatch := x.verifySums(raw); mismatch != nil {
			err = mismatch // it explains a corrupt shard best
		}
	}
	refusal, refused := errors.AsType[*Refusal](err)
	if refused && (!refusal.Sound || x.config.Mode == ToStream) {
		visitor{x.job, x.task}.Refused("", refusal.Cause)
	} else if err != nil && !refused {
		out.abandon()
		return err
	}
	return x.conclude(out, refused)
}

// unpack passes the input's documents through the job. The sink is nil if nothing is written.
func (x transfer) unpack(raw io.Reader) (*sink, error) {
	stream, err := container.Open(raw, x.Name, x.info.Stamp.Size)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	out, err := x.newSink(stream)
	if err != nil {
		return nil, err
	}
	var dst container.Sink
	if out != nil {
		dst = out
	}
	if x.guessed && !stream.IsMarkup() {
		if x.result.Outcome = Copied; out != nil && out.eager {
			_, err = stream.WriteTo(out)
		}
		return out, err
	}
	var file *io.SectionReader
	if x.info.Kind == storage.File {
		file = io.NewSectionReader(watchedAt{x}, 0, x.info.Stamp.Size)
	}
	input := Input{Name: x.Name, Path: x.path, Selects: x.filter.opensMember}
	if x.config.Mode == ToOutput {
		input.Output = x.outName
	}
	x.job = x.handler.Begin(input)
	return out, x.packer.Rewrite(dst, stream, file, visitor{x.job, x.task})
}

// conclude completes the output, or puts the input's own bytes in its place.
func (x transfer) conclude(out *sink, refused bool) error {
	switch {
	case out == nil:
		return nil
	case out.diverged && !refused:
		x.result.Outcome = Rewritten
		return out.complete()
	case x.config.Mode == ToStream, out.converts && !refused:
		return out.complete()
	}
	out.abandon()
	switch {
	case x.config.Mode == InPlace:
		return nil
	case !out.converts:
		return x.copyRaw()
	}
	again, err := x.startSink(out.codec, out.header)
	if err == nil {
		err = x.replay(again, -1)
	}
	if err != nil {
		again.abandon()
		return err
	}
	return again.complete()
}

// copyRaw gives the output the input's exact bytes.
func (x transfer) copyRaw() error {
	w, err := x.destination(true)
	if err != nil {
		return err
	}
	buf := copyBuffers.Get().(*[copyBufferSize]byte)
	defer copyBuffers.Put(buf)
	if _, err := io.CopyBuffer(w, x.watched(x.object.Stream(), !x.opens), buf[:]); err != nil {
		return err
	}
	return w.seal()
}

// replay writes the first n bytes under the input's compression, or all if n is negative.
func (x transfer) replay(dst io.Writer, n int64) error {
	var raw io.Reader
	if x.info.Kind == storage.File { // the first stream is still in use
		raw = io.NewSectionReader(x.object, 0, x.info.Stamp.Size)
	} else {
		raw = x.object.Stream()
	}
	stream, err := container.Open(x.watched(raw, false), x.Name, x.info.Stamp.Size)
	if err != nil {
		return err
	}
	defer stream.Close()
	if n < 0 {
		_, err = stream.WriteTo(dst)
	} else if _, err = io.CopyN(dst, stream, n); err == io.EOF {
		return storage.ErrChanged
	}
	return err
}

// visitor notes refusals on their way to the job.
type visitor struct {
	Job
	task *task
}

func (v visitor) Refused(member string, cause error) {
	v.task.flawed = true
	v.Job.Refused(member, cause)
}

// watched stops a reader when the run is interrupted, and may count its progress.
func (x transfer) watched(src io.Reader, counts bool) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		if err := x.ctx.Err(); err != nil {
			return 0, err
		}
		n, err := src.Read(p)
		if counts {
			x.count(n)
		}
		return n, err
	})
}

func (x transfer) count(n int) {
	bytes := int64(n)
	if size := x.info.Stamp.Size; size >= 0 {
		bytes = min(bytes, size-x.counted)
	}
	x.counted += bytes
	x.handler.Progress(bytes)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type watchedAt struct{ transfer }

func (w watchedAt) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.object.ReadAt(p, offset)
	w.count(n)
	return n, err
}

func unwritableInPlace(codec Codec) error {
	return fmt.Errorf("redate does not write %s, so -w cannot replace it; use -o, which gives gzip", codec)
}
