package gzpatch

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/testkit"
)

// header returns a gzip header with a name, a comment, a CRC and, unless it is empty, an extra field.
func header(extra, name, comment string) string {
	b := []byte("\x1f\x8b\x08\x1a\x01\x02\x03\x04\x02\x0b")
	if extra != "" {
		b[flagsAt] |= flagExtra
		b = append(binary.LittleEndian.AppendUint16(b, uint16(len(extra))), extra...)
	}
	b = append(b, name+"\x00"+comment+"\x00"...)
	return string(binary.LittleEndian.AppendUint16(b, uint16(crc32.ChecksumIEEE(b))))
}

func TestHeaderGivesTheFirstMembersFields(t *testing.T) {
	file := slices.Concat(member(header("", "M\xe4rz.xml", "note"), []byte(emptyBlock), nil), gzipped([]byte("text")))
	s := NewStream(bytes.NewReader(file), nil, Options{})
	defer s.Close()
	_, err := s.Read(make([]byte, 1))
	testkit.Must(t, err)
	if want := (Header{"M\xe4rz.xml", "note", 0x04030201, 11}); s.Header() != want {
		t.Errorf("got %+v, want %+v", s.Header(), want)
	}
}

func TestHeadersSurviveExceptForIndexes(t *testing.T) {
	const index, other = "RA\x04\x00wxyz", "Ap\x01\x00!"
	text := records(testkit.Seeded(1), 600<<10)
	blocks, long := oneBlock(text), strings.Repeat("n", 1200<<10)
	longest := "XY\xfb\xff" + long[:0xfffb]
	edits := []edit.Edit{replace(len(text)-10, 1, "\x01\x02")}
	for _, c := range []struct{ name, before, after string }{
		{"other field", header(other, "a", "b"), header(other, "a", "b")},
		{"no subfields", header("RA\xff", "a", "b"), header("RA\xff", "a", "b")},
		{"long", header(longest, long, long), header(longest, long, long)},
		{"index", header(index, "a", "b"), header("", "a", "b")},
		{"index among others", header(other+index+other+"x", long, ""), header(other+other+"x", long, "")},
		{"too long for BGZF", header("BC\x02\x00zz", "", ""), header("", "", "")},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := member(c.before, blocks, text)
			if out, _, _ := eagerPace.patch(t, file, Gzip, nil); !bytes.Equal(out, file) {
				t.Error("the output differs from the input, without an edit")
			}
			out, _, _ := eagerPace.patch(t, file, Gzip, edits)
			if !bytes.HasPrefix(out, []byte(c.after)) {
				t.Errorf("the header begins %.60q, want %.60q", out, c.after)
			}
			if !bytes.Equal(filter(t, out, "gzip", "-dc"), applied(text, edits)) {
				t.Error("gzip reads another text")
			}
		})
	}
}

func TestMembersSurvive(t *testing.T) {
	long := records(testkit.Seeded(1), 600<<10)
	untouched := member(header("RA\x02\x00zz", "long", ""), oneBlock(long), long)
	file := slices.Concat(gzipped([]byte("one")), gzipped(nil), gzipped([]byte("two")), gzipped([]byte("three")), untouched, make([]byte, 200<<10))
	edits := []edit.Edit{replace(0, 0, "<"), replace(3, 0, ">"), replace(4, 0, "-"), replace(5, 6, "")}
	out := checkPatch(t, file, Gzip, append([]byte("onetwothree"), long...), edits, pace{1, 1 << 10, 1 << 30, true, true})
	texts, _, err := readMembers(out)
	testkit.Must(t, err)
	if got := string(bytes.Join(texts[:len(texts)-1], []byte("|"))); got != "<one>||t-w|" {
		t.Errorf("the members hold %q", got)
	}
	if !bytes.HasSuffix(out, untouched) {
		t.Error("the member without an edit has changed, or the padding is kept")
	}
}

const bgzfEnd = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

// checkBGZF walks a file by its size fields, and has bgzip test it, index it and seek in it.
func checkBGZF(t *testing.T, file, text []byte) {
	t.Helper()
	if !bytes.HasSuffix(file, []byte(bgzfEnd)) {
		t.Error("the end marker is missing")
	}
	for rest := file; len(rest) > 0; {
		size := int(binary.LittleEndian.Uint16(rest[16:])) + 1
		texts, _, err := readMembers(rest[:size])
		if err != nil || len(texts) != 1 || len(texts[0]) > maxBGZF {
			t.Fatalf("the member at %d is not valid: %v", len(file)-len(rest), err)
		}
		rest = rest[size:]
	}
	name := filepath.Join(t.TempDir(), "out.gz")
	testkit.Must(t, os.WriteFile(name, file, 0o600))
	filter(t, nil, "bgzip", "-t", name)
	filter(t, nil, "bgzip", "-r", name)
	if got := filter(t, nil, "bgzip", "-b", strconv.Itoa(len(text)/2), name); !bytes.Equal(got, text[len(text)/2:]) {
		t.Errorf("bgzip finds %d bytes in the second half, want %d others", len(got), len(text)-len(text)/2)
	}
}

func TestBGZFStaysBGZF(t *testing.T) {
	r := testkit.Seeded(1)
	const piece = 0xff00 // what bgzip puts in a member
	text := slices.Concat(records(r, 3*piece), noise(r, piece), records(r, 1000))
	for _, c := range []struct {
		name  string
		text  []byte
		edits []edit.Edit
	}{
		{"months", text, padMonths(text)},
		{"filled to the limit", text, []edit.Edit{replace(9, 0, strings.Repeat("x", maxBGZF-piece))}},
		{"one byte too many", text, []edit.Edit{replace(9, 0, strings.Repeat("x", maxBGZF-piece+1))}},
		{"text fits, blocks do not", text, []edit.Edit{replace(3*piece+9, 0, string(noise(r, 250)))}},
		{"long insertion", text, []edit.Edit{replace(piece, 0, string(noise(r, 500<<10)))}},
		{"members emptied", text, []edit.Edit{replace(10, 2*piece, "")}},
		{"at the end", text, []edit.Edit{replace(len(text), 0, "more")}},
		{"into an empty file", nil, []edit.Edit{replace(0, 0, "first")}},
		{"random", text, randomEdits(r, text, []int{piece, 2 * piece})},
	} {
		t.Run(c.name, func(t *testing.T) {
			out := checkPatch(t, filter(t, c.text, "bgzip", "-c"), Gzip, c.text, c.edits, randomPace(r))
			checkBGZF(t, out, applied(c.text, c.edits))
		})
	}
}

func TestBGZFWithMoreHeaderFields(t *testing.T) {
	withSize := func(size int) string {
		return header("XY\x00\x00BC\x02\x00"+string([]byte{byte(size - 1), byte((size - 1) >> 8)}), "name", "")
	}
	text := []byte("<month>5</month>")
	size := len(member(withSize(1), deflated(text, 6), text))
	out := checkPatch(t, member(withSize(size), deflated(text, 6), text), Gzip, text, []edit.Edit{replace(7, 1, "May or June")}, eagerPace)
	if !bytes.HasPrefix(out, []byte(withSize(len(out)))) {
		t.Errorf("the member is %q, want the header %q", out, withSize(len(out)))
	}
}
