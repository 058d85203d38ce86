package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"crypto/md5"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/testkit"
)

const before, after = "<a>May</a>", "<a>05</a>"

// job replaces the first May in each document, and notes those that it may not change.
type job struct{ kept []string }

func (*job) Opens(member string) bool { return container.IsInputName(member) }
func (*job) PassedOver(string)        {}
func (*job) Warn(_, _ string)         {}
func (j *job) Restart()               { j.kept = nil }

func (*job) Edit(doc container.Document) error {
	text, err := io.ReadAll(doc.Src)
	if at := bytes.Index(text, []byte("May")); at >= 0 && err == nil && doc.Edits != nil {
		return doc.Edits.Edit(edit.Edit{Offset: int64(at), Len: 3, New: []byte("05")})
	}
	return err
}

func (j *job) Judged(v container.Verdict) {
	if v.Fate != container.Accepted {
		j.kept = append(j.kept, map[container.Fate]string{container.Spared: "held ", container.Refused: "failed "}[v.Fate]+v.Member)
	}
}

type member struct{ name, text string }

func pack(t *testing.T, name string, members []member) []byte {
	var packed bytes.Buffer
	tw, zw := tar.NewWriter(&packed), zip.NewWriter(&packed)
	var closer io.Closer = tw
	for _, m := range members {
		var w io.Writer = tw
		var err error
		if codec.HasExt(name, ".zip") {
			closer = zw
			w, err = zw.Create(m.name)
		} else {
			err = tw.WriteHeader(&tar.Header{Name: m.name, Size: int64(len(m.text)), Mode: 0o644})
		}
		testkit.Must(t, err)
		_, err = io.WriteString(w, m.text)
		testkit.Must(t, err)
	}
	testkit.Must(t, closer.Close())
	return packed.Bytes()
}

func unpack(t *testing.T, name string, packed []byte) (members []member) {
	add := func(name string, src io.Reader, err error) {
		testkit.Must(t, err)
		text, err := io.ReadAll(src)
		testkit.Must(t, err)
		members = append(members, member{name, string(text)})
	}
	if codec.HasExt(name, ".zip") {
		r, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
		testkit.Must(t, err)
		for _, f := range r.File {
			src, err := f.Open()
			add(f.Name, src, err)
		}
		return members
	}
	r := tar.NewReader(bytes.NewReader(packed))
	for h, err := r.Next(); err != io.EOF; h, err = r.Next() {
		testkit.Must(t, err)
		add(h.Name, r, nil)
	}
	return members
}

type outcome struct {
	Result
	members []member
	kept    string
	passes  int
}

func rewrite(t *testing.T, in Input, members []member) (o outcome, err error) {
	packed, j := pack(t, in.Name, members), new(job)
	var out bytes.Buffer
	o.Result, err = Rewrite(t.Context(), in, j, func(job container.Job, tap container.Tap, writes bool) (container.Result, error) {
		o.passes++
		var target *codec.Target
		if writes {
			create := func(_, _ codec.Codec) (io.Writer, error) { out.Reset(); return &out, nil }
			target = &codec.Target{Create: create, Final: in.Access == Streamed || in.Access == SealsFirst}
		}
		again := func() io.Reader { return bytes.NewReader(packed) }
		src := codec.Source{Name: in.Name, Size: int64(len(packed)), First: again(), Again: again, At: bytes.NewReader(packed)}
		return container.Rewrite(codec.NewPacker(1, 0), src, target, job, tap)
	})
	if err == nil && o.Written {
		packed = out.Bytes()
	}
	o.members, o.kept = unpack(t, in.Name, packed), strings.Join(j.kept, ", ")
	return o, err
}

func line(text, name string) string { return fmt.Sprintf("%x  %s\n", md5.Sum([]byte(text)), name) }

// with returns a document at data/a.xml, and other members.
func with(doc string, others ...member) []member {
	return append([]member{{"data/a.xml", doc}}, others...)
}

func bag(doc string) []member {
	manifest, info := line(doc, "data/a.xml"), fmt.Sprintf("Payload-Oxum: %d.1\n", len(doc))
	return with(doc, member{"bagit.txt", "BagIt-Version: 1.0\n"}, member{"manifest-md5.txt", manifest}, member{"bag-info.txt", info},
		member{"tagmanifest-md5.txt", line(manifest, "manifest-md5.txt") + line(info, "bag-info.txt")})
}

var (
	list      = member{"MD5SUMS", line(before, "data/a.xml")}
	mets      = member{"p.xml", "<mets>" + list.text + "</mets>"}
	signature = member{"data/a.xml.asc", "x"}
	unrelated = []member{{"README", "Exported 20240131\n"}, {"pmids.csv", "data/a.xml,12345678\n"}, {"a.json", list.text}, {"MD5SUMS.bak", list.text}}
)

