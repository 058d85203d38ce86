package container

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/testkit"
)

// tarOf takes names and contents in turn.
func tarOf(t testing.TB, members ...string) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for member := range slices.Chunk(members, 2) {
		testkit.Must(t, w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))}))
		_, err := io.WriteString(w, member[1])
		testkit.Must(t, err)
	}
	testkit.Must(t, w.Close())
	return b.Bytes()
}

func firstOfTar(t testing.TB, archive []byte) []byte {
	r := tar.NewReader(bytes.NewReader(archive))
	_, err := r.Next()
	testkit.Must(t, err)
	data, err := io.ReadAll(r)
	testkit.Must(t, err)
	return data
}

func tarMembers(archive []byte) (all []string, additions int, err error) {
	for r := tar.NewReader(bytes.NewReader(archive)); ; {
		h, err := r.Next()
		if err == io.EOF {
			return all, additions, nil
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, 0, err
		}
		data, err := io.ReadAll(io.LimitReader(r, 16<<20))
		if err != nil {
			return nil, 0, err
		}
		text, added := describe(data)
		additions += added
		delete(h.PAXRecords, "size")
		all = append(all, fmt.Sprint(h.Name, h.Linkname, h.Typeflag, h.Mode, h.Uid, h.Uname, h.ModTime, h.PAXRecords, text))
	}
}

// sampleTar has three documents. The last has its size in a PAX record, which archive/tar writes only past 8 GiB.
func sampleTar(t testing.TB, format tar.Format) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	testkit.Must(t, w.WriteHeader(&tar.Header{Typeflag: tar.TypeXGlobalHeader, PAXRecords: map[string]string{"comment": "of all"}}))
	testkit.Must(t, w.WriteHeader(&tar.Header{Name: "link.xml", Typeflag: tar.TypeSymlink, Linkname: "a.xml"}))
	for _, h := range []*tar.Header{
		{Name: "a.xml", Format: format},
		{Name: "figure.png", Format: format},
		{Name: strings.Repeat("long/", 25) + "b.xml", Format: format},
		// Its records fill their block, so one more digit needs another.
		{Name: "c.xml", PAXRecords: map[string]string{"SIZE": "30", "comment": strings.Repeat("k", 488)}},
	} {
		h.Size, h.Mode = int64(len(smallDoc)), 0o640
		testkit.Must(t, w.WriteHeader(h))
		_, err := io.WriteString(w, smallDoc)
		testkit.Must(t, err)
	}
	testkit.Must(t, w.Close())
	return bytes.Replace(b.Bytes(), []byte("SIZE=30"), []byte("size=30"), 1)
}

var tarFormats = []tar.Format{tar.FormatUSTAR, tar.FormatPAX, tar.FormatGNU}

func TestTarMembersChangeSizeAndBackInEveryDialect(t *testing.T) {
	for _, format := range tarFormats {
		archive := sampleTar(t, format)
		output, got := hold(t, "a.tar", archive, tarMembers)
		if got != 3 {
			t.Errorf("%v: %d members have grown, want 3", format, got)
		}
		sameBytes(t, format.String(), rewritten(t, "a.tar", output, shortener()), archive)
	}
}

func TestASolarisHeaderIsAPAXHeader(t *testing.T) {
	solaris := func(archive []byte) []byte {
		archive = slices.Clone(archive)
		for block := range slices.Chunk(archive, 512) {
			if sniffsAsTar(block) && block[156] == tar.TypeXHeader {
				block[156] = 'X'
				sign(block, "%06o\x00 ", false)
			}
		}
		return archive
	}
	archive, job := sampleTar(t, tar.FormatPAX), lengthener()
	sameBytes(t, "the archive", rewritten(t, "a.tar", solaris(archive), job), solaris(rewritten(t, "a.tar", archive, lengthener())))
	sameList(t, "verdicts", job.fates(), "a.xml accepted true", strings.Repeat("long/", 25)+"b.xml accepted true", "c.xml accepted true")
}

// sign gives a header block its checksum, in a form.
func sign(block []byte, form string, signed bool) {
	field := block[148:156]
	copy(field, "        ")
	sum := 0
	for _, c := range block[:512] {
		sum += int(c)
		if signed && c > 127 {
			sum -= 256
		}
	}
	copy(field, fmt.Sprintf(form, sum)+"\x00\x00\x00\x00")
}

func TestTarFieldsKeepTheirForm(t *testing.T) {
	sizes := []string{"00000000036\x00", "00000000036 ", "000000000036", "         36 ", "        36 \x00", "36\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00",
		"36 \x00\x00\x00\x00\x00\x00\x00\x00\x00", "\x80\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x1e"}
	for _, size := range sizes {
		for _, form := range []string{"%06o\x00 ", "%06o \x00", "%07o\x00", "%6o\x00 ", "%08o", "%o"} {
			for _, signed := range []bool{false, true} {
				archive := tarOf(t, "xx.xml", smallDoc)
				copy(archive, "é")
				copy(archive[124:], size)
				sign(archive, form, signed)
				what := fmt.Sprintf("size %q, checksum %q", size, form)
				output, got := hold(t, "a.tar", archive, tarMembers)
				if got != 1 {
					t.Fatalf("%s: the member has not grown", what)
				}
				sameBytes(t, what, rewritten(t, "a.tar", output, shortener()), archive)
			}
		}
	}
}

