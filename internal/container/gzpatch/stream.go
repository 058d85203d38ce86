package gzpatch

import (
	"errors"
	"io"
)

// Format is what surrounds the deflate blocks. What follows the last block or
// member is dropped if there is an edit.
type Format uint8

const (
	Gzip    Format = iota // one or more members, BGZF too, and perhaps zeros after them
	Deflate               // one raw stream, as in a zip; any bytes may follow its end
)

// Options configures a [Stream].
type Options struct {
	Format Format
	// Concurrent inflates and writes on goroutines of their own, once the stream
	// proves long enough. The output is the same either way.
	Concurrent bool
}

// The faults of an input, besides [io.ErrUnexpectedEOF]. Test for them with [errors.Is].
var (
	ErrChecksum = errors.New("its checksum does not match")
	ErrTrailing = errors.New("other bytes follow the end of the gzip stream")
	ErrCorrupt  = errors.New("invalid compressed data")
)

var errClosed = errors.New("gzpatch: the stream is closed")

// corruptError is an [ErrCorrupt] whose text is the cause.
type corruptError string

func (e corruptError) Error() string        { return string(e) }
func (e corruptError) Is(target error) bool { return target == ErrCorrupt }

// Stream gives the text of a compressed input, takes edits of that text, and
// writes the input with those edits made. Its methods are for one goroutine.
type Stream struct {
	options Options
	source  *source
	header  Header
	oldSum  Sum
	newSum  Sum

	current  *segment // the newest segment, which Read is giving out
	isQueued bool     // the backlog owns current
	unread   []byte   // the rest of its text
	readErr  error    // what follows that text
	offset   int64    // how much Read has given

	output   *output // nil if nothing more is to be written
	backlog  backlog
	settled  int64
	writeErr error
}

// NewStream returns a Stream that reads src. With a nil dst it only inflates.
// Nothing is written to dst before the first Edit, Settle or Finish.
func NewStream(src io.Reader, dst io.Writer, o Options) *Stream {
	s := &Stream{options: o, source: newSource(src, o.Format, dst != nil)}
	if dst != nil {
		s.output = &output{dst: dst, format: o.Format}
	}
	return s
}

// Read gives the old text. It returns src's errors as they came, and for a
// damaged input [io.ErrUnexpectedEOF], [ErrChecksum], [ErrTrailing] or [ErrCorrupt].
//
// It never waits for Settle. Beyond a few MiB, the input of unsettled text goes
// to a temporary file. If that fails, Edit, Settle and Finish say so.
func (s *Stream) Read(p []byte) (int, error) {
	for len(s.unread) == 0 {
		if s.readErr != nil {
			return 0, s.readErr
		}
		s.fetch()
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	s.offset += int64(n)
	return n, nil
}

// DecodeAhead inflates about size bytes, and keeps them and any error for Read.
// It comes before the first Read, and is not for a Concurrent stream.
func (s *Stream) DecodeAhead(size int64) {
	for range size/softText + 1 {
		seg := s.source.decode()
		if s.source.decoded = append(s.source.decoded, seg); seg.err != nil {
			return
		}
	}
}

// fetch makes the next segment the current one.
func (s *Stream) fetch() {
	s.dropCurrent()
	seg := s.source.next()
	s.current, s.unread, s.readErr = seg, seg.text[window:seg.end], seg.err
	if s.source.ahead == nil {
		s.header = s.source.decoder.header
	}
	switch {
	case seg.err == io.EOF:
		s.oldSum = s.source.decoder.earlier
	case seg.err != nil: // there can be no output; Read and Finish say why
		s.stopWriting()
	}
	isPastHeader := seg.end > window
	if s.options.Concurrent && seg.err == nil && isPastHeader {
		s.source.runAhead()
	}
	if s.output != nil {
		var err error
		s.isQueued, err = s.backlog.push(seg)
		s.failWriting(err)
	}
}

func (s *Stream) dropCurrent() {
	if s.current != nil && !s.isQueued {
		s.current.release()
	}
	s.current, s.isQueued, s.unread = nil, false, nil
}

// Header returns fields of the first member, once Read has given a byte or [io.EOF].
func (s *Stream) Header() Header { return s.header }

// Sums returns the sum of the whole old text, once Read has given [io.EOF], and
// that of the whole new text, once Finish has written it.
func (s *Stream) Sums() (old, new Sum) { return s.oldSum, s.newSum }

// Discard gives up the output: nothing more is buffered or written, and Edit, Settle
// and Finish do nothing. Read goes on.
func (s *Stream) Discard() {
	s.stopWriting()
	s.writeErr = nil
}

func (s *Stream) stopWriting() {
	if s.output == nil {
		return
	}
	s.output.release()
	s.backlog.clear(s.current)
	s.output, s.isQueued = nil, false
}

// failWriting ends the output for good, unless err is nil.
func (s *Stream) failWriting(err error) {
	if err != nil {
		s.stopWriting()
		s.writeErr = err
	}
}

// Close frees the Stream's goroutines, buffers and temporary files. It does not
// complete the output. Once it has returned, src and dst are no longer used, so
// it waits for a read or write that is under way. It may be called again.
func (s *Stream) Close() {
	if s.source == nil {
		return
	}
	s.failWriting(errClosed)
	s.dropCurrent()
	s.source.release()
	s.source, s.readErr = nil, errClosed
}
