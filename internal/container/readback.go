package container

import (
	"bufio"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
)

var errReadBack = errors.New("the patched data does not read back as it should")

// readBack inflates what is written to it, on its own goroutine and with
// klauspost/compress, which shares no code with the patcher.
type readBack struct {
	*io.PipeWriter
	done chan struct{}
	sum  sum
	err  error
}

// startReadBack expects gzip members, or else one raw deflate stream.
func startReadBack(hasMembers bool) *readBack {
	pipe, w := io.Pipe()
	r := &readBack{PipeWriter: w, done: make(chan struct{})}
	go func() {
		defer close(r.done)
		src := borrow(&largeBuffers, pipe)
		defer giveBack(&largeBuffers, src)
		if hasMembers {
			r.sum, r.err = sumGzip(src)
		} else {
			r.err = inflate(&r.sum, src)
		}
		_, _ = src.WriteTo(io.Discard) // so that the writer is not left waiting
	}()
	return r
}

// finish returns the sum of the text.
func (r *readBack) finish() (sum, error) {
	_ = r.Close()
	<-r.done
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
func sumGzip(src *bufio.Reader) (whole sum, err error) {
	for {
		if err := skipGzipHeader(src); err != nil {
			return whole, err
		}
		var member sum
		if whole.size == 0 {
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
		if le.Uint32(trailer[:]) != member.crc || le.Uint32(trailer[4:]) != uint32(member.size) {
			return whole, errChecksum
		}
		if next, _ := src.Peek(1); len(next) == 0 || next[0] == 0 {
			return whole, expectZeros(src)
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
		_, _ = src.Discard(2 + int(le.Uint16(length))) // if it is cut off, the next read fails too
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

// expectZeros reads the padding after the last member.
func expectZeros(src *bufio.Reader) error {
	for {
		c, err := src.ReadByte()
		if err == io.EOF {
			return nil
		} else if err != nil || c != 0 {
			return errReadBack
		}
	}
}
