package gzpatch

import (
	"bytes"
	"flag"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/testkit"
)

var mebibytes = flag.Int64("mebibytes", 40, "the size of the streams whose memory is measured")

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// giantBlock returns a raw stream of one final block, with about size bytes of text.
func giantBlock(size int64) io.Reader {
	var w bitWriter
	e := fixedEncoding()
	e.putHeader(&w, true)
	e.putTokens(&w, []token{{value: 'a'}})
	var eight []token // they fill whole bytes
	for range 8 {
		eight = append(eight, token{dist: 1, value: maxMatch})
	}
	piece := func() string {
		e.putTokens(&w, eight)
		s := string(w.buf)
		w.buf = nil
		return s
	}
	first, middle := piece(), piece()
	e.putEnd(&w)
	w.align()
	return io.MultiReader(strings.NewReader(first), testkit.Repeated(middle, size/8/maxMatch), bytes.NewReader(w.buf))
}

func TestMemoryIsBounded(t *testing.T) {
	size := *mebibytes << 20
	text := records(testkit.Seeded(1), 1<<20)
	for _, c := range []struct {
		name           string
		format         Format
		src            io.Reader
		deletes        bool
		insertedPieces int64
	}{
		{name: "giant block", format: Deflate, src: giantBlock(size)},
		{name: "deletion", src: testkit.Repeated(string(gzipped(text)), size>>20), deletes: true},
		{name: "insertion", src: bytes.NewReader(gzipped(text)), insertedPieces: size >> 20},
		{name: "empty members", src: testkit.Repeated(string(gzipped(nil)), size>>8)},
		{name: "empty blocks", format: Deflate, src: io.MultiReader(
			testkit.Repeated("\x02\x08\x20\x80\x00", size>>9), strings.NewReader(emptyBlock))},
	} {
		t.Run(c.name, func(t *testing.T) {
			piece, before := make([]byte, 1<<20), liveHeap()
			check := func(when string) {
				used := liveHeap() - before
				t.Logf("%s: %d KiB", when, used>>10)
				if used > 24<<20 {
					t.Errorf("%s, the stream holds %d MiB", when, used>>20)
				}
			}
			s := NewStream(c.src, io.Discard, Options{Format: c.format, Concurrent: true})
			defer s.Close()
			read, err := io.Copy(io.Discard, s)
			testkit.Must(t, err)
			check("with nothing settled")
			last := edit.Edit{Offset: read, New: []byte("!")}
			if c.deletes {
				last.Offset, last.Len = 0, read
			}
			testkit.Must(t, s.Edit(last))
			for range c.insertedPieces {
				testkit.Must(t, s.Edit(edit.Edit{Offset: read, New: piece}))
			}
			check("after the edits")
			testkit.Must(t, s.Finish())
			if _, sum := s.Sums(); sum.Size != read-last.Len+1+c.insertedPieces<<20 {
				t.Errorf("the new text has %d bytes", sum.Size)
			}
		})
	}
}
