package gzpatch

import (
	"bytes"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/testkit"
)

// pace is a way to drive a Stream. The output must not depend on it.
type pace struct {
	srcSize, readSize int
	lag               int64 // how far edits and settling trail the reading
	pieces            bool  // replacements come in two pieces
	concurrent        bool
}

var eagerPace = pace{srcSize: 1 << 20, readSize: 64 << 10}

func randomPace(r *rand.Rand) pace {
	return pace{1 << (4 + r.IntN(14)), 1 << (6 + r.IntN(14)), 1 << r.IntN(28), r.IntN(2) == 0, r.IntN(2) == 0}
}

// drive reads a stream to its end, and makes the edits.
func (p pace) drive(s *Stream, edits []edit.Edit) error {
	send := func(upTo int64) error {
		for ; len(edits) > 0 && edits[0].End() <= upTo; edits = edits[1:] {
			pieces := []edit.Edit{edits[0]}
			if e := edits[0]; p.pieces {
				half := len(e.New) / 2
				pieces = []edit.Edit{{Offset: e.Offset, Len: e.Len, New: e.New[:half]}, {Offset: e.End(), New: e.New[half:]}}
			}
			for _, e := range pieces {
				if err := s.Edit(e); err != nil {
					return err
				}
			}
		}
		if len(edits) > 0 {
			upTo = min(upTo, edits[0].Offset)
		}
		return s.Settle(upTo)
	}
	buf := make([]byte, p.readSize)
	for read := int64(0); ; {
		if err := send(read - p.lag); err != nil {
			return err
		}
		n, err := s.Read(buf)
		read += int64(n)
		if err == io.EOF {
			err = send(read)
			if err == nil {
				return s.Finish()
			}
		}
		if err != nil {
			return err
		}
	}
}

func (p pace) patch(t testing.TB, file []byte, format Format, edits []edit.Edit) (out []byte, oldSum, newSum Sum) {
	t.Helper()
	var dst bytes.Buffer
	s := NewStream(testkit.Chunks(string(file), p.srcSize), &dst, Options{Format: format, Concurrent: p.concurrent})
	defer s.Close()
	testkit.Must(t, p.drive(s, edits))
	oldSum, newSum = s.Sums()
	return dst.Bytes(), oldSum, newSum
}

func sumOf(text []byte) Sum { return Sum{crc32.ChecksumIEEE(text), int64(len(text))} }

// checkPatch patches a file at two paces, has the standard library judge the output, and returns it.
func checkPatch(t testing.TB, file []byte, format Format, text []byte, edits []edit.Edit, other pace) []byte {
	t.Helper()
	out, oldSum, newSum := eagerPace.patch(t, file, format, edits)
	want := applied(text, edits)
	got, err := standardText(out, format)
	if err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%d edits give %d bytes and the error %v, want %d other bytes", len(edits), len(got), err, len(want))
	}
	if oldSum != sumOf(text) || newSum != sumOf(want) {
		t.Fatalf("the sums are %v and %v, want %v and %v", oldSum, newSum, sumOf(text), sumOf(want))
	}
	if len(edits) == 0 && !bytes.Equal(out, file) {
		t.Fatal("the output differs from the input, without an edit")
	}
	if again, _, _ := other.patch(t, file, format, edits); !bytes.Equal(again, out) {
		t.Fatalf("the output differs at the pace %+v", other)
	}
	return out
}
