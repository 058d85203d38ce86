package container

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
)

// replacer is a job that replaces one word by another. It refuses a document
// that holds "damage" or "signature", after it has sent its edits.
type replacer struct {
	old, new string
	verdicts []Verdict
	warnings []string
}

// longMay is long enough to change a tar's padding.
var longMay = "May" + strings.Repeat("+", 500)

func lengthener() *replacer { return &replacer{old: "May", new: longMay} }
func shortener() *replacer  { return &replacer{old: longMay, new: "May"} }

func (r *replacer) Opens(member string) bool { return IsDocumentName(member) }
func (r *replacer) Judged(v Verdict)         { r.verdicts = append(r.verdicts, v) }
func (r *replacer) Warn(member, message string) {
	r.warnings = append(r.warnings, member+": "+message)
}

func (r *replacer) Edit(doc Document) error {
	var seen []byte
	for buf, done := make([]byte, 50_000), 0; ; {
		n, readErr := doc.Src.Read(buf)
		seen = append(seen, buf[:n]...)
		for doc.Edits != nil {
			i := bytes.Index(seen[done:], []byte(r.old))
			if i < 0 {
				done = max(done, len(seen)-len(r.old))
				if err := doc.Edits.Settle(int64(done)); err != nil {
					return err
				}
				break
			}
			if err := doc.Edits.Edit(edit.Edit{Offset: int64(done + i), Len: int64(len(r.old)), New: []byte(r.new)}); err != nil {
				return err
			}
			done += i + len(r.old)
		}
		switch {
		case readErr == nil:
		case readErr != io.EOF:
			return readErr
		case bytes.Contains(seen, []byte("damage")):
			return &Refusal{Cause: errors.New("damage")}
		case bytes.Contains(seen, []byte("signature")):
			return &Refusal{Cause: errors.New("signature"), IsValid: true}
		default:
			return nil
		}
	}
}

// fates gives each verdict as "member fate applied".
func (r *replacer) fates() (all []string) {
	for _, v := range r.verdicts {
		all = append(all, fmt.Sprint(v.Member, " ", []string{"accepted", "spared", "refused"}[v.Fate], " ", v.Applied))
	}
	return all
}

// trial is one call of Rewrite.
type trial struct {
	name   string
	target *codec.Target // without Create; nil to write nothing
	packer *codec.Packer
	piped  bool

	result          Result
	err             error
	output          []byte // the input, if nothing is written
	created, passes int
}

var testPacker = codec.NewPacker(2, 0)

func (tr trial) run(input []byte, job Job) trial {
	src := codec.Source{Name: tr.name, Size: int64(len(input)), First: bytes.NewReader(input), At: bytes.NewReader(input)}
	src.Again = func() io.Reader {
		tr.passes++
		return bytes.NewReader(input)
	}
	if tr.piped {
		src.Size, src.At = -1, nil
	}
	var out *bytes.Buffer
	var dst *codec.Target
	if tr.target != nil {
		target := *tr.target
		target.Create = func(_, _ codec.Codec) (io.Writer, error) {
			tr.created, out = tr.created+1, new(bytes.Buffer)
			return out, nil
		}
		dst = &target
	}
	if tr.packer == nil {
		tr.packer = testPacker
	}
	tr.passes, tr.output = 1, input
	result, err := Rewrite(tr.packer, src, dst, job, nil)
	tr.result, tr.err = result, err
	if result.Written || out != nil && dst.Final {
		tr.output = out.Bytes()
	}
	return tr
}

// rewritten runs a job that must succeed, as -w does.
func rewritten(t testing.TB, name string, input []byte, job Job) []byte {
	t.Helper()
	tr := trial{name: name, target: &codec.Target{InPlace: true}}.run(input, job)
	if tr.err != nil {
		t.Fatalf("%s: %v", name, tr.err)
	}
	return tr.output
}

func gz(text []byte) []byte {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = w.Write(text)
	_ = w.Close()
	return b.Bytes()
}

func gunzip(t testing.TB, packed []byte) []byte {
	t.Helper()
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// filler is about size bytes of XML with nothing to replace.
func filler(size int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var b []byte
	for len(b) < min(size, 100_000) {
		b = fmt.Appendf(b, "<p>paragraph %d</p>\n", random.IntN(1000))
	}
	return bytes.Repeat(b, max(1, size/len(b)))
}

const (
	smallDoc = "<a>in May, it is 30 bytes</a>\n"
	regular  = "<a>05</a>"
)

func lengthened[T string | []byte](text T) T {
	return T(strings.ReplaceAll(string(text), "May", longMay))
}

func sameList(t testing.TB, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %.2000q\nwant %.2000q", what, fmt.Sprint(got), fmt.Sprint(want))
	}
}

func sameBytes(t testing.TB, what string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		at := 0
		for at < min(len(got), len(want)) && got[at] == want[at] {
			at++
		}
		t.Errorf("%s: %d bytes, want %d; from offset %d:\n got %.60q\nwant %.60q", what, len(got), len(want), at, got[at:], want[at:])
	}
}

func failsWith(t testing.TB, what string, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%s: the error is %v, want one with %q", what, err, phrase)
	}
}

// lister describes each member of an archive as the standard library reads it, and counts the additions.
type lister func(archive []byte) (members []string, additions int, err error)

// describe takes the additions out of a member's data.
func describe(data []byte) (_ string, additions int) {
	if codec.Sniff(data) != codec.Plain {
		return "", 0
	}
	return string(bytes.ReplaceAll(data, []byte("+"), nil)), bytes.Count(data, []byte(longMay))
}

// hold rewrites an archive, and compares its members before and after. It
// returns the number of additions, or -1 if the archive is refused.
func hold(t *testing.T, name string, archive []byte, list lister) (output []byte, additions int) {
	t.Helper()
	tr := trial{name: name, target: &codec.Target{InPlace: true}}.run(archive, lengthener())
	if tr.err != nil || !tr.result.Archive || codec.Sniff(archive) != codec.Plain {
		return nil, -1
	}
	want, _, inErr := list(archive)
	got, additions, outErr := list(tr.output)
	if inErr == nil && (outErr != nil || !slices.Equal(got, want)) {
		t.Fatalf("got %.2000q (%v)\nwant %.2000q", fmt.Sprint(got), outErr, fmt.Sprint(want))
	}
	return tr.output, additions
}

func (r *replacer) PassedOver(member string) { r.Warn(member, "an inner archive") }

func sniffsAsTar(head []byte) bool { return sniffArchive(head) == namedArchive(".tar") }
