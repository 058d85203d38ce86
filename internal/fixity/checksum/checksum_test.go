package checksum

import (
	"bytes"
	"crypto/md5"
	"crypto/sha512"
	"encoding/binary"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestLinesKeepTheirForm(t *testing.T) {
	old, fresh := md5.Sum([]byte("old")), md5.Sum([]byte("new"))
	for form, name := range map[string]string{
		"%x  a b.xml\n": "a b.xml", "%X *./sub/a.xml\r\n": "./sub/a.xml", "\ufeff%x\ta.xml": "a.xml", `\%x  a\\b\n.xml`: "a\\b\n.xml",
		"MD5(a (1).xml)= %x\n": "a (1).xml", "MD5 (a.xml) = %X\n": "a.xml", "a.xml\t%x\n": "a.xml", "%x\n": "",
	} {
		line, isLine := ParseLine(fmt.Sprintf(form, old))
		if !isLine || line.Name() != name || string(line.Sum()) != string(old[:]) {
			t.Errorf("%q gives %v, %q, %x", form, isLine, line.Name(), line.Sum())
			continue
		}
		want := fmt.Sprintf(strings.Replace(form, ".xml", ".xml.gz", 1), fresh)
		if got := line.With(fresh[:], Rename{"a.xml", "a.xml.gz"}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAlgorithmsOfALine(t *testing.T) {
	digits := func(n int) string { return strings.Repeat("ab", n) }
	for _, c := range [][3]string{
		{"sums", digits(20) + "  a", "[sha1 blake2b-160]"}, {"sums", "SHA2-256(a)= " + digits(32), "[sha256]"}, {"sums", "SHA512 (a) = " + digits(64), "[sha512]"},
		{"sums", "SHA-384 (a) = " + digits(48), "[sha384]"}, {"SHA512SUMS", "BLAKE2b (a) = " + digits(64), "[blake2b]"}, {"sums", "SHA3-256(a)= " + digits(32), "[sha3-256]"},
		{"sums", digits(64) + "  a", "[sha512 sha3-512 blake2b]"}, {"B2SUMS", digits(64) + "  a", "[blake2b]"}, {"manifest-sha3_384.txt", digits(48) + "  a", "[sha3-384]"},
		{"SHA384SUMS", digits(48) + "  a", "[sha384]"}, {"MD5SUMS", digits(48) + "  a", "[sha384 sha3-384 blake2b-384]"},
		{"sums", "SM3 (a) = " + digits(32), "[]"}, {"B3SUMS", digits(32) + "  a", "[]"},
		{"B2SUMS", digits(24) + "  a", "[]"}, {"SHASUMS", "SHA512/224 (a) = " + digits(28), "[sha512-224]"}, {"MD5SUMS.sha256", digits(32) + "  a", "[sha256]"},
		{"prism3-checksums.txt", digits(16) + "  a", "[md5 blake2b-128]"}, {"", digits(65) + "  a", ""}, {"", digits(15) + "  a", ""},
		{"", digits(16) + "a  a", ""}, {"", digits(16) + "x", ""}, {"", "# a comment", ""}, {"", "", ""}, {"", digits(4) + " a", ""},
	} {
		got := ""
		if line, isLine := ParseLine(c[1]); isLine {
			got = fmt.Sprint(slices.Collect(line.Algorithms(Family(c[0])).All))
		}
		if got != c[2] {
			t.Errorf("%q in %s gives %s; want %s", c[1], c[0], got, c[2])
		}
	}
}

func TestCksumIsThatOfPOSIX(t *testing.T) {
	testkit.NeedPrograms(t, "cksum")
	for _, size := range []int{0, 1, 300, 70_000} {
		text := strings.Repeat("x\xe9z", size)
		program := exec.Command("cksum")
		program.Stdin = strings.NewReader(text)
		want, err := program.Output()
		testkit.Must(t, err)
		var c cksum
		c.Write([]byte(text))
		testkit.Same(t, "the line", fmt.Sprintln(binary.BigEndian.Uint32(c.Sum(nil)), len(text)), string(want))
	}
}

// FuzzSidecar holds that a rewritten file states the new sum, and differs in nothing else.
func FuzzSidecar(f *testing.F) {
	old := md5.Sum(nil)
	for _, form := range []string{"MD5(a.gz)= %x\n", "\ufeffMD5 (b.gz) = %X\r\n", "%x *./a.gz", "%x", "%x  b.gz\n%[1]x  a.gz\n", "<html>%x", "a.gz %x"} {
		f.Add(fmt.Sprintf(form, old))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := ParseSidecar(text, "a.gz")
		if err != nil {
			return
		}
		hash := sha512.Sum512([]byte(text))
		sum, from, to := hash[:len(file.Sum())], len(file.before)+file.sum.from, len(file.before)+file.sum.to
		rewritten := file.With(sum, "a.gz")
		again, err := ParseSidecar(rewritten, "a.gz")
		if err != nil || string(again.Sum()) != string(sum) || rewritten[:from] != text[:from] || rewritten[to:] != text[to:] {
			t.Errorf("%q became %q (%v)", text, rewritten, err)
		}
	})
}

func TestASidecarInUTF16KeepsItsEncoding(t *testing.T) {
	wide := func(sum string) string {
		return "\xff\xfe" + strings.Join(strings.Split(strings.Repeat(sum, 16)+"  a.xml\r\n", ""), "\x00") + "\x00"
	}
	s, err := ParseSidecar(wide("00"), "a.xml")
	if err != nil || s.With(bytes.Repeat([]byte{0xab}, 16), "a.xml") != wide("ab") {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestTheLineOfASidecar(t *testing.T) {
	for names, want := range map[string]string{
		"a.xml": "a.xml", "renamed.xml": "renamed.xml", "b.xml,a.xml": "a.xml", "b.xml,ba.xml": "",
		"sub/a.xml,./a.xml": "./a.xml", "a.xml,sub/a.xml": "a.xml", `C:\d\b.xml,C:\d\a.xml`: `C:\d\a.xml`,
	} {
		text := ""
		for name := range strings.SplitSeq(names, ",") {
			text += strings.Repeat("ab", 16) + "  " + name + "\n"
		}
		s, err := ParseSidecar(text, "a.xml")
		if s.Name() != want || (err != nil) != (want == "") || err == nil && s.Shared != strings.Contains(names, ",") {
			t.Errorf("of %s it takes %q (shared: %v, error: %v), want %q", names, s.Name(), s.Shared, err, want)
		}
	}
}
