package codec

import (
	"cmp"
	"compress/gzip"
	"fmt"
	"hash/crc32"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/testkit"
)

// rewriting is one pass of a layer over packed bytes, and what its target has got.
type rewriting struct {
	*Layer
	out             strings.Builder
	creates, passes int
	warnings        []string
}

// begin opens a layer. A target without Create writes to out.
func begin(t *testing.T, p *Packer, from Codec, packed string, dst Target) *rewriting {
	t.Helper()
	r := new(rewriting)
	open := func() io.Reader { r.passes++; return strings.NewReader(packed) }
	if dst.Create == nil {
		dst.Create = func(_, _ Codec) (io.Writer, error) { r.creates++; r.out.Reset(); return &r.out, nil }
	}
	var err error
	r.Layer, err = p.OpenLayer(from, Source{First: open(), Again: open, Size: int64(len(packed))}, &dst)
	testkit.Must(t, err)
	_, err = r.Text.Head()
	testkit.Must(t, cmp.Or(err, r.Begin(false)))
	return r
}

// replace puts "NEW" for the byte at an offset, as edited does.
func (r *rewriting) replace(at int) error {
	if err := r.Text.SkipTo(int64(at+1), nil); err != nil {
		return err
	}
	return r.Edit(edit.Edit{Offset: int64(at), Len: 1, New: []byte("NEW")})
}

func edited(text string, at int) string { return text[:at] + "NEW" + text[at+1:] }

// end makes the edits, and closes the layer.
func (r *rewriting) end(offsets ...int) (written bool, err error) {
	defer r.Close()
	for _, at := range offsets {
		if err := r.replace(at); err != nil {
			return false, err
		}
	}
	if err := r.Text.Drain(r); err != nil {
		return false, err
	}
	return r.Finish(func(message string) { r.warnings = append(r.warnings, message) })
}

// output is end for a layer that must write.
func (r *rewriting) output(t *testing.T, offsets ...int) string {
	t.Helper()
	written, err := r.end(offsets...)
	testkit.Must(t, err)
	if !written {
		t.Fatal("the layer has written no output")
	}
	return r.out.String()
}

func TestAnotherReaderGetsTheEditedText(t *testing.T) {
	text := sample(3000)
	want := edited(edited(text, len(text)-1), 0)
	patching, packing := NewPacker(2, 0), NewPacker(2, 1)
	for _, c := range []struct{ from, asked, to Codec }{
		{Plain, "", Plain}, {Gzip, "", Gzip}, {Zstd, "", Zstd}, {Bzip2, "", Gzip}, {XZ, "", Gzip},
		{Plain, Gzip, Gzip}, {Gzip, Zstd, Zstd}, {Zstd, Plain, Plain}, {Deflate, Zstd, Deflate},
	} {
		t.Run(fmt.Sprintf("%s to %s", c.from, c.to), func(t *testing.T) {
			packed := pack(t, c.from, text)
			for _, p := range []*Packer{patching, packing} {
				r := begin(t, p, c.from, packed, Target{Codec: c.asked, Sums: true})
				sameBytes(t, "the text", unpack(t, c.to, r.output(t, 0, len(text)-1)), want)
				testkit.Same(t, "its sum", r.NewSum(), Sum{CRC: crc32.ChecksumIEEE([]byte(want)), Size: int64(len(want))})
			}
		})
	}
}

func TestAnEmptyTextBecomesAValidStream(t *testing.T) {
	for _, to := range []Codec{Gzip, Zstd} {
		packed := begin(t, NewPacker(1, 0), Plain, "", Target{Codec: to}).output(t)
		testkit.Same(t, "the codec", Sniff([]byte(packed)), to)
		testkit.Same(t, "the text", unpack(t, to, packed), "")
	}
}

func TestPackedBytesDependNeitherOnTheCoresNorOnEarlierWork(t *testing.T) {
	text := sample(3*blockSize + 1) // more blocks than one core has spare places
	for _, to := range []Codec{Gzip, Zstd} {
		t.Run(string(to), func(t *testing.T) {
			want := begin(t, NewPacker(1, 0), Plain, text, Target{Codec: to}).output(t)
			sameBytes(t, "the text", unpack(t, to, want), text)
			used := NewPacker(8, 0)
			left := begin(t, used, Plain, text[7:], Target{Codec: to})
			testkit.Must(t, left.Text.SkipTo(3*blockSize/2, left))
			left.Close()
			sameBytes(t, "on 8 cores", begin(t, used, Plain, text, Target{Codec: to}).output(t), want)
		})
	}
}

func TestGzipThatIsPackedAnewKeepsItsHeaderButTheExtraField(t *testing.T) {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	want := gzip.Header{Name: "a.xml", Comment: "note", ModTime: time.Unix(1e9, 0), OS: 3}
	w.Header, w.Extra = want, []byte("RA\x00\x00")
	_, _ = io.WriteString(w, "<a/>")
	testkit.Must(t, w.Close())
	r, err := gzip.NewReader(strings.NewReader(begin(t, NewPacker(1, 99), Gzip, packed.String(), Target{}).output(t, 1)))
	testkit.Must(t, err)
	testkit.Same(t, "the header", fmt.Sprint(r.Header), fmt.Sprint(want))
}

