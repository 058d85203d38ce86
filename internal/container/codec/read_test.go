package codec

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/testkit"
)

// A source of unknown size is decoded on another goroutine, and a small one is not.
var sourceSizes = []int64{-1, 0}

func read(c Codec, src io.Reader, size int64) (string, error) {
	l, err := NewPacker(1, 0).OpenLayer(c, Source{First: src, Size: size}, nil)
	if err != nil {
		return "", err
	}
	defer l.Close()
	text, err := io.ReadAll(l.Text)
	return string(text), err
}

func eachCodec(t *testing.T, test func(*testing.T, Codec)) {
	for _, c := range compressed {
		t.Run(string(c), func(t *testing.T) { test(t, c) })
	}
}

func TestTheTextDoesNotDependOnHowItsBytesArrive(t *testing.T) {
	long := sample(chunkSize + 1)
	eachCodec(t, func(t *testing.T, c Codec) {
		packed, want := pack(t, c, long), long
		if c != Deflate { // as cat joins files
			packed, want = packed+pack(t, c, "")+pack(t, c, "<z/>"), long+"<z/>"
		}
		for how, wrap := range map[string]func(io.Reader) io.Reader{
			"byte by byte": iotest.OneByteReader, "in short reads": iotest.HalfReader, "with an early EOF": iotest.DataErrReader,
		} {
			for _, size := range sourceSizes {
				got, err := read(c, wrap(strings.NewReader(packed)), size)
				testkit.Must(t, err)
				sameBytes(t, how, got, want)
			}
		}
	})
}

// The decoders are pooled, so each read here also follows a failed one.
func TestDamageIsAnErrorAndLeavesNothingBehind(t *testing.T) {
	text := sample(200)
	eachCodec(t, func(t *testing.T, c Codec) {
		packed := pack(t, c, text)
		for at := 1; at < len(packed); at++ {
			size := sourceSizes[at%2]
			got, err := read(c, strings.NewReader(packed[:at]), size)
			if _, isOwn := errors.AsType[Error](err); !isOwn || !strings.Contains(err.Error(), string(c)+" data is cut off") {
				t.Fatalf("cut at %d of %d: got %d bytes and the error %v", at, len(packed), len(got), err)
			}
			if c != Deflate { // whose checksum is the zip's
				flipped := []byte(packed)
				flipped[at] ^= 1 << (at % 8)
				got, err = read(c, strings.NewReader(string(flipped)), size)
				if _, isOwn := errors.AsType[Error](err); !isOwn && (err != nil || got != text) { // some bits of a header mean nothing
					t.Fatalf("a bit flipped at %d: got %d bytes and the error %v", at, len(got), err)
				}
			}
			got, err = read(c, strings.NewReader(packed), size)
			testkit.Must(t, err)
			sameBytes(t, fmt.Sprint("after damage at ", at), got, text)
		}
	})
}

func TestADamagedSecondStreamIsNoEnd(t *testing.T) {
	eachCodec(t, func(t *testing.T, c Codec) {
		if c == Deflate {
			return // it has only one
		}
		packed := pack(t, c, "<a/>")
		tails := []string{"other bytes", "\x00\x00\x00\x00x"}
		for n := 1; n < len(packed); n++ {
			tails = append(tails, packed[:n])
		}
		for _, tail := range tails {
			if got, err := read(c, strings.NewReader(packed+tail), 0); err == nil {
				t.Errorf("followed by %q: got %q and no error", tail, got)
			}
		}
	})
}

func TestALayerThatIsLeftHalfReadLeavesNothingBehind(t *testing.T) {
	long := sample(40 << 10)
	eachCodec(t, func(t *testing.T, c Codec) {
		left, next := pack(t, c, long), pack(t, c, "<next/>")
		for _, size := range sourceSizes {
			l, err := NewPacker(1, 0).OpenLayer(c, Source{First: strings.NewReader(left), Size: size}, nil)
			testkit.Must(t, err)
			testkit.Must(t, l.Text.SkipTo(10, nil))
			l.Close()
			got, err := read(c, strings.NewReader(next), size)
			testkit.Must(t, err)
			sameBytes(t, "the next text", got, "<next/>")
		}
	})
}

func TestAFailingSourceKeepsItsOwnError(t *testing.T) {
	eachCodec(t, func(t *testing.T, c Codec) {
		packed := pack(t, c, "<a/>")
		for at := range len(packed) {
			_, err := read(c, io.MultiReader(strings.NewReader(packed[:at]), iotest.ErrReader(testkit.ErrInjected)), sourceSizes[at%2])
			testkit.Same(t, fmt.Sprint("a failure after byte ", at), err, testkit.ErrInjected)
		}
	})
}

// These two formats would be valid gzip and zstd if they ended early.
func TestBGZFAndPzstdMayNotEndBetweenFrames(t *testing.T) {
	member := func(text string) string {
		body := pack(t, Gzip, text)[10:]
		if text == "" {
			body = "\x03\x00" + strings.Repeat("\x00", 8)
		}
		return "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00" + string([]byte{byte(18 + len(body) - 1), 0}) + body
	}
	frame := pack(t, Zstd, "<a/>")
	mark := "\x50\x2a\x4d\x18\x04\x00\x00\x00" + string([]byte{byte(len(frame)), 0, 0, 0})
	for c, parts := range map[Codec][2]string{Gzip: {member("<a/>") + member("<a/>"), member("")}, Zstd: {mark + frame + mark, frame}} {
		got, err := read(c, iotest.OneByteReader(strings.NewReader(parts[0]+parts[1])), 0)
		testkit.Must(t, err)
		testkit.Same(t, string(c), got, "<a/><a/>")
		if _, err = read(c, iotest.OneByteReader(strings.NewReader(parts[0])), 0); !strings.Contains(fmt.Sprint(err), "cut off") {
			t.Errorf("%s without its last frame: got the error %v", c, err)
		}
	}
}

func TestACursorLooksAheadAndCounts(t *testing.T) {
	text := sample(HeadSize + 10)
	c := NewCursor(iotest.OneByteReader(strings.NewReader(text)))
	defer c.Close()
	for _, at := range []int{0, 20, len(text)} {
		testkit.Must(t, c.SkipTo(int64(at), nil))
		head, err := c.Head()
		testkit.Must(t, err)
		testkit.Same(t, "the head", string(head), text[at:min(at+HeadSize, len(text))])
		testkit.Same(t, "the offset", c.Offset, int64(at))
	}
	testkit.Same(t, "a skip past the end", c.SkipTo(c.Offset+1, nil), io.EOF)
	_, err := c.Head()
	testkit.Must(t, err)
	testkit.Must(t, c.Drain(nil))
}

func TestACursorRepeatsAnErrorThatItsSourceDoesNot(t *testing.T) {
	calls := map[string]func(*Cursor) error{
		"Head":  func(c *Cursor) error { _, err := c.Head(); return err },
		"Read":  func(c *Cursor) error { _, err := io.ReadAll(c); return err },
		"Drain": func(c *Cursor) error { return c.Drain(nil) },
	}
	for _, size := range []int{1, 2 * HeadSize} { // after its failure the source ends, or goes on
		text := sample(size)
		for first, meet := range calls {
			for second, meetAgain := range calls {
				c := NewCursor(iotest.TimeoutReader(iotest.OneByteReader(strings.NewReader(text))))
				testkit.Same(t, first, meet(c), iotest.ErrTimeout)
				testkit.Same(t, second+" after "+first, meetAgain(c), iotest.ErrTimeout)
				c.Close()
			}
		}
	}
}
