package edit

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// sample returns a text that is larger than a backlog's memory, edits of it, and the result.
func sample(random *rand.Rand) (old []byte, edits []Edit, want []byte) {
	old = make([]byte, (backlogChunks+20)*bufferSize+random.IntN(2)*random.IntN(bufferSize))
	_, _ = rand.NewChaCha8([32]byte{byte(random.Int())}).Read(old)
	length := func() int64 { return random.Int64N(1 << random.IntN(20)) }
	var end int64
	for {
		e := Edit{Offset: end + length(), Len: length(), New: old[:length()]}
		if e.End() > int64(len(old)) {
			return old, edits, append(want, old[end:]...)
		}
		edits, want, end = append(edits, e), append(append(want, old[end:e.Offset]...), e.New...), e.End()
	}
}

func TestASplicerHoldsWhatIsReadAhead(t *testing.T) {
	for seed, lead := range []int64{0, bufferSize, backlogChunks*bufferSize + 1, 1 << 40} {
		old, edits, want := sample(rand.New(rand.NewPCG(uint64(seed), 0)))
		var got bytes.Buffer
		s := NewSplicer(&got, bytes.NewReader(old))
		var read int64
		for _, e := range edits {
			n, _ := io.CopyN(io.Discard, s, e.End()+lead-read)
			read += n
			testkit.Must(t, s.Settle(e.Offset-int64(seed)))
			testkit.Must(t, s.Edit(e))
		}
		_, err := io.Copy(io.Discard, s)
		testkit.Must(t, err)
		testkit.Must(t, s.Finish())
		s.Close()
		if !bytes.Equal(got.Bytes(), want) {
			t.Errorf("with a lead of %d: the output differs", lead)
		}
	}
}

func TestAJournalReplaysIntoAnApplier(t *testing.T) {
	old, edits, want := sample(rand.New(rand.NewPCG(1, 1)))
	var journal Journal
	defer journal.Close()
	for _, e := range edits {
		testkit.Must(t, journal.Edit(e))
	}
	var got bytes.Buffer
	a := NewApplier(&got, io.MultiReader(bytes.NewReader([]byte("before, ")), bytes.NewReader(old)))
	defer a.Close()
	testkit.Must(t, Replace(a, 0, 6, bytes.NewReader(old)))
	testkit.Must(t, Replace(a, 6, 2, bytes.NewReader(nil)))
	testkit.Must(t, journal.Replay(a, 8))
	testkit.Must(t, a.Finish())
	if !bytes.Equal(got.Bytes(), append(old, want...)) || journal.Growth() != int64(len(want)-len(old)) {
		t.Error("the output differs")
	}
}

func TestAnEditThatBreaksTheRulesIsRefused(t *testing.T) {
	for _, e := range []Edit{{Offset: 1}, {Offset: 3, Len: -1}, {Offset: 3, Len: 2}, {Offset: 5}} {
		a := NewApplier(io.Discard, bytes.NewReader([]byte("text")))
		testkit.Must(t, a.Settle(2))
		if err := a.Edit(e); err != ErrOrder || a.Finish() != ErrOrder {
			t.Errorf("%+v: got %v", e, err)
		}
		a.Close()
	}
}
