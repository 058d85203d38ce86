package event

import (
	"io"

	"github.com/redate/redate/internal/spool"
)

// Output makes something of a run's events: the log, a listing, a table or calls of a sink.
type Output interface {
	// Begin starts an input. It is called from many goroutines.
	Begin(path string) Part
}

// Part is one input's share of an output.
type Part interface {
	// Takes returns Date, Record, or Change for changes and findings.
	Takes() Kind
	// Encode writes an event to the spool, on the input's own goroutine.
	Encode(dst io.Writer, e *Event) error
	// Commit is given all that was written and not dropped. Its calls come one at a time.
	Commit(encoded *io.SectionReader, sink Sink) error
	// Close always comes last.
	Close()
}

// Spool holds the encoded events of one input in flat memory. It drops a document's
// if its verdict says so, and commits the rest if the input ends well.
type Spool struct {
	part    Part
	takes   Kind
	encoded spool.Buffer
	mark    int64 // where the open document's events start
	err     error
}

// NewSpool returns one that must be closed.
func NewSpool(part Part) *Spool {
	return &Spool{part: part, takes: part.Takes(), encoded: spool.Buffer{Limit: 256 << 10}}
}

// Add takes an event. A failure waits for Err or Commit.
func (s *Spool) Add(e *Event) {
	switch takes := s.takes; {
	case s.err != nil, (e.Kind == Change || e.Kind == Date || e.Kind == Record) && e.Kind != takes, e.Kind == Finding && takes != Change:
		return
	case e.Kind == Dropped && !(takes != Change && e.KeepsDates):
		s.encoded.Truncate(s.mark)
	}
	s.err = s.part.Encode(&s.encoded, e)
	if e.Kind == Judged {
		s.mark = s.encoded.Len()
	}
}

// Err returns the first failure to hold an event.
func (s *Spool) Err() error { return s.err }

// Commit hands the events to the output.
func (s *Spool) Commit(sink Sink) error {
	if s.err != nil {
		return s.err
	}
	return s.part.Commit(io.NewSectionReader(&s.encoded, 0, s.encoded.Len()), sink)
}

// Close drops whatever the spool holds.
func (s *Spool) Close() {
	s.part.Close()
	s.encoded.Close()
	s.encoded = spool.Buffer{}
}

// Takes is [Part.Takes].
func (s *Spool) Takes() Kind { return s.takes }