func TestSealsInsideAnArchive(t *testing.T) {
	for name, c := range map[string]struct {
		in, want []member // want is nil if nothing changes
		force    update.Force
		kept     string
		passes   int
	}{
		"no seal":        {in: with(before, unrelated...), want: with(after, unrelated...), passes: 1},
		"list":           {in: with(before, list), want: with(after, member{"MD5SUMS", line(after, "data/a.xml")}), passes: 3},
		"sidecar":        {in: with(before, member{"data/a.xml.md5", line(before, "a.xml")}), want: with(after, member{"data/a.xml.md5", line(after, "a.xml")}), passes: 3},
		"bag":            {in: bag(before), want: bag(after), passes: 3},
		"false list":     {in: with("<b>May</b>", list), kept: "failed data/a.xml", passes: 3},
		"nothing to do":  {in: with(after, list), passes: 3},
		"signature":      {in: with(before, signature), kept: "held data/a.xml", passes: 3},
		"signed list":    {in: with(before, list, member{"MD5SUMS.sig", "x"}), kept: "held data/a.xml", passes: 3},
		"gpg's sidecar":  {in: with(before, member{"data/a.xml.md5", fmt.Sprintf("a.xml: % X\n", md5.Sum([]byte(before)))}), kept: "held data/a.xml", passes: 3},
		"binary sidecar": {in: with(before, member{"data/a.xml.md5", fmt.Sprintf("%s", md5.Sum([]byte(before)))}), kept: "held data/a.xml", passes: 3},
		"table":          {in: with(before, member{"f.csv", list.text}), kept: "held data/a.xml", passes: 3},
		"METS":           {in: with(before, mets, member{"a.xml", before}), want: with(before, mets, member{"a.xml", after}), kept: "held data/a.xml", passes: 3},
		"forced METS":    {in: with(before, mets), want: with(after, mets), force: update.Force{Sealed: true}, passes: 3},
	} {
		t.Run(name, func(t *testing.T) {
			if c.want == nil {
				c.want = slices.Clone(c.in)
			}
			for range 2 { // a seal may stand before its files or after them
				for _, in := range []Input{{Name: "p.tar", Force: c.force}, {Name: "p.zip", Force: c.force}} {
					o, err := rewrite(t, in, c.in)
					testkit.Must(t, err)
					testkit.Same(t, "the members of "+in.Name, fmt.Sprintf("%q", o.members), fmt.Sprintf("%q", c.want))
					testkit.Same(t, "the documents that stay", o.kept, c.kept)
					testkit.Same(t, "the passes", o.passes, c.passes)
					testkit.Same(t, "whether a seal is counted as broken", len(o.Forced) == 1, c.force.Sealed)
				}
				slices.Reverse(c.in)
				slices.Reverse(c.want)
			}
		})
	}
}

func TestAZipForAStreamHasItsListUpdated(t *testing.T) {
	o, err := rewrite(t, Input{Name: "p.zip", Access: SealsFirst}, bag(before))
	testkit.Must(t, err)
	testkit.Same(t, "the members", fmt.Sprintf("%q", o.members), fmt.Sprintf("%q", bag(after)))
	testkit.Same(t, "the checksum files replaced", o.Replaced, 3)
}

func TestAStreamedTarFailsOnlyIfASealMayBreak(t *testing.T) {
	for _, c := range []struct {
		in     []member
		broken string
	}{
		{with(before, unrelated...), ""},
		{with(after, list), ""},
		{with(before, member{"MD5SUMS", line("", "b.pdf")}, member{"b.pdf.asc", "x"}), ""},
		{with(before, list), "MD5SUMS"},
		{with(before, mets), "p.xml"},
		{with(before, member{"p.xml", "<mets>" + line(before, "file:///x/data/a.xml") + "</mets>"}), "p.xml"},
		{with(before, signature), "a.xml.asc"},
		{with(before, member{"bagit.txt", ""}), "bagit.txt"},
	} {
		for range 2 {
			_, err := rewrite(t, Input{Name: "p.tar", Access: Streamed}, c.in)
			if (err != nil) != (c.broken != "") || err != nil && !strings.Contains(err.Error(), c.broken+" may seal") {
				t.Errorf("%q gives the error %v, want one for %q", c.in, err, c.broken)
			}
			o, err := rewrite(t, Input{Name: "p.tar", Access: Streamed, Force: update.Force{Sealed: true, Signed: true}}, c.in)
			if err != nil || o.passes != 1 || (len(o.Forced) == 1) != (c.broken != "") || !slices.Contains(o.members, member{"data/a.xml", after}) {
				t.Errorf("forced, %q gives %+v (%v), want one pass that breaks %q", c.in, o, err, c.broken)
			}
			slices.Reverse(c.in)
		}
	}
}
