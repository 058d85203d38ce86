package container

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/testkit"
)

func pack(compression codec.Codec, text []byte) []byte {
	if compression == codec.Gzip {
		return gz(text)
	}
	if compression == codec.Plain {
		return text
	}
	w, _ := zstd.NewWriter(nil)
	return w.EncodeAll(text, nil)
}

func unpack(t testing.TB, packed []byte) []byte {
	t.Helper()
	if codec.Sniff(packed) == codec.Gzip {
		return gunzip(t, packed)
	}
	r, err := Decompress(bytes.NewReader(packed), "")
	testkit.Must(t, err)
	defer r.Close()
	text, err := io.ReadAll(r)
	testkit.Must(t, err)
	return text
}

func TestEditsReachEveryTarget(t *testing.T) {
	long := filler(codec.MaxWait + 1<<20)
	for kind, text := range map[string][]byte{"small": []byte(smallDoc), "early": slices.Concat([]byte(smallDoc), long), "late": slices.Concat(long, []byte(smallDoc))} {
		for _, from := range []codec.Codec{codec.Plain, codec.Gzip, codec.Zstd} {
			input := pack(from, text)
			for _, target := range []codec.Target{{InPlace: true}, {Final: true}, {Codec: codec.Plain}} {
				what := fmt.Sprintf("%s %s %+v", kind, from, target)
				job := lengthener()
				tr := trial{target: &target}.run(input, job)
				testkit.Must(t, tr.err)
				sameBytes(t, what, unpack(t, tr.output), lengthened(text))
				sameList(t, what, append(job.fates(), job.warnings...), " accepted true")
				passes := 1
				if kind == "late" && !target.Final && target.Codec.For(from) == from {
					passes = 2
				}
				if !tr.result.Edited || tr.created != 1 || tr.passes != passes || string(codec.Sniff(tr.output)) != string(target.Codec.For(from)) {
					t.Errorf("%s: %+v after %d passes and %d outputs", what, tr.result, tr.passes, tr.created)
				}
			}
		}
	}
}

func TestAnUnchangedInputCreatesNothing(t *testing.T) {
	for _, text := range [][]byte{[]byte(regular), filler(codec.MaxWait + 1<<20)} {
		archive := tarOf(t, "a.xml", string(text), "b.xml.gz", string(gz(text)))
		for _, input := range [][]byte{text, gz(text), pack(codec.Zstd, text), archive, gz(archive), zipOf(t, "a.xml", string(text))} {
			tr := trial{target: &codec.Target{}}.run(input, lengthener())
			if tr.err != nil || tr.result.Written || tr.created > 0 || tr.passes > 1 {
				t.Errorf("%.10q: %+v, %v, after %d passes and %d outputs", input, tr.result, tr.err, tr.passes, tr.created)
			}
		}
	}
}

func TestARefusedDocumentIsCarriedOverUnlessItHasGoneOut(t *testing.T) {
	for _, c := range []struct {
		text   string
		target codec.Target
		fate   string
		edited bool
	}{
		{smallDoc + "damage", codec.Target{}, " refused false", false},
		{smallDoc + "signature", codec.Target{}, " spared false", false},
		{smallDoc + "damage", codec.Target{Codec: codec.Zstd}, " refused false", false},
		{regular + "damage", codec.Target{Codec: codec.Zstd}, " refused false", false},
		{smallDoc + "damage", codec.Target{Final: true}, " refused true", true},
		{smallDoc + "signature", codec.Target{Final: true}, " refused true", true},
		{regular + "signature", codec.Target{Final: true}, " spared false", false},
		{"\x00binary" + smallDoc, codec.Target{Final: true}, " refused false", false},
	} {
		what, job, want := fmt.Sprintf("%q %+v", c.text, c.target), lengthener(), c.text
		tr := trial{target: &c.target}.run(gz([]byte(c.text)), job)
		testkit.Must(t, tr.err)
		if c.edited {
			want = lengthened(want)
		}
		sameList(t, what, job.fates(), c.fate)
		sameBytes(t, what, unpack(t, tr.output), []byte(want))
		if tr.result.Edited != c.edited || string(codec.Sniff(tr.output)) != string(c.target.Codec.For(codec.Gzip)) {
			t.Errorf("%s: %+v, and the output begins with %.4q", what, tr.result, tr.output)
		}
	}
}

func TestAVerdictWaitsForTheChecksum(t *testing.T) {
	damaged := gz(slices.Concat([]byte(smallDoc), filler(200_000)))
	damaged[len(damaged)-8] ^= 1
	job := lengthener()
	failsWith(t, "a file", trial{target: &codec.Target{}}.run(damaged, job).err, "checksum")
	sameList(t, "a file", job.fates())

	members := []string{"a.xml.gz", string(damaged), "b.xml.gz", string(gz([]byte(smallDoc + "damage"))), "c.xml", smallDoc + "signature", "d.xml", "\x00\x00"}
	for _, archive := range [][]byte{tarOf(t, members...), zipOf(t, members...)} {
		job := lengthener()
		sameBytes(t, "the archive", rewritten(t, "", archive, job), archive)
		sameList(t, "members", job.fates(), "a.xml.gz refused false", "b.xml.gz refused false", "c.xml spared false", "d.xml refused false")
	}
}

// flipper damages one byte of what is written.
type flipper struct {
	dst io.Writer
	at  int
}

func (f *flipper) Write(p []byte) (int, error) {
	if 0 <= f.at && f.at < len(p) {
		p = slices.Clone(p)
		p[f.at] ^= 0x10
	}
	f.at -= len(p)
	return f.dst.Write(p)
}

