package container

import (
	"archive/zip"
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/testkit"
)

// zipOf takes names and contents in turn. Its members are deflated, and have descriptors.
func zipOf(t testing.TB, members ...string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for member := range slices.Chunk(members, 2) {
		data, err := w.Create(member[0])
		testkit.Must(t, err)
		_, err = io.WriteString(data, member[1])
		testkit.Must(t, err)
	}
	testkit.Must(t, w.Close())
	return b.Bytes()
}

func firstOfZip(t testing.TB, archive []byte) []byte {
	r, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	testkit.Must(t, err)
	member, err := r.File[0].Open()
	testkit.Must(t, err)
	data, err := io.ReadAll(member)
	testkit.Must(t, err)
	return data
}

// sampleZip has a directory, a document and a figure for each of n articles. All
// are stored; every other document has a descriptor. Its offsets count from base.
func sampleZip(t testing.TB, n int, figure []byte, base int64) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	w.SetOffset(base)
	add := func(name string, flags uint16, data []byte) {
		// macOS and Info-ZIP 2 give the owner only in the local header.
		header := &zip.FileHeader{Name: name, Flags: flags, Comment: "about " + name, Extra: []byte("Ux\x04\x00\xf5\x01\x14\x00"),
			CRC32: crc32.ChecksumIEEE(data), CompressedSize64: uint64(len(data)), UncompressedSize64: uint64(len(data))}
		member, err := w.CreateRaw(header)
		testkit.Must(t, err)
		header.Extra = []byte("Ux\x00\x00")
		_, err = member.Write(data)
		testkit.Must(t, err)
	}
	for i := range n {
		add(fmt.Sprint(i, "/"), 0, nil)
		add(fmt.Sprint(i, "/article.xml"), uint16(i%2*8), fmt.Append(nil, "<a>", i, " May</a>"))
		add(fmt.Sprint(i, "/figure.bin"), 0, figure)
	}
	testkit.Must(t, w.SetComment("of the whole"))
	testkit.Must(t, w.Close())
	return b.Bytes()
}

func zipMembers(archive []byte) (all []string, additions int, err error) {
	r, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return nil, 0, err
	}
	for _, f := range r.File {
		member, err := f.Open()
		if err != nil {
			return nil, 0, err
		}
		data, err := io.ReadAll(member)
		if err != nil {
			return nil, 0, err
		}
		text, added := describe(data)
		additions += added
		all = append(all, fmt.Sprint(f.Name, f.Comment, f.Mode(), f.Modified.Unix(), text))
	}
	return append(all, r.Comment), additions, nil
}

// shuffled puts the records of a zip's directory in another order.
func shuffled(_ testing.TB, archive []byte) []byte {
	const recordMark = "PK\x01\x02"
	from, to := bytes.Index(archive, []byte(recordMark)), bytes.LastIndex(archive, []byte("PK\x05\x06"))
	records := strings.Split(string(archive[from:to]), recordMark)[1:]
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	return slices.Concat(archive[:from], []byte(recordMark+strings.Join(records, recordMark)), archive[to:])
}

func TestAStoredZipChangesAndComesBackBitForBit(t *testing.T) {
	const articles, program = 200, "\x7fELF\x00 a program that extracts the rest"
	figure := []byte("figure")
	whole := sampleZip(t, articles, figure, 0)
	for name, archive := range map[string][]byte{
		"plain":           whole,
		"out of order":    shuffled(t, whole),
		"prefix":          append([]byte(program), whole...),
		"script":          append([]byte("#!/bin/sh\n"), whole...),
		"warning":         append([]byte("<br />\n<b>Notice</b>: of a server<br />\n"), whole...),
		"adjusted prefix": append([]byte(program), sampleZip(t, articles, figure, int64(len(program)))...),
		"newline":         slices.Concat(whole, []byte("\n")),
		"padded":          slices.Concat(whole, make([]byte, 10240)),
		"end mark":        slices.Concat(whole, []byte("\n"+"PK\x05\x06")),
	} {
		output, got := hold(t, "a.zip", archive, zipMembers)
		if got != articles {
			t.Fatalf("%s: %d members have grown, want %d", name, got, articles)
		}
		sameBytes(t, name, rewritten(t, "a.zip", output, shortener()), archive)
		sameBytes(t, name+", piped", trial{name: "a.zip", piped: true, target: &codec.Target{Final: true, Codec: codec.Zstd}}.run(archive, lengthener()).output, output)
	}
	sameBytes(t, "under gzip", gunzip(t, rewritten(t, "a.gz", gz(whole), lengthener())), rewritten(t, "a.zip", whole, lengthener()))
}

