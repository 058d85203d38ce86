package checksum

import (
	"bytes"
	"crypto/md5"
	"crypto/sha512"
	"fmt"
	"strings"
	"testing"
)

func TestLinesKeepTheirForm(t *testing.T) {
	old, fresh := md5.Sum([]byte("old")), md5.Sum([]byte("new"))
	for form, name := range map[string]string{
		"%x  a b.xml\n": "a b.xml", "%X *./sub/a.xml\r\n": "./sub/a.xml", "\ufeff%x\ta.xml": "a.xml", `\%x  a\\b\n.xml`: "a\\b\n.xml",
		"MD5(a (1).xml)= %x\n": "a (1).xml", "MD5 (a.xml) = %X\n": "a.xml", "a.xml\t%x\n": "a.xml", "%x\n": "",
	} {
		line, isLine := ParseLine(fmt.Sprintf(form, old))
		if !isLine || line.Name() != name || line.Algorithm != MD5 || string(line.Sum()) != string(old[:]) {
			t.Errorf("%q gives %v, %q, %s, %x", form, isLine, line.Name(), line.Algorithm, line.Sum())
			continue
		}
		want := fmt.Sprintf(strings.Replace(form, ".xml", ".xml.gz", 1), fresh)
		if got := line.With(fresh[:], Rename{"a.xml", "a.xml.gz"}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAlgorithmOfALine(t *testing.T) {
	digits := func(n int) string { return strings.Repeat("ab", n) }
	for text, want := range map[string]Algorithm{
		digits(20) + "  a": SHA1, "SHA2-256(a)= " + digits(32): SHA256, "SHA512 (a) = " + digits(64): SHA512, "SHA-384 (a) = " + digits(48): SHA384,
		"BLAKE2b (a) = " + digits(64): Other, "SHA3-256(a)= " + digits(32): Other,
		digits(17) + "  a": "", digits(16) + "a  a": "", digits(16) + "x": "", "# a comment": "", "": "",
	} {
		if line, isLine := ParseLine(text); isLine != (want != "") || isLine && line.Algorithm != want {
			t.Errorf("%q gives %v, %q; want %q", text, isLine, line.Algorithm, want)
		}
	}
}

func TestListNames(t *testing.T) {
	for _, name := range strings.Fields("MD5SUMS SHA256SUMS.asc md5sum.txt md5checksums.txt CHECKSUMS manifest-sha512.txt tagmanifest-md5.txt delivery.MD5 a.sha256sum") {
		if !IsListName(name) {
			t.Errorf("%s is not taken for a list", name)
		}
	}
	for _, name := range strings.Fields("README md5.xml sha256.pdf notes.txt MD5SUMS.gpg B2SUMS") {
		if IsListName(name) {
			t.Errorf("%s is taken for a list", name)
		}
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