func TestAWrongPatchIsCaughtAndCompressedAnew(t *testing.T) {
	packer := codec.NewPacker(2, 0)
	packer.Tamper = func(dst io.Writer) io.Writer { return &flipper{dst, 300} }
	faulty := trial{packer: packer, target: &codec.Target{InPlace: true}}
	early, late := smallDoc+string(filler(20_000)), string(filler(codec.MaxWait+1<<20))+smallDoc
	for name, c := range map[string]struct {
		input []byte
		text  string
		open  func(output []byte) []byte
	}{
		"shard":      {gz([]byte(early)), early, func(b []byte) []byte { return gunzip(t, b) }},
		"late edit":  {gz([]byte(late)), late, func(b []byte) []byte { return gunzip(t, b) }},
		"tar.gz":     {gz(tarOf(t, "a.xml", early)), early, func(b []byte) []byte { return firstOfTar(t, gunzip(t, b)) }},
		"gz in tar":  {tarOf(t, "a.xml.gz", string(gz([]byte(early)))), early, func(b []byte) []byte { return gunzip(t, firstOfTar(t, b)) }},
		"zip member": {zipOf(t, "a.xml", early), early, func(b []byte) []byte { return firstOfZip(t, b) }},
	} {
		job := lengthener()
		tr := faulty.run(c.input, job)
		testkit.Must(t, tr.err)
		sameBytes(t, name, c.open(tr.output), []byte(lengthened(c.text)))
		if len(job.verdicts) != 1 || len(job.warnings) != 1 || !strings.Contains(job.warnings[0], "compressed anew") {
			t.Errorf("%s: verdicts %v, warnings %q", name, job.verdicts, job.warnings)
		}
	}
}

func TestAPatchInPlaceNeedsNoTemporaryFile(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	text := bytes.Repeat(append(filler(1000), smallDoc...), 2500) // its edits are more than a journal keeps in memory
	sameBytes(t, "the text", gunzip(t, rewritten(t, "a.xml.gz", gz(text), lengthener())), lengthened(text))
}

func TestALongGzipHeaderAndPaddingAreReadBack(t *testing.T) {
	comment, member := strings.Repeat("c", 200_000), gz([]byte(smallDoc))
	member[3] |= 0x10
	job := lengthener()
	output := rewritten(t, "a.xml.gz", slices.Concat(member[:10], []byte(comment+"\x00"), member[10:], gz([]byte(smallDoc)), make([]byte, 700)), job)
	sameList(t, "warnings", job.warnings)
	if !bytes.Contains(output, []byte(comment)) {
		t.Error("the comment is lost")
	}
	sameBytes(t, "the text", unpack(t, bytes.TrimSuffix(bytes.Replace(output, []byte(comment), nil, 1), make([]byte, 700))), []byte(lengthened(smallDoc+smallDoc)))
}

func TestAFailedStreamCannotPassForComplete(t *testing.T) {
	for _, compression := range []codec.Codec{codec.Gzip, codec.Zstd} {
		for _, size := range []int{1000, 3 << 20} {
			member := pack(compression, slices.Concat([]byte(smallDoc), filler(size)))
			tr := trial{target: &codec.Target{Final: true}}.run(slices.Concat(member, member[:len(member)-5]), lengthener())
			failsWith(t, "the input", tr.err, "cut off")
			failsWith(t, "the output", trial{}.run(tr.output, lengthener()).err, "cut off")
		}
	}
}

func TestAFailedReadIsNotBlamedOnTheFormat(t *testing.T) {
	text := filler(300_000)
	archive := tarOf(t, "a.xml.gz", string(gz(text)))
	broken := fmt.Errorf("the connection broke: %w", io.ErrUnexpectedEOF)
	for _, input := range [][]byte{text, gz(text), pack(codec.Zstd, text), archive, gz(archive), zipOf(t, "a.xml", string(text))} {
		for _, n := range []int{1, 600, len(input) - 1} {
			job := lengthener()
			_, err := Rewrite(testPacker, codec.Source{Size: -1, First: io.MultiReader(bytes.NewReader(input[:n]), iotest.ErrReader(broken))}, nil, job, nil)
			if !errors.Is(err, broken) || slices.ContainsFunc(job.verdicts, func(v Verdict) bool { return v.Fate != Accepted }) {
				t.Errorf("%.10q after %d bytes: %v, %v", input, n, err, job.verdicts)
			}
		}
	}
}

func TestOnlyTextGoesToATerminal(t *testing.T) {
	terminal := trial{name: "a.docx", target: &codec.Target{Final: true, TextOnly: true}}
	lateBinary := slices.Concat([]byte("#!/bin/sh\n"), filler(1000), zipOf(t, "a.xml", smallDoc))
	for _, input := range [][]byte{gz([]byte(smallDoc)), tarOf(t, "a.xml", smallDoc), zipOf(t, "a.xml", smallDoc), []byte("%PDF-1.4"), lateBinary} {
		tr := terminal.run(input, lengthener())
		failsWith(t, fmt.Sprintf("%.10q", input), tr.err, "go to a terminal")
		if tr.created > 0 && len(tr.output) > 0 && bytes.IndexByte(tr.output, 0) >= 0 {
			t.Errorf("%.10q: binary bytes have gone out", input)
		}
	}
	for _, text := range []string{regular, "\xff\xfe<\x00a\x00/\x00>\x00", "\x00<\x00a\x00/\x00>"} {
		tr := terminal.run([]byte(text), lengthener())
		testkit.Must(t, tr.err)
		sameBytes(t, "text", tr.output, []byte(text))
	}
}
