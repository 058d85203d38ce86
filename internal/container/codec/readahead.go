package codec

import (
	"io"
	"sync"
)

const (
	chunkSize   = 256 << 10
	chunksAhead = 4
)

type chunk struct {
	buf  [chunkSize]byte
	rest []byte
	err  error // what follows rest
}

var chunks = sync.Pool{New: func() any { return new(chunk) }}

// aheadReader runs a decoder on its own goroutine, beside the work on its output.
type aheadReader struct {
	filled  chan *chunk
	quit    chan struct{}
	current *chunk
}

func readAhead(src io.Reader) *aheadReader {
	r := &aheadReader{filled: make(chan *chunk, chunksAhead), quit: make(chan struct{})}
	go func() {
		defer close(r.filled)
		for err := error(nil); err == nil; {
			c, n := chunks.Get().(*chunk), 0
			for n < chunkSize && err == nil {
				var got int
				got, err = src.Read(c.buf[n:])
				n += got
			}
			c.rest, c.err = c.buf[:n], err
			select {
			case r.filled <- c:
			case <-r.quit:
				return
			}
		}
	}()
	return r
}

func (r *aheadReader) Read(p []byte) (int, error) {
	for r.current == nil || len(r.current.rest) == 0 {
		if r.current != nil {
			if r.current.err != nil {
				return 0, r.current.err
			}
			chunks.Put(r.current)
		}
		r.current = <-r.filled
	}
	n := copy(p, r.current.rest)
	r.current.rest = r.current.rest[n:]
	return n, nil
}

// stop returns once the goroutine has let go of the decoder.
func (r *aheadReader) stop() {
	close(r.quit)
	for c := range r.filled {
		chunks.Put(c)
	}
}