func TestWhenThereIsAnOutput(t *testing.T) {
	packed := pack(t, Gzip, "<a/>")
	for _, c := range []struct {
		name      string
		dst       Target
		withdraws bool
		want      string
	}{
		{"no edit", Target{}, false, "nothing"},
		{"no edit, in place", Target{InPlace: true, Codec: Plain}, false, "nothing"},
		{"no edit, another codec", Target{Codec: Plain}, false, "<a/>"},
		{"no edit, a stream", Target{Final: true}, false, packed},
		{"withdrawn", Target{}, true, "nothing"},
		{"withdrawn, another codec", Target{Codec: Plain}, true, "<a/>"},
		{"withdrawn too late for a stream", Target{Codec: Plain, Final: true}, true, "<NEW/>"},
	} {
		r := begin(t, NewPacker(1, 0), Gzip, packed, c.dst)
		if c.withdraws {
			testkit.Must(t, r.replace(1))
			r.Withdraw()
		}
		written, err := r.end()
		testkit.Must(t, err)
		got := r.out.String()
		if !written && (c.withdraws || r.creates == 0) {
			got = "nothing"
		}
		testkit.Same(t, c.name, got, c.want)
	}
}

func TestOnlyALateFirstEditCostsASecondPass(t *testing.T) {
	text := sample(MaxWait + 300<<10)
	for _, c := range []Codec{Plain, Gzip} {
		packed := pack(t, c, text)
		for at, passes := range map[int]int{MaxWait - 10: 1, len(text) - 1: 2} {
			r := begin(t, NewPacker(1, 0), c, packed, Target{InPlace: true})
			what := fmt.Sprintf("%s with an edit at %d", c, at)
			sameBytes(t, what, unpack(t, c, r.output(t, at)), edited(text, at))
			testkit.Same(t, "the passes over "+what, r.passes, passes)
		}
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestAPatchInPlaceIsReadBack(t *testing.T) {
	text := sample(3000)
	for _, c := range []Codec{Gzip, Deflate} {
		for name, test := range map[string]struct {
			tamper   func(io.Writer) io.Writer
			warnings int
		}{
			"a true patch": {},
			"a lost patch": {func(io.Writer) io.Writer { return io.Discard }, 1},
			"a valid stream of another text": {func(w io.Writer) io.Writer {
				_, _ = io.WriteString(w, pack(t, c, edited(text, 6)))
				return io.Discard
			}, 1},
		} {
			p := NewPacker(1, 0)
			p.Tamper = test.tamper
			r := begin(t, p, c, pack(t, c, text), Target{InPlace: true})
			sameBytes(t, name, unpack(t, c, r.output(t, 5)), edited(text, 5))
			testkit.Same(t, "the warnings for "+name, len(r.warnings), test.warnings)
		}
	}
}

func TestAFullDiskFailsTheOutputUpToItsLastByte(t *testing.T) {
	text, p := sample(3000), NewPacker(1, 0)
	packed := pack(t, Gzip, text)
	for _, dst := range []Target{{}, {InPlace: true}, {Final: true}, {Codec: Plain}, {Codec: Gzip}, {Codec: Zstd}, {Codec: Zstd, Final: true}} {
		for from, input := range map[Codec]string{Gzip: packed, Plain: text} {
			dst.Create = nil
			size := len(begin(t, p, from, input, dst).output(t, 1))
			for room, want := range map[int]error{0: testkit.ErrInjected, size / 2: testkit.ErrInjected, size - 1: testkit.ErrInjected, size: nil} {
				free := room
				dst.Create = func(_, _ Codec) (io.Writer, error) {
					return writerFunc(func(p []byte) (int, error) {
						if free -= len(p); free < 0 {
							return 0, testkit.ErrInjected
						}
						return len(p), nil
					}), nil
				}
				_, err := begin(t, p, from, input, dst).end(1)
				testkit.Same(t, fmt.Sprintf("%s to %+v, with room for %d of %d bytes", from, dst, room, size), err, want)
			}
		}
	}
}

func TestAStreamThatIsLeftUnfinishedDoesNotReadAsWhole(t *testing.T) {
	packed := pack(t, Gzip, "<a/>") + pack(t, Gzip, sample(3000))
	for _, to := range []Codec{Gzip, Zstd} {
		for _, settled := range []int64{0, 4, 3004} {
			r := begin(t, NewPacker(1, 0), Gzip, packed, Target{Codec: to, Final: true})
			testkit.Must(t, r.Text.SkipTo(settled, r))
			r.Close()
			out := r.out.String()
			if got, err := read(Sniff([]byte(out)), strings.NewReader(out), 0); err == nil {
				t.Errorf("%s, left after %d bytes, reads as a whole text of %d", to, settled, len(got))
			}
		}
	}
}
