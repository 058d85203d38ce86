package paths

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

// tree returns a directory, and its files as a disk and as an archive give them.
func tree(t *testing.T, names ...string) (top string, kinds []Files) {
	files := testkit.Files{}
	for _, name := range names {
		files[name] = ""
	}
	top = files.Write(t)
	var listed Listed
	for _, name := range names {
		listed = append(listed, Key(storage.Under(top, name)))
	}
	slices.Sort(listed)
	return top, []Files{&Disk{Store: new(local.Store)}, listed}
}

func TestThePathRule(t *testing.T) {
	top, kinds := tree(t, "a.xml", "d/a.xml", "d/sub/a.xml", "d/sub/a b.xml", "d/c%20d.xml", "d/c d.xml", "d/sub/é.xml", "d/checksums/list", "d/copy/list")
	for _, c := range []struct{ dir, name, want string }{
		{"d", "a.xml", "d/a.xml"},
		{"d", "./sub//a.xml", "d/sub/a.xml"},
		{"d", "../a.xml", "a.xml"},
		{"d", "sub", ""},
		{"d", "b.xml", ""},
		{"d", "a b.xml", ""},
		{"d", "/mnt/elsewhere/sub/a.xml", "d/sub/a.xml"},
		{"d", "gone/a.xml", "d/a.xml"},
		{"d", `sub\a.xml`, "d/sub/a.xml"},
		{"d", `Q:\Jo Do\sub\a.xml`, "d/sub/a.xml"},
		{"d", "sub/a%20b.xml", "d/sub/a b.xml"},
		{"d", "c%20d.xml", "d/c%20d.xml"},
		{"d", "sub/\xe9.xml", "d/sub/é.xml"},
		{"d", "sub/%E9.xml", "d/sub/é.xml"},
		{"d", "sub/e\u0301.xml", "d/sub/é.xml"},
		{"d", "file:sub/a.xml", "d/sub/a.xml"},
		{"d", "file://sub/a.xml", "d/sub/a.xml"},
		{"d", "file://./sub/a.xml", "d/sub/a.xml"},
		{"d", "FILE://localhost/gone/sub/a.xml", "d/sub/a.xml"},
		{"d", "file:///Q:/x/sub/a%20b.xml", "d/sub/a b.xml"},
		{"d", `file://Q:\x\sub\a.xml`, "d/sub/a.xml"},
		{"d", "file://server/share/sub/a.xml", ""},
		{"d", "https://example.org/sub/a.xml", ""},
		{"d", "s3://bucket/a.xml", ""},
		{"d/checksums", "sub/a.xml", "d/sub/a.xml"},
		{"d/copy", "sub/a.xml", ""},
	} {
		for _, files := range kinds {
			got, found := Place{storage.Under(top, c.dir), files}.File(c.name)
			if found != (c.want != "") || found && Key(got) != Key(storage.Under(top, c.want)) {
				t.Errorf("%T: %q from %s gives %q (found: %v), want %q", files, c.name, c.dir, got, found, c.want)
			}
		}
	}
	other := filepath.Join(top, "a.xml")
	got, _ := Place{filepath.Join(top, "d"), kinds[0]}.File(other)
	testkit.Same(t, "an absolute path that leads to a file", got, other)
}

func TestTheFileOfALine(t *testing.T) {
	top, kinds := tree(t, "a.xml", "b.xml", "Ub.xml", "sub/a.xml")
	for _, c := range []struct{ list, afterSum, want string }{
		{"MD5SUMS", "  b.xml", "b.xml [md5]"},
		{"MD5SUMS", "  gone.xml", "none"},
		{"MD5SUMS", "", "none"},
		{"MD5SUMS", " 26 sub/a.xml", "none"},
		{"MD5SUMS", "\t26\t./a.xml", "none"},
		{"MD5SUMS", "  May 2024/a.xml", "a.xml [md5]"},
		{"MD5SUMS", " Ua.xml", "a.xml []"},
		{"MD5SUMS", " Ub.xml", "Ub.xml [md5]"},
		{"B3SUMS", "  a.xml", "a.xml []"},
		{"a.xml.md5sum", "  -", "a.xml [md5]"},
		{"a.xml.md5", "  renamed.xml", "a.xml [md5]"},
		{"a.xml.md5", "  b.xml", "b.xml [md5]"},
		{"a.xml.md5", "  sub/a.xml", "sub/a.xml [md5]"},
		{"a.xml.md5", "  /gone/sub/a.xml", "a.xml [md5]"},
	} {
		line, _ := checksum.ParseLine(strings.Repeat("ab", 16) + c.afterSum)
		got := "none"
		if file, algorithms, found := (Place{top, kinds[0]}).Lines(c.list)(line); found {
			rel, _ := storage.Within(file, top)
			got = fmt.Sprintf("%s %s", rel, slices.Collect(algorithms.All))
		}
		if got != c.want {
			t.Errorf("%q in %s gives %s, want %s", c.afterSum, c.list, got, c.want)
		}
	}
}

func TestWordsInNames(t *testing.T) {
	for _, c := range []struct {
		what    string
		is      func(string) bool
		yes, no string
	}{
		{"mark", HasMark,
			"checksum.txt CHECKSUMS sums hashes.csv digests fixity.log tagmanifest-md5.txt METS.xml inventory.json inventories dataset.json " +
				"datapackage.json MD5SUMS md5checksums.txt fileChecksums.txt 2024_sha256.txt a.xml.b2 B3SUMS cksum.txt",
			"summer.txt sum.txt summary.csv consumers.csv helmets.xml manifesto.txt shard1.xml shape.xml hash.txt digest.xml b2.xml a.xml"},
		{"annex", IsAnnex, "checksums Checksum .checksums _md5 sums hashes metadata META-INF mets premis", "data dataset checksums-old copy summer"},
	} {
		for name := range strings.FieldsSeq(c.yes) {
			if !c.is(name) {
				t.Errorf("%s is not taken for a %s", name, c.what)
			}
		}
		for name := range strings.FieldsSeq(c.no) {
			if c.is(name) {
				t.Errorf("%s is taken for a %s", name, c.what)
			}
		}
	}
	for base, want := range map[string]string{"a.xml.md5sum": "a.xml", "a.md5.txt": "a", "MD5SUMS": "", "a.txt": ""} {
		testkit.Same(t, "the namesake of "+base, Namesake(base), want)
	}
}
