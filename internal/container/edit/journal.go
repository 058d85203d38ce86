package edit

import (
	"encoding/binary"
	"io"

	"github.com/redate/redate/internal/spool"
)

// journalMemory is how much of a journal stays in memory; the rest goes to a temporary file.
const journalMemory = 1 << 20

// Journal is a [Sink] that keeps edits for later. The zero value is empty.
type Journal struct {
	// Each record is three varints (the distance from the edit before, Len and
	// the length of New), and then New.
	records spool.Buffer
	end     int64
	growth  int64
}

// Edit implements [Sink].
func (j *Journal) Edit(e Edit) error {
	if e.Offset < j.end || e.Len < 0 {
		return ErrOrder
	}
	head := make([]byte, 0, 3*binary.MaxVarintLen64)
	for _, n := range [...]int64{e.Offset - j.end, e.Len, int64(len(e.New))} {
		head = binary.AppendUvarint(head, uint64(n))
	}
	j.end = e.End()
	j.growth += int64(len(e.New)) - e.Len
	j.records.Limit = journalMemory
	if _, err := j.records.Write(head); err != nil {
		return err
	}
	_, err := j.records.Write(e.New)
	return err
}

// Settle implements [Sink]. A journal holds no old bytes, so it does nothing.
func (j *Journal) Settle(int64) error { return nil }

// Empty reports whether there is no edit.
func (j *Journal) Empty() bool { return j.records.Len() == 0 }

// End returns the offset after the last edit.
func (j *Journal) End() int64 { return j.end }

// Growth returns by how many bytes the edits lengthen their stream.
func (j *Journal) Growth() int64 { return j.growth }

// Replay sends the edits to dst, with base added to their offsets.
func (j *Journal) Replay(dst Sink, base int64) error {
	records := newReaderPieces(j.records.Reader())
	defer records.release()
	var long []byte // for a New that is larger than the reader's buffer
	for end := base; ; {
		var head [3]int64
		for i := range head {
			n, err := binary.ReadUvarint(records)
			if err == io.EOF {
				return nil
			} else if err != nil {
				return err
			}
			head[i] = int64(n)
		}
		e := Edit{Offset: end + head[0], Len: head[1]}
		var err error
		if size := int(head[2]); size <= bufferSize {
			e.New, err = records.Peek(size)
			_, _ = records.Discard(len(e.New))
		} else {
			long = append(long[:0], make([]byte, size)...)
			e.New = long
			_, err = io.ReadFull(records, long)
		}
		if err != nil {
			return err
		}
		if err := dst.Edit(e); err != nil {
			return err
		}
		end = e.End()
	}
}

// Close empties the journal for another use.
func (j *Journal) Close() {
	j.records.Close()
	j.end, j.growth = 0, 0
}

// Replace sends dst one long replacement: all of text, for the length bytes at offset.
func Replace(dst Sink, offset, length int64, text io.Reader) error {
	src := newReaderPieces(text)
	defer src.release()
	for e := (Edit{Offset: offset, Len: length}); ; e = (Edit{Offset: e.End()}) {
		var err error
		e.New, err = src.next(bufferSize)
		switch {
		case err == io.EOF && e.Len == 0:
			return nil
		case err != nil && err != io.EOF:
			return err
		}
		if err := dst.Edit(e); err != nil {
			return err
		}
	}
}