func TestLargeAndCompressedMembers(t *testing.T) {
	large := smallDoc + string(filler(10<<20)) + smallDoc
	late := string(filler(codec.MaxWait+1<<20)) + smallDoc
	archive := tarOf(t, "a.xml", large, "b.xml", large+"damage", "c.xml", smallDoc)
	want := tarOf(t, "a.xml", lengthened(large), "b.xml", large+"damage", "c.xml", lengthened(smallDoc))
	sameBytes(t, "plain", rewritten(t, "a.tar", archive, lengthener()), want)
	sameBytes(t, "gzip", gunzip(t, rewritten(t, "a.tgz", gz(archive), lengthener())), want)
	for _, codec := range []codec.Codec{codec.Gzip, codec.Zstd} {
		for _, text := range []string{smallDoc, late} {
			members := []string{"a.xml.gz", string(pack(codec, []byte(text))), "b.xml", smallDoc}
			sameBytes(t, "in a tar", unpack(t, firstOfTar(t, rewritten(t, "a.tar", tarOf(t, members...), lengthener()))), []byte(lengthened(text)))
			sameBytes(t, "in a zip", unpack(t, firstOfZip(t, rewritten(t, "a.zip", zipOf(t, members...), lengthener()))), []byte(lengthened(text)))
		}
	}
}

func TestAMemberThatIsNotReadIsNamed(t *testing.T) {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	data := "1\n0\n30\n" + string(make([]byte, 512)[7:]) + smallDoc
	records := map[string]string{"GNU.SPARSE.major": "1", "GNU.SPARSE.minor": "0", "GNU.SPARSE.name": "sparse.xml", "GNU.SPARSE.realsize": "1000000000000000"}
	for _, h := range []*tar.Header{{Name: "GNUSparseFile.0/x", PAXRecords: records}, {Name: "continued.xml", Typeflag: 'M'}} {
		h.Size = int64(len(data))
		testkit.Must(t, w.WriteHeader(h))
		_, err := io.WriteString(w, data)
		testkit.Must(t, err)
	}
	testkit.Must(t, w.Flush())
	unread := bytes.ReplaceAll(b.Bytes(), []byte("SPARSE"), []byte("sparse"))
	rest := func(doc string) []byte {
		return tarOf(t, "zip.xml", string(zipOf(t, "a.xml", smallDoc)), "last.xml", doc)
	}
	job := lengthener()
	sameBytes(t, "the archive", rewritten(t, "a.tar", slices.Concat(unread, rest(smallDoc)), job), slices.Concat(unread, rest(lengthened(smallDoc))))
	sameList(t, "verdicts", job.fates(), "sparse.xml refused false", "continued.xml refused false", "last.xml accepted true")
	sameList(t, "warnings", job.warnings, "zip.xml: an inner archive")
}

func TestAFaultInATarHasItsPlace(t *testing.T) {
	whole := tarOf(t, "a.xml", smallDoc, "é.png", "figure")
	const second = 2 * 512 // its PAX header and records, and then its own header
	flipped := slices.Clone(whole)
	flipped[second] ^= 1
	for _, c := range []struct {
		archive []byte
		want    string
	}{
		{flipped, "corrupt: invalid header at offset 1024, after the member a.xml"},
		{whole[:512+9], "cut off (unexpected end of file) within the member a.xml"},
		{whole[:second+3*512+2], "cut off (unexpected end of file) within the member é.png"},
		{whole[:second], "cut off (unexpected end of file) at offset 1024, after the member a.xml"},
		{slices.Concat(whole[:second+2*512], make([]byte, 10240)), "cut off (unexpected end of file) at offset 1024"},
	} {
		failsWith(t, fmt.Sprint(len(c.archive), " bytes"), trial{}.run(c.archive, lengthener()).err, c.want)
	}
}

func FuzzTar(f *testing.F) {
	for _, format := range tarFormats {
		f.Add(sampleTar(f, format))
	}
	f.Add(tarOf(f, "a.xml.gz", string(gz([]byte(smallDoc))), "b.xml", smallDoc))
	f.Fuzz(func(t *testing.T, archive []byte) {
		archive = slices.Clone(archive)
		for block := range slices.Chunk(archive, 512) { // or no changed header would get past its checksum
			if len(block) == 512 && string(block[257:262]) == "ustar" {
				sign(block, "%06o\x00 ", false)
			}
		}
		if sniffsAsTar(archive) {
			hold(t, "a.tar", archive, tarMembers)
		}
	})
}
