package edit

import (
	"io"
	"sync"

	"github.com/redate/redate/internal/spool"
)

// Splicer stands between a stream and the job that reads it. It holds what has
// been read and not yet settled, and writes it on with the job's edits applied.
type Splicer struct {
	src     io.Reader
	held    backlog
	applier Applier
	writes  bool
}

// NewSplicer returns a Splicer, which must be closed. With a nil dst it only reads.
func NewSplicer(dst io.Writer, src io.Reader) *Splicer {
	s := &Splicer{src: src, writes: dst != nil}
	s.applier = Applier{old: &s.held, dst: dst}
	return s
}

// Read gives the old bytes.
func (s *Splicer) Read(p []byte) (int, error) {
	n, err := s.src.Read(p)
	if s.writes && s.applier.err == nil {
		s.applier.err = s.held.add(p[:n])
	}
	if s.applier.err != nil {
		return 0, s.applier.err
	}
	return n, err
}

// Edit implements [Sink].
func (s *Splicer) Edit(e Edit) error {
	if !s.writes {
		return nil
	}
	return s.applier.Edit(e)
}

// Settle implements [Sink].
func (s *Splicer) Settle(offset int64) error {
	if !s.writes {
		return nil
	}
	return s.applier.Settle(offset)
}

// Finish writes the rest of what has been read.
func (s *Splicer) Finish() error { return s.applier.Finish() }

// Discard stops the holding and the writing. Reading goes on.
func (s *Splicer) Discard() {
	s.writes = false
	s.applier.Close()
}

// Close gives the buffers back, and writes nothing.
func (s *Splicer) Close() { s.Discard() }

// backlogChunks is how many chunks of a backlog stay in memory: 8 MiB.
const backlogChunks = 8 << 20 / bufferSize

type chunk struct {
	data     [bufferSize]byte
	from, to int // the bytes that are not yet taken
}

var chunks = sync.Pool{New: func() any { return new(chunk) }}

// backlog is a queue of bytes. The oldest are in chunks, and when those are
// full, the newer ones go to a temporary file.
type backlog struct {
	chunks   []*chunk
	overflow spool.Buffer
	taken    int64 // how much of overflow has moved to the chunks
}

func (b *backlog) add(p []byte) error {
	for len(p) > 0 {
		// A read of a chunk's size gets a chunk to itself, and so is passed on in one write.
		hasRoom := len(b.chunks) > 0 && b.chunks[len(b.chunks)-1].to < bufferSize && len(p) < bufferSize
		if b.overflow.Len() > 0 || !hasRoom && len(b.chunks) == backlogChunks {
			b.overflow.Limit = bufferSize
			_, err := b.overflow.Write(p)
			return err
		}
		if !hasRoom {
			b.addChunk()
		}
		last := b.chunks[len(b.chunks)-1]
		n := copy(last.data[last.to:], p)
		last.to += n
		p = p[n:]
	}
	return nil
}

func (b *backlog) addChunk() *chunk {
	c := chunks.Get().(*chunk)
	c.from, c.to = 0, 0
	b.chunks = append(b.chunks, c)
	return c
}

func (b *backlog) next(limit int64) ([]byte, error) {
	if len(b.chunks) > 0 && b.chunks[0].from == b.chunks[0].to {
		chunks.Put(b.chunks[0])
		b.chunks = b.chunks[1:]
		if err := b.refill(); err != nil {
			return nil, err
		}
	}
	if len(b.chunks) == 0 {
		return nil, io.EOF
	}
	c := b.chunks[0]
	n := int(min(limit, int64(c.to-c.from)))
	c.from += n
	return c.data[c.from-n : c.from], nil
}

// refill moves one chunk of the overflow to memory, and drops the file once it is all read.
func (b *backlog) refill() error {
	if b.overflow.Len() == 0 {
		return nil
	}
	c := b.addChunk()
	c.to = int(min(bufferSize, b.overflow.Len()-b.taken))
	if _, err := b.overflow.ReadAt(c.data[:c.to], b.taken); err != nil {
		return err
	}
	b.taken += int64(c.to)
	if b.taken == b.overflow.Len() {
		b.overflow.Close()
		b.taken = 0
	}
	return nil
}

func (b *backlog) release() {
	for _, c := range b.chunks {
		chunks.Put(c)
	}
	b.overflow.Close()
	b.chunks, b.taken = nil, 0
}
