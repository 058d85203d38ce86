package gzpatch

import (
	"io"
	"sync"
)

// source reads the input and decodes it, on demand or ahead on a goroutine.
//
//	buf: | used up | unread | free | padding |
//	     0         from     to     inputSize
type source struct {
	src       io.Reader
	keepInput bool
	decoder   decoder

	buf      [inputSize + padding]byte
	from, to int
	err      error // of src

	decoded []*segment // by DecodeAhead, and not yet given out

	// These are nil unless a goroutine decodes ahead.
	ahead chan *segment
	quit  chan struct{}
}

const (
	inputSize     = 3 * inputNeeded
	segmentsAhead = 4 // between two goroutines
	maxEmptyReads = 100
)

var sources = sync.Pool{New: func() any { return new(source) }}

func newSource(src io.Reader, format Format, keepInput bool) *source {
	s := sources.Get().(*source)
	s.src, s.keepInput, s.from, s.to, s.err = src, keepInput, 0, 0, nil
	s.decoder.reset(format)
	return s
}

// next returns the next segment. The one with an error is the last.
func (s *source) next() *segment {
	if len(s.decoded) > 0 {
		seg := s.decoded[0]
		s.decoded = s.decoded[1:]
		return seg
	}
	if s.ahead != nil {
		return <-s.ahead
	}
	return s.decode()
}

func (s *source) decode() *segment {
	if s.to-s.from < inputNeeded && s.err == nil {
		s.fill()
	}
	seg, used := s.decoder.decode(s.buf[s.from:s.to], s.err, s.keepInput)
	s.from += used
	return seg
}

// fill reads until the buffer is sure to hold a whole segment, or src ends.
func (s *source) fill() {
	if s.from+inputNeeded > inputSize {
		s.from, s.to = 0, copy(s.buf[:], s.buf[s.from:s.to])
	}
	for emptyReads := 0; s.to-s.from < inputNeeded && s.err == nil; {
		var n int
		n, s.err = s.read(s.buf[s.to:inputSize])
		s.to += n
		emptyReads++
		if n > 0 {
			emptyReads = 0
		}
		if emptyReads == maxEmptyReads && s.err == nil {
			s.err = io.ErrNoProgress
		}
	}
	clear(s.buf[s.to : s.to+padding])
}

func (s *source) read(p []byte) (int, error) {
	select {
	case <-s.quit:
		return 0, errClosed
	default:
		return s.src.Read(p)
	}
}

// runAhead moves the decoding to a goroutine, unless it is there already.
func (s *source) runAhead() {
	if s.ahead != nil {
		return
	}
	s.ahead, s.quit = make(chan *segment, segmentsAhead), make(chan struct{})
	go func() {
		defer close(s.ahead)
		for isLast := false; !isLast; {
			seg := s.decode()
			isLast = seg.err != nil
			select {
			case s.ahead <- seg:
			case <-s.quit:
				seg.release()
				return
			}
		}
	}()
}

// release waits for a read of src that is under way.
func (s *source) release() {
	if s.ahead != nil {
		close(s.quit)
		for seg := range s.ahead {
			seg.release()
		}
	}
	for _, seg := range s.decoded {
		seg.release()
	}
	s.src, s.decoded, s.ahead, s.quit = nil, nil, nil, nil
	sources.Put(s)
}
