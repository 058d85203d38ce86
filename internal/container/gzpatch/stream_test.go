package gzpatch

import (
	"bytes"
	"errors"
	"io"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/testkit"
)

func TestSizeStaysNearTheInputs(t *testing.T) {
	text := records(testkit.Seeded(1), 1<<20)
	file := gzipped(text)
	var sparse, everyWord []edit.Edit
	for i, e := range padMonths(text) {
		if i%8 == 0 {
			sparse = append(sparse, e)
		}
	}
	for i, c := range text {
		if c == ' ' {
			everyWord = append(everyWord, replace(i, 1, "_"))
		}
	}
	for _, c := range []struct {
		name  string
		edits []edit.Edit
		most  float64 // times the size of the new text, compressed
	}{
		{"sparse edits", sparse, 1.005},
		{"dense edits", everyWord, 1.1},
		{"long insertion", []edit.Edit{replace(5000, 0, string(text))}, 1.1},
		{"long deletion", []edit.Edit{replace(5000, len(text)-10000, "")}, 1.1},
	} {
		out := checkPatch(t, file, Gzip, text, c.edits, pace{1 << 10, 1 << 10, 0, true, true})
		if fresh := len(gzipped(applied(text, c.edits))); float64(len(out)) > c.most*float64(fresh) {
			t.Errorf("%s: %d bytes, against %d when compressed afresh", c.name, len(out), fresh)
		}
	}
}

func TestInsertionPushesADistanceOutOfTheWindow(t *testing.T) {
	text := noise(testkit.Seeded(1), window)
	var tokens []token
	for _, c := range text {
		tokens = append(tokens, token{value: uint16(c)})
	}
	tokens = append(tokens, token{window, maxMatch}, token{window, minMatch})
	text = append(text, text[:maxMatch+minMatch]...)
	for _, offset := range []int{0, 1, maxMatch, 1000, window, window + maxMatch} {
		checkPatch(t, blockOf(tokens), Deflate, text, []edit.Edit{replace(offset, 0, "+")}, eagerPace)
	}
}

func TestSpooledSegmentsGiveTheSameOutput(t *testing.T) {
	r := testkit.Seeded(1)
	piece := mixture(r, 900<<10)
	one := slices.Concat(member(header("", "a", "b"), oneBlock(piece), piece), inMembers(r, piece))
	file, text := bytes.Repeat(one, 7), bytes.Repeat(piece, 14)
	edits := randomEdits(r, text, edgesOf(file, Gzip))
	out := checkPatch(t, file, Gzip, text, edits, pace{1 << 20, 1 << 20, math.MaxInt32, false, true})
	if lagging, _, _ := (pace{1 << 20, 1 << 16, 7 << 20, true, false}).patch(t, file, Gzip, edits); !bytes.Equal(lagging, out) {
		t.Error("the output differs when the spool is written and read by turns")
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestErrorOfTheDestination(t *testing.T) {
	full, text := errors.New("disk full"), noise(testkit.Seeded(1), 2<<20)
	for _, file := range [][]byte{gzipped(text[:9]), member(plainHeader, deflated(text, 0), text)} {
		for _, concurrent := range []bool{false, true} {
			s := NewStream(bytes.NewReader(file), failingWriter{full}, Options{Concurrent: concurrent})
			if err := eagerPace.drive(s, []edit.Edit{replace(1, 1, "x")}); err != full || s.Finish() != full {
				t.Errorf("got %v, and %v from Finish", err, s.Finish())
			}
			s.Close()
		}
	}
}

func TestErrorOfTheSpool(t *testing.T) {
	text := noise(testkit.Seeded(1), 1<<20)
	file := bytes.Repeat(member(plainHeader, deflated(text, 0), text), 6)
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	s := NewStream(bytes.NewReader(file), io.Discard, Options{})
	defer s.Close()
	_, err := io.Copy(io.Discard, s)
	testkit.Must(t, err)
	if _, ok := errors.AsType[*spool.Error](s.Finish()); !ok {
		t.Errorf("got %v", s.Finish())
	}
}

func TestMisuseIsAnError(t *testing.T) {
	for name, misuse := range map[string]func(*Stream) error{
		"edit of unread bytes":  func(s *Stream) error { return s.Edit(replace(4, 2, "")) },
		"edit of settled bytes": func(s *Stream) error { return errors.Join(s.Settle(3), s.Edit(replace(2, 1, ""))) },
		"overlapping edits":     func(s *Stream) error { return errors.Join(s.Edit(replace(1, 2, "")), s.Edit(replace(2, 1, ""))) },
		"settling unread bytes": func(s *Stream) error { return s.Settle(6) },
		"early Finish":          (*Stream).Finish,
		"edit after Close":      func(s *Stream) error { s.Close(); return s.Edit(replace(1, 1, "")) },
	} {
		s := NewStream(bytes.NewReader(gzipped([]byte("0123456789"))), io.Discard, Options{})
		_, err := s.Read(make([]byte, 5))
		testkit.Must(t, err)
		if misuse(s) == nil || s.Finish() == nil {
			t.Errorf("%s is accepted", name)
		}
		s.Close()
	}
}

func TestInsertionBeforeAnyRead(t *testing.T) {
	file := member(header("", strings.Repeat("n", 200<<10), ""), deflated([]byte("b"), 6), []byte("b"))
	out, _, _ := eagerPace.patch(t, file, Gzip, []edit.Edit{replace(0, 0, "a")})
	if got := filter(t, out, "gzip", "-dc"); string(got) != "ab" {
		t.Errorf("got %q", got)
	}
}

func TestDiscardAndClose(t *testing.T) {
	text := bytes.Repeat(records(testkit.Seeded(1), 1<<10), 4<<10)
	file, goroutines := gzipped(text), runtime.NumGoroutine()
	for _, readsOn := range []bool{false, true} {
		var dst bytes.Buffer
		s := NewStream(bytes.NewReader(file), &dst, Options{Concurrent: true})
		_, err := io.CopyN(io.Discard, s, 1<<20+1)
		testkit.Must(t, errors.Join(err, s.Edit(replace(1<<20, 1, "x"))))
		if readsOn {
			s.Discard()
			rest, err := io.ReadAll(s)
			testkit.Must(t, errors.Join(err, s.Edit(replace(2<<20, 1, "x")), s.Finish()))
			if old, _ := s.Sums(); !bytes.Equal(rest, text[1<<20+1:]) || old != sumOf(text) {
				t.Error("reading does not go on after Discard")
			}
		}
		s.Close()
		s.Close()
		if _, _, err := readMembers(dst.Bytes()); err == nil {
			t.Error("an abandoned output is a complete file")
		}
	}
	for wait := time.Millisecond; runtime.NumGoroutine() > goroutines; wait *= 2 {
		if wait > 10*time.Second {
			t.Fatal("a goroutine outlives Close")
		}
		time.Sleep(wait)
	}
}
