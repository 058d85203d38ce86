package codec

import (
	"compress/flate"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

var compressed = []Codec{Gzip, Deflate, Zstd, Bzip2, XZ}

// sample returns a text in which no stretch can stand in for another.
func sample(size int) string {
	var text strings.Builder
	for random := rand.New(rand.NewPCG(uint64(size), 1)); text.Len() < size; {
		fmt.Fprintf(&text, "<day n='%d'>%s</day>\n", random.Int32(), strings.Repeat("ab", random.IntN(200)))
	}
	return text.String()[:size]
}

// through returns what a program makes of its input.
func through(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	testkit.NeedPrograms(t, program)
	var messages strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &messages
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s", program, err, &messages)
	}
	return string(output)
}

// pack compresses a text with none of this package's code.
func pack(t *testing.T, c Codec, text string) string {
	t.Helper()
	var packed strings.Builder
	var w io.WriteCloser
	switch c {
	case Plain:
		return text
	case Gzip:
		w, _ = gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	case Deflate:
		w, _ = flate.NewWriter(&packed, flate.BestSpeed)
	default:
		return through(t, text, string(c), "-1", "-c")
	}
	_, _ = io.WriteString(w, text)
	testkit.Must(t, w.Close())
	return packed.String()
}

// unpack is the reverse of pack.
func unpack(t *testing.T, c Codec, packed string) string {
	t.Helper()
	var r io.Reader
	var err error
	switch c {
	case Plain:
		return packed
	case Gzip:
		r, err = gzip.NewReader(strings.NewReader(packed))
		testkit.Must(t, err)
	case Deflate:
		r = flate.NewReader(strings.NewReader(packed))
	default:
		return through(t, packed, string(c), "-d", "-c")
	}
	text, err := io.ReadAll(r)
	testkit.Must(t, err)
	return string(text)
}

// sameBytes shows where two long strings part.
func sameBytes(t *testing.T, what, got, want string) {
	t.Helper()
	if got == want {
		return
	}
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	t.Fatalf("%s: got %d bytes, want %d; at %d got %.40q, want %.40q", what, len(got), len(want), at, got[at:], want[at:])
}

func TestSniffKnowsEveryBeginningOfACodec(t *testing.T) {
	for _, c := range []Codec{Gzip, Zstd, Bzip2, XZ} {
		t.Run(string(c), func(t *testing.T) {
			for _, packed := range []string{pack(t, c, ""), pack(t, c, "<a/>")} {
				for n := 1; n <= len(packed); n++ {
					testkit.Same(t, fmt.Sprintf("the codec of %q", packed[:n]), Sniff([]byte(packed[:n])), c)
				}
			}
		})
	}
}

func TestSniffTellsTextFromACodec(t *testing.T) {
	for head, want := range map[string]Codec{
		"": Plain, "<a/>": Plain, "\xff\xfe<\x00": Plain, "\x00\x00": Plain, "\x1f\x8c": Plain, "\xfd7zXZ!": Plain,
		"BZh9 is a text": Plain, "(a)": Plain, "P": Plain, "PK\x03\x04": Plain, "\x60\x2a\x4d\x18": Plain,
		"\x50\x2a\x4d\x18": Zstd, "\x5f\x2a\x4d\x18": Zstd, // skippable frames
	} {
		testkit.Same(t, fmt.Sprintf("the codec of %q", head), Sniff([]byte(head)), want)
	}
}

func TestSplitNameAndBack(t *testing.T) {
	for name, want := range map[string]string{
		"a.xml": "a.xml none", "gz": "gz none", "a.gz/b": "a.gz/b none", "a.gz.md5": "a.gz.md5 none", "a.zip": "a.zip none",
		"a.xml.gz": "a.xml gzip", "A.XML.GZIP": "A.XML gzip", "a.zst.gz": "a.zst gzip", "d/a.tgz": "d/a.tar gzip",
		"a.zst": "a zstd", "a.zstd": "a zstd", "a.tzst": "a.tar zstd",
		"a.bz2": "a bzip2", "a.tbz2": "a.tar bzip2", "a.xz": "a xz", "a.TXZ": "a.tar xz",
	} {
		stem, c := SplitName(name)
		testkit.Same(t, name, stem+" "+string(c), want)
		if names := NamesOf(stem); !slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) }) {
			t.Errorf("the names of %s lack %s: %q", stem, name, names)
		}
	}
}

func TestTheCodecAndSuffixOfAnOutput(t *testing.T) {
	for _, c := range []struct {
		asked, in Codec
		want      string
	}{
		{"", Plain, "none"}, {"", Gzip, "gzip.gz"}, {"", Zstd, "zstd.zst"}, {"", Bzip2, "gzip.gz"}, {"", XZ, "gzip.gz"},
		{Plain, Gzip, "none"}, {Zstd, XZ, "zstd.zst"},
	} {
		out := c.asked.For(c.in)
		testkit.Same(t, fmt.Sprintf("%q for %s", c.asked, c.in), string(out)+out.Suffix(), c.want)
	}
	all := []Codec{"", "lz4", Plain, Gzip, Zstd, Bzip2, XZ, Deflate}
	testkit.Same(t, "the writable codecs", fmt.Sprint(slices.DeleteFunc(all, func(c Codec) bool { return !c.Writable() })), "[none gzip zstd]")
}
