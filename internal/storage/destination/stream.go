package destination

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// discard is the destination that writes nothing. The others take from it the steps that they do not need.
type discard struct{}

// Nowhere returns that destination.
func Nowhere() Destination { return discard{} }

func (discard) Traits() Traits                                { return Traits{} }
func (discard) Enter(context.Context, Input) (func(), error)  { return func() {}, nil }
func (discard) Place(context.Context, Input) (string, error)  { return "", nil }
func (discard) Pass(context.Context, Input) error             { return nil }
func (discard) CopyLink(context.Context, string, Input) error { return nil }
func (discard) Limit(_, _ string) storage.Limit               { return storage.Limit{} }
func (discard) Finish(context.Context, Survey) error          { return nil }
func (discard) Omit(Input)                                    {}
func (discard) Close()                                        {}

func (discard) Create(context.Context, string, storage.Model) (storage.Output, error) {
	return nil, errors.ErrUnsupported
}

func (discard) Keep(context.Context, string, string, storage.Object) (Backup, error) {
	return Backup{}, nil
}

// stream is standard output, or a device that -o names.
type stream struct {
	discard
	traits Traits
	open   func(context.Context) (storage.Output, error)
}

func streamTraits(codec codec.Codec, textOnly bool) Traits {
	return Traits{Writes: true, CopiesAll: true, Final: true, Codec: codec, TextOnly: textOnly}
}

func newStdout(ctx context.Context, c Config, guard *Guard) (Destination, error) {
	file, _ := c.Stream.(*os.File)
	if err := guard.Stream(ctx, file); err != nil {
		return nil, err
	}
	return stream{traits: streamTraits(c.Compress, c.IsTerminal), open: func(ctx context.Context) (storage.Output, error) {
		return &streamOutput{ctx: ctx, dst: c.Stream}, nil
	}}, nil
}

func newDevice(ctx context.Context, c Config, guard *Guard, device local.Device) (Destination, error) {
	if c.Delete {
		return nil, fmt.Errorf("--delete needs an output that is a file or a directory, and %s is a stream", c.Output)
	}
	codec, err := codecOfFile(c)
	if err == nil {
		err = guard.admitStream(ctx, c.Output, storage.Resolve(c.Output), device.Info)
	}
	if err != nil {
		return nil, err
	}
	return stream{traits: streamTraits(codec, isTerminal(device)), open: func(ctx context.Context) (storage.Output, error) {
		return openDevice(ctx, device)
	}}, nil
}

// isTerminal opens no pipe, whose reader would take the closing for the end.
func isTerminal(device local.Device) bool {
	if fi, err := os.Stat(device.Name); err != nil || fi.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	f, err := device.Open()
	if err != nil {
		return false
	}
	defer f.Close()
	return term.IsTerminal(int(f.Fd()))
}

func (s stream) Traits() Traits { return s.traits }

func (s stream) Create(ctx context.Context, _ string, _ storage.Model) (storage.Output, error) {
	return s.open(ctx)
}

// streamOutput is an output whose bytes are out as soon as they are written.
type streamOutput struct {
	ctx   context.Context
	dst   io.Writer
	owned *os.File // nil for a stream that stays open
}

func openDevice(ctx context.Context, device local.Device) (storage.Output, error) {
	f, err := device.Open()
	if err != nil {
		return nil, err
	}
	return &streamOutput{ctx, f, f}, nil
}

func (o *streamOutput) Write(p []byte) (int, error) {
	if err := o.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := o.dst.Write(p)
	return n, cannotWriteStream(err)
}

func (o *streamOutput) EndWriting() error {
	f := o.owned
	if f == nil {
		return nil
	}
	o.owned = nil
	return cannotWriteStream(f.Close())
}

func (o *streamOutput) Publish() (storage.Stamp, error) { return storage.Stamp{}, nil }
func (o *streamOutput) Discard()                        { _ = o.EndWriting() }

func cannotWriteStream(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the output: %w", storage.Cause(err))
}
