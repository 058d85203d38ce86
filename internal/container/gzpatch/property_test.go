package gzpatch

import (
	"bytes"
	"compress/flate"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

var rounds = flag.Int("rounds", 2, "how many sets of random edits each kind of stream gets")

// checkRandomEdits holds the inflater and the patcher against the standard library.
func checkRandomEdits(t *testing.T, r *rand.Rand, file []byte, format Format, text []byte) {
	t.Helper()
	if got, err := ownText(file, Options{Format: format}); err != nil || !bytes.Equal(got, text) {
		t.Fatalf("inflating gives %d bytes and the error %v, want %d other bytes", len(got), err, len(text))
	}
	if out, _, _ := randomPace(r).patch(t, file, format, nil); !bytes.Equal(out, file) {
		t.Fatal("the output differs from the input, without an edit")
	}
	edges := edgesOf(file, format)
	for range *rounds {
		checkPatch(t, file, format, text, randomEdits(r, text, edges), randomPace(r))
	}
}

func filter(t testing.TB, in []byte, command ...string) []byte {
	t.Helper()
	testkit.NeedPrograms(t, command[0])
	var stderr strings.Builder
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stderr, cmd.Dir = bytes.NewReader(in), &stderr, t.TempDir()
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v: %s", command, err, &stderr)
	}
	return out
}

func zlibCommand(level, memory int, strategy string) []string {
	return []string{"python3", "-S", "-c", fmt.Sprintf(`import sys, zlib
z = zlib.compressobj(%d, zlib.DEFLATED, 31, %d, zlib.%s)
sys.stdout.buffer.write(z.compress(sys.stdin.buffer.read()) + z.flush())`, level, memory, strategy)}
}

func TestStreamsOfOtherPrograms(t *testing.T) {
	for i, c := range []struct {
		name    string
		command []string
	}{
		{"gzip -1", []string{"gzip", "-1"}},
		{"gzip -9", []string{"gzip", "-9"}},
		{"gzip --rsyncable", []string{"gzip", "--rsyncable"}},
		{"pigz", []string{"pigz"}},
		{"pigz -i", []string{"pigz", "-i", "-b", "32"}},
		{"igzip -0", []string{"igzip", "-0", "-c"}},
		{"igzip -3", []string{"igzip", "-3", "-c"}},
		{"libdeflate -1", []string{"libdeflate-gzip", "-1", "-c"}},
		{"libdeflate -10", []string{"libdeflate-gzip", "-10", "-c"}},
		{"bgzip", []string{"bgzip", "-c"}},
		{"bgzip -l0", []string{"bgzip", "-l0", "-c"}},
		{"7-Zip", []string{"7z", "a", "-tgzip", "-si", "-so", "unused.gz"}},
		{"zlib stored", zlibCommand(0, 8, "Z_DEFAULT_STRATEGY")},
		{"zlib small blocks", zlibCommand(6, 1, "Z_DEFAULT_STRATEGY")},
		{"zlib filtered", zlibCommand(6, 9, "Z_FILTERED")},
		{"zlib Huffman only", zlibCommand(6, 8, "Z_HUFFMAN_ONLY")},
		{"zlib RLE", zlibCommand(6, 8, "Z_RLE")},
		{"zlib fixed", zlibCommand(6, 8, "Z_FIXED")},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := testkit.Seeded(i)
			text := mixture(r, 400<<10)
			checkRandomEdits(t, r, filter(t, text, c.command...), Gzip, text)
		})
	}
}

// withFlushes returns a raw stream of many small blocks, with empty ones between them.
func withFlushes(r *rand.Rand, text []byte) []byte {
	var b bytes.Buffer
	z, _ := flate.NewWriter(&b, 5)
	for len(text) > 0 {
		n := min(len(text), r.IntN(1<<r.IntN(14)))
		z.Write(text[:n])
		z.Flush()
		text = text[n:]
	}
	z.Close()
	return b.Bytes()
}

func inMembers(r *rand.Rand, text []byte) (file []byte) {
	for len(text) > 0 {
		n := min(len(text), r.IntN(1<<r.IntN(20)))
		file, text = append(file, member(plainHeader, oneBlock(text[:n]), text[:n])...), text[n:]
	}
	return append(file, gzipped(nil)...)
}

func TestStreamsOfOddShapes(t *testing.T) {
	for i, size := range []int{0, 1, 300, 7000, 700 << 10} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			r := testkit.Seeded(i)
			text := mixture(r, size)
			checkRandomEdits(t, r, oneBlock(text), Deflate, text)
			checkRandomEdits(t, r, withFlushes(r, text), Deflate, text)
			checkRandomEdits(t, r, deflated(text, flate.NoCompression), Deflate, text)
			checkRandomEdits(t, r, append(inMembers(r, text), make([]byte, r.IntN(1000))...), Gzip, text)
		})
	}
}

func TestPatchedStreamsCanBePatchedAgain(t *testing.T) {
	r := testkit.Seeded(1)
	text := records(r, 400<<10)
	file := gzipped(text)
	for range 3 * *rounds {
		edits := randomEdits(r, text, edgesOf(file, Gzip))
		file = checkPatch(t, file, Gzip, text, edits, randomPace(r))
		text = applied(text, edits)
	}
	if !bytes.Equal(filter(t, file, "gzip", "-dc"), text) {
		t.Error("gzip reads another text")
	}
}
