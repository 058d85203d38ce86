package codec

import (
	"bytes"
	"errors"
	"io"
	"sync/atomic"

	"github.com/redate/redate/internal/container/gzpatch"
)

// Sum is the CRC-32 and the size of a text.
type Sum = gzpatch.Sum

// output is the chain of writers from a stage's editor to the target's writer. It is
// connected only when the stage is to write.
type output struct {
	entry   io.Writer // the first of the chain
	end     outlet
	encoder io.WriteCloser
	check   *readBack

	refusesZeros bool // it goes to a terminal
	sums         bool // a zip needs the sum
	sum          Sum  // of the new text
}

func (o *output) connect(w io.Writer) {
	o.end.dst = w
	o.entry = &o.end
}

// compress wraps the writer in an encoder.
func (o *output) compress(p *Packer, codec *format, header gzpatch.Header) {
	o.encoder = codec.encode(p, o.entry, header)
	o.entry = o.encoder
	if o.sums {
		o.entry = io.MultiWriter(&o.sum, o.encoder)
	}
}

// readBack has everything that is written inflated again.
func (o *output) readBack(hasMembers bool) {
	o.check = newReadBack(hasMembers)
	o.entry = io.MultiWriter(o.check, o.entry)
}

func (o *output) Write(p []byte) (int, error) {
	if o.refusesZeros && bytes.IndexByte(p, 0) >= 0 {
		return 0, errors.New("binary data does not go to a terminal; redirect the output, or use -o")
	}
	return o.entry.Write(p)
}

// Finish completes the output. It gives errReadBack if that is wrong.
func (o *output) Finish() error {
	if err := o.closeChain(); err != nil {
		return err
	}
	return o.end.Finish()
}

// Abandon writes no trailer. After finish it does nothing.
func (o *output) Abandon() {
	o.end.shut.Store(true)
	_ = o.closeChain()
	o.end.Abandon()
}

// closeChain ends the encoder or the read-back, and their goroutines.
func (o *output) closeChain() error {
	encoder, check := o.encoder, o.check
	o.encoder, o.check = nil, nil
	switch {
	case encoder != nil:
		return encoder.Close()
	case check != nil:
		if got, err := check.Finish(); err != nil || got != o.sum {
			return errReadBack
		}
	}
	return nil
}

// outlet is the last writer of an output. It passes writes on until it is shut.
type outlet struct {
	dst  io.Writer
	shut atomic.Bool

	// magic is set for a compressed stream that cannot be taken back. If its input
	// fails, what has gone out must not pass for complete, as nothing at all would,
	// or some whole gzip members. So the last byte is always held back.
	magic   string
	held    []byte
	started bool
}

func (o *outlet) Write(p []byte) (int, error) {
	switch {
	case o.shut.Load():
		return 0, io.ErrClosedPipe
	case o.magic == "" || len(p) == 0:
		return o.dst.Write(p)
	}
	o.held = append(o.held, p...)
	last := len(o.held) - 1
	o.started = o.started || last > 0
	_, err := o.dst.Write(o.held[:last])
	o.held = append(o.held[:0], o.held[last])
	return len(p), err
}

func (o *outlet) Finish() (err error) {
	if len(o.held) > 0 {
		_, err = o.dst.Write(o.held)
	}
	return err
}

func (o *outlet) Abandon() {
	if o.magic != "" && !o.started {
		_, _ = io.WriteString(o.dst, o.magic) // the input's failure is the one to report
		o.started = true
	}
}