func TestAnArchiveAfterALongTextIsNotEditedAsXML(t *testing.T) {
	warnings, script := strings.Repeat("<b>Notice</b>\n", 500), strings.Repeat("# a script\n", 500)
	inPlace := &codec.Target{InPlace: true}
	for name, archive := range map[string][]byte{"a.zip": sampleZip(t, 1, nil, 0), "a.tar": tarOf(t, "a.xml", smallDoc), "a.xml.gz": gz([]byte(smallDoc))} {
		tr := trial{name: name, target: inPlace}.run(append([]byte(warnings), archive...), lengthener())
		failsWith(t, name, tr.err, "data after markup is not supported")
		sameBytes(t, "XML named "+name, rewritten(t, name, []byte(warnings+smallDoc), lengthener()), []byte(warnings+lengthened(smallDoc)))

		job, installer := lengthener(), append([]byte(script), archive...)
		sameBytes(t, name+" after a script", rewritten(t, "install.sh", installer, job), installer)
		sameList(t, "verdicts", job.fates(), " refused false")
	}
	sameBytes(t, "a fragment", rewritten(t, "-", []byte(script+smallDoc), lengthener()), []byte(script+lengthened(smallDoc)))
}

func TestDeflatedMembersAtAnyLevel(t *testing.T) {
	text := smallDoc + string(filler(2<<20))
	for _, level := range []int{0, 1} {
		tr := trial{packer: codec.NewPacker(2, level), target: &codec.Target{Codec: codec.Zstd}}.run(zipOf(t, "a.xml", text), lengthener())
		testkit.Must(t, tr.err)
		sameBytes(t, fmt.Sprint("level ", level), firstOfZip(t, tr.output), []byte(lengthened(text)))
	}
}

func TestACutZipDoesNotPassForTheZipInsideIt(t *testing.T) {
	whole := sampleZip(t, 2, sampleZip(t, 1, nil, 0), 0)
	for _, prefix := range []string{"", "\x7fELF\x00"} {
		for n := 1; n < len(whole); n++ {
			if tr := (trial{name: "a.zip"}).run(append([]byte(prefix), whole[:n]...), lengthener()); tr.err == nil {
				t.Fatalf("after %q, the first %d of %d bytes pass for a zip", prefix, n, len(whole))
			}
		}
	}
}

func TestAZipThatContradictsItselfIsCorrupt(t *testing.T) {
	whole := sampleZip(t, 2, []byte("figure"), 0)
	local := func(name string) int { return bytes.Index(whole, []byte(name)) - 30 }
	record := func(name string) int { return bytes.Index(whole, []byte(name+"Ux\x00")) - 46 }
	for what, at := range map[string]int{
		"mark":             local("0/figure.bin"),
		"name":             record("0/figure.bin") + 46,
		"method":           local("0/article.xml") + 8,
		"checksum":         local("0/article.xml") + 14,
		"size":             local("0/figure.bin") + 18,
		"descriptor":       bytes.Index(whole, []byte("PK\x07\x08")) + 8,
		"data":             bytes.Index(whole, []byte("0 May")),
		"offset":           record("1/article.xml") + 42,
		"offset, far away": record("1/article.xml") + 45,
	} {
		damaged := slices.Clone(whole)
		damaged[at] ^= 8
		failsWith(t, what, trial{target: &codec.Target{}}.run(damaged, lengthener()).err, "corrupt")
	}
	twice := slices.Clone(whole)
	copy(twice[record("1/article.xml"):], whole[record("0/article.xml"):record("0/figure.bin")])
	failsWith(t, "two records of one member", trial{}.run(twice, lengthener()).err, "overlaps")

	split := slices.Clone(whole)
	split[bytes.LastIndex(split, []byte("PK\x05\x06"))+4] = 1
	failsWith(t, "a last volume", trial{}.run(split, lengthener()).err, "not supported")
}

type countingReaderAt struct {
	io.ReaderAt
	bytes int
}

func (c *countingReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes += len(p)
	return c.ReaderAt.ReadAt(p, offset)
}

func TestACheckReadsOnlyTheMembersThatItOpens(t *testing.T) {
	archive := sampleZip(t, 4, []byte(strings.Repeat("figure", 200_000)), 0)
	at, job := &countingReaderAt{ReaderAt: bytes.NewReader(archive)}, lengthener()
	_, err := Rewrite(testPacker, codec.Source{Size: int64(len(archive)), First: bytes.NewReader(archive), At: at}, nil, job, nil)
	testkit.Must(t, err)
	if len(job.verdicts) != 4 || at.bytes > 128<<10+5*4096 {
		t.Errorf("%d verdicts, after reading %d of %d bytes", len(job.verdicts), at.bytes, len(archive))
	}
}

func FuzzZip(f *testing.F) {
	f.Add(sampleZip(f, 3, []byte("figure"), 0))
	f.Add(shuffled(f, sampleZip(f, 2, nil, 0)))
	f.Add(append([]byte("\x00"), sampleZip(f, 1, sampleZip(f, 1, nil, 0), 0)...))
	f.Add(zipOf(f, "a.xml", smallDoc, "b.xml.gz", string(gz([]byte(smallDoc)))))
	f.Fuzz(func(t *testing.T, archive []byte) {
		if !sniffsAsTar(archive) {
			hold(t, "a.zip", archive, zipMembers)
		}
	})
}
