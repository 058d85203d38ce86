package gzpatch

import (
	"errors"
	"fmt"
	"io"

	"github.com/redate/redate/internal/container/edit"
)

var _ edit.Sink = (*Stream)(nil)

// Edit implements [edit.Sink]. An error of dst may come from a later call than
// the one that caused the write. After an error nothing more is written. A fault
// of the input is for Read and Finish to report.
func (s *Stream) Edit(e edit.Edit) error {
	if s.output != nil {
		s.failWriting(s.addEdit(e))
	}
	return s.writeErr
}

// addEdit gives each segment its share of the deletion, and the last of them the new bytes.
func (s *Stream) addEdit(e edit.Edit) error {
	if e.Offset < s.settled || e.Len < 0 || e.Len > s.offset-e.Offset {
		return fmt.Errorf("gzpatch: an edit of %d bytes at %d is not within the open bytes, %d to %d", e.Len, e.Offset, s.settled, s.offset)
	}
	s.settled = e.End()
	for s.output != nil {
		seg := s.backlog.oldest()
		if seg == nil { // an insertion at the very start can come before any Read
			s.fetch() // which ends the output if the input is damaged
			continue
		}
		from, end := max(e.Offset, seg.offset), seg.endOffset()
		if e.End() <= end && seg.hasBlock() {
			return seg.addEdit(from, e.End(), e.New)
		}
		if from < end {
			if err := seg.addEdit(from, end, nil); err != nil {
				return err
			}
		}
		if err := s.writeOldest(s.options.Concurrent); err != nil {
			return err
		}
	}
	return s.writeErr
}

// Settle implements [edit.Sink].
func (s *Stream) Settle(offset int64) error {
	if s.output != nil && offset > s.settled {
		s.failWriting(s.settle(offset))
	}
	return s.writeErr
}

func (s *Stream) settle(offset int64) error {
	if offset > s.offset {
		return fmt.Errorf("gzpatch: offset %d is settled, but only %d bytes are read", offset, s.offset)
	}
	s.settled = offset
	// A segment that ends at offset stays, because an insertion there belongs to it.
	for s.backlog.oldest().endOffset() < offset {
		if err := s.writeOldest(s.options.Concurrent); err != nil {
			return err
		}
	}
	return nil
}

// writeOldest hands the oldest segment, whose text has all been read, to the output.
func (s *Stream) writeOldest(inBackground bool) error {
	seg := s.backlog.oldest()
	if seg == s.current {
		s.dropCurrent()
	}
	if err := s.backlog.pop(); err != nil {
		seg.release()
		return err
	}
	return s.output.write(seg, inBackground)
}

// Finish writes the rest of the output. Read must have returned [io.EOF]. If
// there was no edit, the output is the very bytes of the input.
func (s *Stream) Finish() error {
	if s.readErr != nil && s.readErr != io.EOF {
		return s.readErr
	}
	if s.output != nil {
		s.failWriting(s.finish())
		s.stopWriting()
	}
	return s.writeErr
}

func (s *Stream) finish() (err error) {
	if s.readErr == nil || len(s.unread) > 0 {
		return errors.New("gzpatch: Finish is called before the end of the text")
	}
	for s.backlog.oldest() != nil {
		if err := s.writeOldest(false); err != nil {
			return err
		}
	}
	s.newSum, err = s.output.finish()
	return err
}
