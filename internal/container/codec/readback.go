package codec

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
)

var errReadBack = errors.New("the patched data does not read back as it should")

// readBack inflates what is written to it with klauspost/compress, which shares
// no code with the patcher. A long stream is inflated on a goroutine of its own
// while it is written, and a short one at the end.
type readBack struct {
	hasMembers bool // it is gzip, and not one raw deflate stream

	start *bytes.Buffer  // the first bytes
	rest  *io.PipeWriter // nil while the stream is short
	done  chan struct{}

	sum Sum
	err error
}

const shortStream = 64 << 10

var starts = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func newReadBack(hasMembers bool) *readBack {
	return &readBack{hasMembers: hasMembers, start: starts.Get().(*bytes.Buffer)}
}

func (r *readBack) Write(p []byte) (int, error) {
	if r.rest == nil {
		if r.start.Len()+len(p) <= shortStream {
			return r.start.Write(p)
		}
		var rest io.Reader
		rest, r.rest = io.Pipe()
		r.done = make(chan struct{})
		go func() {
			defer close(r.done)
			r.read(io.MultiReader(r.start, rest))
			_, _ = io.Copy(io.Discard, rest) // so that the writer is not left waiting
		}()
	}
	return r.rest.Write(p)
}

func (r *readBack) read(packed io.Reader) {
	src := borrow(&largeBuffers, packed)
	defer giveBack(&largeBuffers, src)
	if r.hasMembers {
		r.sum, r.err = sumGzip(src)
	} else {
		r.err = inflate(&r.sum, src)
	}
}

// Finish returns the sum of the text.
func (r *readBack) Finish() (Sum, error) {
	if r.rest == nil {
		r.read(r.start)
	} else {
		_ = r.rest.Close()
		<-r.done
	}
	r.start.Reset()
	starts.Put(r.start)
	return r.sum, r.err
}

var inflaters = sync.Pool{New: func() any { return flate.NewReader(nil) }}

// inflate reads one deflate stream, and no byte after it.
func inflate(dst io.Writer, src *bufio.Reader) error {
	z := inflaters.Get().(io.Reader)
	defer inflaters.Put(z)
	if err := z.(flate.Resetter).Reset(src, nil); err != nil {
		return err
	}
	_, err := io.Copy(dst, z)
	return err
}

// sumGzip checks each member against its trailer. Package gzip would refuse a
// long name or comment, and zeros after the last member.
func sumGzip(src *bufio.Reader) (whole Sum, err error) {
	for {
		if err := skipGzipHeader(src); err != nil {
			return whole, err
		}
		var member Sum
		if whole.Size == 0 {
			err = inflate(&member, src)
			whole = member
		} else {
			err = inflate(io.MultiWriter(&member, &whole), src)
		}
		if err != nil {
			return whole, err
		}
		var trailer [8]byte
		if _, err := io.ReadFull(src, trailer[:]); err != nil {
			return whole, err
		}
		if binary.LittleEndian.Uint32(trailer[:]) != member.CRC || binary.LittleEndian.Uint32(trailer[4:]) != uint32(member.Size) {
			return whole, ErrChecksum
		}
		if next, _ := src.Peek(1); len(next) == 0 || next[0] == 0 {
			if err := readPadding(src, Gzip); err != io.EOF {
				return whole, errReadBack
			}
			return whole, nil
		}
	}
}

func skipGzipHeader(src *bufio.Reader) error {
	var fixed [10]byte
	if _, err := io.ReadFull(src, fixed[:]); err != nil {
		return err
	}
	if string(fixed[:3]) != gzipMagic+"\x08" {
		return errReadBack
	}
	flags := fixed[3]
	if flags&gzipHasExtra != 0 {
		length, err := src.Peek(2)
		if err != nil {
			return err
		}
		_, _ = src.Discard(2 + int(binary.LittleEndian.Uint16(length))) // if it is cut off, the next read fails too
	}
	for _, field := range []byte{gzipHasName, gzipHasComment} {
		for more := flags&field != 0; more; {
			_, err := src.ReadSlice(0)
			more = err == bufio.ErrBufferFull
		}
	}
	if flags&gzipHasCRC != 0 {
		_, _ = src.Discard(2)
	}
	return nil
}
