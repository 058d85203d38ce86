package verify

import (
	"bufio"
	"compress/bzip2"
	"io"
	"runtime"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// bufferSize is below that of a window, so that a window's reads pass the buffer by.
const bufferSize = 16 << 10

// content is a file or a member without its compression.
type content struct {
	*bufio.Reader
	isCompressed bool
	closers      []func() // the last comes first
}

func (c *content) close() {
	for ; len(c.closers) > 0; c.closers = c.closers[:len(c.closers)-1] {
		c.closers[len(c.closers)-1]()
	}
}

var (
	buffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, bufferSize) }}
	gzips   = sync.Pool{New: func() any { return new(gzip.Reader) }}
)

func (c *content) readFrom(src io.Reader) {
	r := buffers.Get().(*bufio.Reader)
	r.Reset(src)
	c.Reader, c.closers = r, append(c.closers, func() { r.Reset(nil); buffers.Put(r) })
}

// unpack takes off the compression that a side begins with, if any. Close the content, also after an error.
func unpack(s *side) (c *content, err error) {
	c = new(content)
	c.readFrom(s.src)
	stored := c.Reader
	head, _ := stored.Peek(10) // a later read meets the same error
	var text io.Reader = stored
	switch h := string(head); {
	case strings.HasPrefix(h, "\x1f\x8b"):
		z := gzips.Get().(*gzip.Reader)
		text, err, c.closers = paddedGzip{z, stored}, z.Reset(stored), append(c.closers, func() { gzips.Put(z) })
	case strings.HasPrefix(h, "BZh") && (strings.HasSuffix(h, "1AY&SY") || strings.HasSuffix(h, "\x17rE8P\x90")):
		text = bzip2.NewReader(stored)
	case strings.HasPrefix(h, "\xfd7zXZ\x00"):
		text, err = xz.NewReader(stored, 1<<30)
	case strings.HasPrefix(h, "\x28\xb5\x2f\xfd"), len(h) > 3 && h[0]>>4 == 5 && h[1:4] == "\x2a\x4d\x18":
		var z *zstd.Decoder
		if z, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(2<<30)); err == nil {
			text, c.closers = z, append(c.closers, z.Close)
		}
	}
	if c.isCompressed = text != io.Reader(stored); err != nil {
		return c, err
	}
	if (c.isCompressed || s.isInflated) && s.size > 2*bufferSize && runtime.GOMAXPROCS(0) > 1 {
		a := readAhead(text)
		text, c.closers = a, append(c.closers, a.close)
	}
	if text != io.Reader(stored) {
		c.readFrom(text)
	}
	return c, nil
}

// paddedGzip reads gzip that zeros may follow, as on a tape.
type paddedGzip struct {
	*gzip.Reader
	src *bufio.Reader
}

func (z paddedGzip) WriteTo(dst io.Writer) (int64, error) {
	return io.Copy(dst, struct{ io.Reader }{z})
}

func (z paddedGzip) Read(p []byte) (int, error) {
	z.Multistream(false)
	n, err := z.Reader.Read(p)
	for err == io.EOF {
		var c byte
		if c, err = z.src.ReadByte(); err != nil {
			break
		} else if c == 0 {
			err = io.EOF
			continue
		}
		_ = z.src.UnreadByte() // it follows a read
		err = z.Reset(z.src)
	}
	return n, err
}

// ahead decodes on a goroutine of its own, so that both sides decode at once.
type ahead struct {
	filled  chan *chunk
	quit    chan struct{}
	current *chunk
}

type chunk struct {
	room [windowSize]byte
	rest []byte
	err  error // that follows the bytes
}

// fill reads until the chunk is full, or the source has ended or failed.
func (c *chunk) fill(src io.Reader) {
	n := 0
	c.err = nil
	for more := 0; n < len(c.room) && c.err == nil; n += more {
		more, c.err = src.Read(c.room[n:])
	}
	c.rest = c.room[:n]
}

var chunks = sync.Pool{New: func() any { return new(chunk) }}

func readAhead(src io.Reader) *ahead {
	a := &ahead{filled: make(chan *chunk, 8), quit: make(chan struct{})}
	go func() {
		defer close(a.filled)
		for err := error(nil); err == nil; {
			c := chunks.Get().(*chunk)
			c.fill(src)
			err = c.err
			select {
			case a.filled <- c:
			case <-a.quit:
				return
			}
		}
	}()
	return a
}

func (a *ahead) Read(p []byte) (int, error) {
	for a.current == nil || len(a.current.rest) == 0 {
		if a.current != nil && a.current.err != nil {
			return 0, a.current.err
		} else if a.current != nil {
			chunks.Put(a.current)
		}
		a.current = <-a.filled
	}
	n := copy(p, a.current.rest)
	a.current.rest = a.current.rest[n:]
	return n, nil
}

// close returns once the source is no longer read.
func (a *ahead) close() {
	close(a.quit)
	for c := range a.filled {
		chunks.Put(c)
	}
	if a.current != nil {
		chunks.Put(a.current)
	}
}
