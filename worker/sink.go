package worker

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker/internal/container"
)

// sink compresses an input's new content into its output. Unless it is eager,
// it starts only at the first change, so that a file with none costs no
// compression and no write.
type sink struct {
	x        transfer
	codec    Codec
	header   gzip.Header
	converts bool // codec is not the input's
	eager    bool
	diverged bool

	passed int64         // bytes written before the start
	held   *bytes.Buffer // those bytes, while they are few

	target *destination
	packed io.WriteCloser
	err    error
}

const (
	maxHeld        = 2 << 20
	copyBufferSize = 128 << 10
)

var (
	heldBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}
	copyBuffers = sync.Pool{New: func() any { return new([copyBufferSize]byte) }}
)

func (x transfer) newSink(stream *container.Stream) (*sink, error) {
	codec := x.config.Compress.For(stream.Codec)
	if stream.IsZip() {
		codec = container.Plain
	}
	switch mode := x.config.Mode; {
	case mode == Inspect:
		return nil, nil
	case mode == InPlace && codec != stream.Codec:
		return nil, unwritableInPlace(stream.Codec)
	case mode == ToStream && x.config.TextOnly && (codec != container.Plain || stream.IsBinary()):
		return nil, errors.New("compressed or archived bytes do not go to a terminal; redirect the output, or use -o or --compress none")
	}
	s := &sink{x: x, codec: codec, header: stream.Header, converts: codec != stream.Codec}
	if s.eager = s.converts || x.config.Mode == ToStream || x.info.Kind == storage.Special; s.eager {
		s.start()
	}
	return s, s.err
}

func (x transfer) startSink(codec Codec, header gzip.Header) (*sink, error) {
	s := &sink{x: x, codec: codec, header: header}
	s.start()
	return s, s.err
}

func (s *sink) start() {
	defer s.dropHeld()
	if s.target, s.err = s.x.destination(false); s.err != nil {
		return
	}
	s.packed = s.x.packer.NewWriter(s.target, s.codec, s.header)
	if s.held != nil {
		_, s.err = s.packed.Write(s.held.Bytes())
	} else if s.passed > 0 {
		s.err = s.x.replay(s.packed, s.passed)
	}
}

func (s *sink) dropHeld() {
	if s.held != nil {
		s.held.Reset()
		heldBuffers.Put(s.held)
		s.held = nil
	}
}

func (s *sink) WantsUnchanged() bool { return s.eager }

func (s *sink) Diverge() {
	if s.diverged = true; s.packed == nil && s.err == nil {
		s.start()
	}
}

func (s *sink) Write(p []byte) (int, error) {
	switch {
	case s.err != nil:
		return 0, s.err
	case s.packed != nil:
		return s.packed.Write(p)
	case s.passed == 0 && s.held == nil:
		s.held = heldBuffers.Get().(*bytes.Buffer)
	}
	if s.passed += int64(len(p)); s.passed > maxHeld {
		s.dropHeld()
	} else {
		s.held.Write(p)
	}
	return len(p), nil
}

func (s *sink) complete() error {
	if s.err != nil {
		s.abandon()
		return s.err
	}
	if err := s.packed.Close(); err != nil {
		return err
	}
	return s.target.seal()
}

// abandon writes no trailer, so that what has gone to a stream cannot pass for complete.
func (s *sink) abandon() {
	if s == nil {
		return
	}
	if s.dropHeld(); s.packed != nil {
		s.target.shut.Store(true)
		_ = s.packed.Close()
		s.packed = nil
	}
	if s.x.output != nil {
		s.x.output.Discard()
		s.x.output = nil
	}
}

// destination is the bytes of an output, as they are stored.
type destination struct {
	x    transfer
	w    io.Writer
	done func() error // for a stream
	shut atomic.Bool
}

func (x transfer) destination(isCopy bool) (d *destination, err error) {
	d = &destination{x: x}
	if x.config.Mode == ToStream {
		d.w, d.done, err = x.stream()
		return d, err
	}
	for _, s := range x.sums {
		s.written.Reset()
	}
	x.output, err = x.outStore.Create(x.ctx, x.outName, storage.Model{Original: x.object, IsCopy: isCopy})
	d.w = x.output
	return d, err
}

func (d *destination) Write(p []byte) (int, error) {
	if err := d.x.ctx.Err(); err != nil || d.shut.Load() {
		return 0, context.Canceled
	}
	for _, s := range d.x.sums {
		s.written.Write(p)
	}
	n, err := d.w.Write(p)
	if err != nil && d.done != nil {
		err = fmt.Errorf("cannot write the output: %w", storage.Cause(err))
	}
	return n, err
}

func (d *destination) seal() error {
	if d.done != nil {
		return d.done()
	}
	return d.x.output.Seal()
}
