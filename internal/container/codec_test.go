package container

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/testkit"
)

// through returns what a program makes of a text.
func through(t testing.TB, command string, text []byte) []byte {
	words := strings.Fields(command)
	testkit.NeedPrograms(t, words[0])
	program := exec.Command(words[0], words[1:]...)
	program.Stdin = bytes.NewReader(text)
	packed, err := program.Output()
	testkit.Must(t, err)
	return packed
}

func decompress(src io.Reader) ([]byte, error) {
	r, err := Decompress(src, "")
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

// Each file is two streams. Only the cut between them leaves a whole file.
func TestEveryPrefixInEveryCodecIsRefused(t *testing.T) {
	short := filler(700)
	for command, text := range map[string][]byte{
		"gzip": short, "pigz -i -b32": bytes.Repeat([]byte(smallDoc), 2500), "bgzip": bytes.Repeat([]byte(smallDoc), 2500),
		"zstd": short, "zstd --no-check": short, "pzstd -q -c": short, "bzip2 -1": short,
		"xz -0 --block-size=290": short, "xz -0 -T2 --block-size=290 -Csha256": short, "xz -0 -T1 -Cnone": short, "xz -0 -Ccrc32": short,
	} {
		t.Run(command, func(t *testing.T) {
			stream := through(t, command, text)
			whole := slices.Concat(stream, stream)
			got, err := decompress(iotest.OneByteReader(bytes.NewReader(whole)))
			testkit.Must(t, err)
			sameBytes(t, "the whole", got, slices.Concat(text, text))
			for n := 1; n < len(whole); n++ {
				err := trial{}.run(whole[:n], lengthener()).err
				if n == len(stream) {
					testkit.Must(t, err)
				} else {
					failsWith(t, fmt.Sprint("the first ", n, " of ", len(whole), " bytes"), err, "cut off")
				}
			}
		})
	}
}

func TestBGZFMayEndInPlainGzipOrZeros(t *testing.T) {
	whole := through(t, "bgzip", []byte(smallDoc))
	cut := whole[:len(whole)-28]
	testkit.Must(t, trial{}.run(slices.Concat(cut, gz([]byte(smallDoc))), lengthener()).err)
	testkit.Must(t, trial{}.run(slices.Concat(whole, make([]byte, 100)), lengthener()).err)
	failsWith(t, "zeros in place of the end", trial{}.run(slices.Concat(cut, make([]byte, 100)), lengthener()).err, "cut off")
}

func TestZerosMayFollowTheLastStream(t *testing.T) {
	for _, command := range []string{"gzip", "bzip2 -1"} {
		for size := range 16 { // a bzip2 stream may end at any bit
			text := filler(700)[:40*size]
			stream := through(t, command, text)
			for _, zeros := range []int{1, 2, 3, 4, 5, 10240} {
				what, padded := fmt.Sprint(command, " and ", zeros, " zeros"), slices.Concat(stream, make([]byte, zeros))
				got, err := decompress(bytes.NewReader(padded))
				if err != nil {
					t.Fatalf("%s: %v", what, err)
				}
				sameBytes(t, what, got, text)
				if _, err := decompress(bytes.NewReader(append(padded, 1))); err == nil {
					t.Errorf("%s and another byte pass", what)
				}
			}
		}
	}
}

// The zstd program refuses them too.
func TestZerosMayNotFollowZstd(t *testing.T) {
	stream := through(t, "zstd", filler(300))
	for _, zeros := range []int{1, 4, 10240} {
		if _, err := decompress(bytes.NewReader(slices.Concat(stream, make([]byte, zeros)))); err == nil {
			t.Errorf("%d zeros pass", zeros)
		}
	}
}

func TestZerosDoNotMakeUpForACut(t *testing.T) {
	text := filler(300)
	for _, command := range []string{"zstd", "pzstd -q -c", "bzip2 -1"} {
		stream := through(t, command, text)
		for n := len("BZh11AY&SY"); n < len(stream); n++ {
			for _, zeros := range []int{1, 2, 3, 4, 1000} {
				padded := slices.Concat(stream[:n], make([]byte, zeros))
				if _, err := decompress(bytes.NewReader(padded)); err == nil && !bytes.HasPrefix(padded, stream) {
					t.Errorf("%s: the first %d of %d bytes and %d zeros pass", command, n, len(stream), zeros)
				}
			}
		}
	}
}

func TestNoDamagedXZGivesOtherText(t *testing.T) {
	text := filler(700)
	whole := through(t, "xz -0 --block-size=290", text)
	for at := 6; at < len(whole); at++ {
		damaged := slices.Clone(whole)
		damaged[at] ^= 0x04
		if got, err := decompress(bytes.NewReader(damaged)); err == nil && !bytes.Equal(got, text) {
			t.Errorf("a flipped bit in byte %d passes", at)
		}
	}
	got, err := decompress(bytes.NewReader(slices.Concat(whole, make([]byte, 8), whole, make([]byte, 4))))
	testkit.Must(t, err)
	sameBytes(t, "padded streams", got, slices.Concat(text, text))
	_, err = decompress(bytes.NewReader(slices.Concat(whole, []byte("junk"))))
	failsWith(t, "junk", err, "other bytes follow")
}

func TestXZLimitsAndFilters(t *testing.T) {
	// withDictionary declares 1536 MiB in the first block's header.
	withDictionary := func(packed []byte) []byte {
		header := packed[12:][:4*(int(packed[12])+1)]
		header[bytes.Index(header, []byte("\x21\x01"))+2] = 37
		binary.LittleEndian.PutUint32(header[len(header)-4:], crc32.ChecksumIEEE(header[:len(header)-4]))
		return packed
	}
	check := func(packed []byte) error { return trial{}.run(packed, lengthener()).err }
	failsWith(t, "a block of unknown size", check(withDictionary(through(t, "xz -0 -T1", []byte(smallDoc)))), "dictionary limit")
	for _, filter := range []string{"--x86", "--delta"} {
		got, err := decompress(bytes.NewReader(through(t, "xz "+filter+" --lzma2=preset=0", []byte(smallDoc))))
		testkit.Must(t, err)
		sameBytes(t, filter, got, []byte(smallDoc))
	}
}

func TestZerosAreNoValidFile(t *testing.T) {
	isValid := func(name string, content []byte) bool {
		job := lengthener()
		return trial{name: name}.run(content, job).err == nil && len(job.verdicts) == 0
	}
	for _, size := range []int{1, 511, 512, 1024, 4096, 10240, 100_000, 1 << 20} {
		zeros, isEmptyTar := make([]byte, size), size == 1024 || size == 10240
		for _, name := range []string{"a.xml", "a.xml.gz", "a.xml.zst", "a.zip", "a.tar.gz", "a.tgz", "a.tar.xz"} {
			if isValid(name, zeros) {
				t.Errorf("%d zeros pass as %s", size, name)
			}
		}
		if isValid("a.xml.gz", gz(zeros)) || isValid("a.tar", zeros) != isEmptyTar || isValid("a.tgz", gz(zeros)) != isEmptyTar || isValid("-", zeros) != isEmptyTar {
			t.Errorf("%d zeros are misjudged", size)
		}
		if isValid("a.tar", slices.Concat(zeros, tarOf(t, "a.xml", smallDoc))) {
			t.Errorf("a tar passes after %d zeros", size)
		}
	}
}

func TestAGuessedFileIsOpenedOnlyIfItHoldsMarkup(t *testing.T) {
	for content, opens := range map[string]bool{smallDoc: true, string(tarOf(t, "a.xml", smallDoc)): true, "May": false, string(gz([]byte("May"))): false, string(make([]byte, 2000)): false} {
		job := lengthener()
		result, err := Rewrite(testPacker, codec.Source{Name: "a.dat", First: strings.NewReader(content), Guessed: true}, nil, job, nil)
		if err != nil || result.Unopened == opens || (len(job.verdicts) == 1) != opens {
			t.Errorf("%.10q: %+v, %v, %v", content, result, err, job.verdicts)
		}
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		name   string
		asked  codec.Codec
		output string
	}{
		{"a.xml", "", "a.xml"}, {"a.XML.GZ", "", "a.XML.GZ"}, {"a.xml.xz", "", "a.xml.gz"}, {"a.tbz2", "", "a.tar.gz"},
		{"a.tgz", codec.Zstd, "a.tar.zst"}, {"a.xml.gz", codec.Plain, "a.xml"}, {"a.meca", codec.Gzip, "a.meca"}, {"a", codec.Gzip, "a.gz"},
	} {
		if got := OutputName(c.name, c.asked); got != c.output {
			t.Errorf("%s with %q gives %s, want %s", c.name, c.asked, got, c.output)
		}
	}
	if !IsArchiveName("a.TZST") || IsArchiveName("a.zip.gz") || codec.Codec("tar").Writable() || codec.XZ.Writable() {
		t.Error("a name is misjudged")
	}
}

// The search for checksum files reads only the start of a file, so a decoder is reused in any state.
func TestSmallXZFilesShareADictionaryInAnyState(t *testing.T) {
	const rounds, dictionary = 100, 1 << 20
	var texts, packed [][]byte
	for i, flags := range []string{"-1", "-1 -Csha256 --block-size=3000", "-Ccrc32 --delta --lzma2=preset=1", "--x86 --lzma2=preset=1"} {
		texts = append(texts, filler(6000+1000*i))
		packed = append(packed, through(t, "xz -T1 "+flags, texts[i]))
	}
	random := rand.New(rand.NewPCG(1, 2))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for round := range rounds {
		earlier := slices.Clone(packed[random.IntN(len(packed))])
		switch at := random.IntN(len(earlier)); round % 3 {
		case 0:
			earlier[at] ^= 0x55
		case 1:
			earlier = earlier[:at]
		}
		if r, err := Decompress(bytes.NewReader(earlier), ""); err == nil {
			_, _ = io.CopyN(io.Discard, r, random.Int64N(10_000))
			testkit.Must(t, r.Close())
		}
		i := random.IntN(len(packed))
		got, err := decompress(bytes.NewReader(packed[i]))
		testkit.Must(t, err)
		sameBytes(t, fmt.Sprint("round ", round), got, texts[i])
	}
	runtime.ReadMemStats(&after)
	// The race detector makes a pool drop a quarter of what it gets.
	if made := (after.TotalAlloc - before.TotalAlloc) / dictionary; made > rounds {
		t.Errorf("%d files have allocated as much as %d dictionaries", 2*rounds, made)
	}
}
