package update

import (
	"crypto/md5"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

const content = "<a/>"

func md5Of(text string) string { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }

var (
	digest    = md5Of(content)
	another   = md5Of("another")
	trueLine  = digest + "  a.xml\n"
	falseLine = another + "  a.xml\n"
)

// subjectAmong returns d/a.xml, in a tree with some other files.
func subjectAmong(t *testing.T, files testkit.Files, c Config, mode Mode) (*Index, Subject) {
	files["d/a.xml"] = content
	top, store := files.Write(t), new(local.Store)
	c.Trees = []string{top}
	x, name := New(c, mode), filepath.Join(top, "d", "a.xml")
	s, err := x.Subject(t.Context(), store, Name{name, x.Look(t.Context(), store, filepath.Dir(name), top)})
	testkit.Must(t, err)
	return x, s
}

func describe(holds Holds) (words []string) {
	for _, h := range holds {
		words = append(words, map[bool]string{true: "signed ", false: "sealed "}[h.Signed]+paths.Base(h.Seal))
	}
	return words
}

func TestSealsOnAFile(t *testing.T) {
	type files = testkit.Files
	for _, c := range []struct {
		files files
		want  string
	}{
		{files{"d/notes.txt": trueLine, "d/a.json": trueLine, "d/MD5SUMS.bak": trueLine}, ""},
		{files{"d/MD5SUMS": trueLine, "B2SUMS": "MD5 (d/a.xml) = " + digest}, "list MD5SUMS, list B2SUMS"},
		{files{"d/MD5SUMS": trueLine, "d/MD5SUMS.sig": ""}, "list MD5SUMS, signed MD5SUMS.sig"},
		{files{"d/sums.txt": trueLine, "d/sums.sig": ""}, "list sums.txt, signed sums.sig"},
		{files{"d/sums.txt": trueLine, "d/sums.asc": ""}, "list sums.txt, signed sums.asc"},
		{files{"d/sums.txt": trueLine, "d/sums": "", "d/sums.sig": ""}, "list sums.txt"},
		{files{"d/sums.asc": trueLine, "d/a.sig": ""}, "list sums.asc"},
		{files{"d/MD5SUMS": falseLine, "d/MD5SUMS.sig": ""}, "list MD5SUMS, fails MD5SUMS"},
		{files{"d/MD5SUMS": signedText + "-----\n" + trueLine}, "list MD5SUMS, signed MD5SUMS"},
		{files{"d/MD5SUMS": trueLine, "sums": md5Of(trueLine) + "  d/MD5SUMS", "sums.asc": ""}, "list MD5SUMS, signed sums.asc"},
		{files{"d/MD5SUMS": falseLine, "d/sums": trueLine}, "list MD5SUMS, list sums"},
		{files{"d/omitted.md5": trueLine}, "list omitted.md5, sealed omitted.md5"},
		{files{"d/omitted.md5": falseLine}, "list omitted.md5"},
		{files{"d/a.xml.asc": "", "d/b.xml.asc": "", "a.xml.sig": ""}, "signed a.xml.asc"},
		{files{"d/a.xml.gzi": ""}, "sealed a.xml.gzi"},
		{files{"sums": another + " 7 a.xml\n" + digest + " 4 d/a.xml\n", "a.xml": "another"}, "sealed sums"},
		{files{"d/sums": digest + " 4 a.xml\n" + another + " 7 sub/a.xml\n", "d/sub/a.xml": "another"}, "sealed sums"},
		{files{"d/a.md5": digest}, "sealed a.md5"},
		{files{"sums": digest + " ?MD5*d\\a.xml"}, "sealed sums"},
		{files{"inventory.json": `{"` + digest + `": ["d/a.xml"]}`}, "sealed inventory.json"},
		{files{"inventory.json": `{"` + another + `": ["d/a.xml"]}`}, ""},
		{files{"files.csv": "d/a.xml," + digest, "p.xml": `<mets a="d/a.xml" b="` + digest + `"/>`}, "sealed files.csv, sealed p.xml"},
		{files{"Checksums/md5.txt": digest + "  d/a.xml\n"}, "list md5.txt, sealed md5.txt"},
		{files{"dataset-copy/MD5SUMS": trueLine, "dataset-copy/a.xml": content}, ""},
		// Only a tag, the list's name or the length tells an unknown algorithm from a false SHA-256.
		{files{"d/sums": "BLAKE3 (a.xml) = " + another + another}, "list sums, sealed sums"},
		{files{"d/B3SUMS": another + falseLine}, "list B3SUMS, sealed B3SUMS"},
		{files{"d/sums": "abcd" + falseLine}, "list sums, sealed sums"},
		{files{"d/sums": another + falseLine}, "list sums, fails sums"},
		// A true list makes up for another list, but not for a bag's manifest.
		{files{"d/manifest-md5.txt": falseLine, "d/sums": trueLine}, "list manifest-md5.txt, list sums"},
		{files{"d/manifest-md5.txt": falseLine, "d/sums": trueLine, "d/bagit.txt": ""}, "list manifest-md5.txt, list sums, fails manifest-md5.txt"},
	} {
		x, s := subjectAmong(t, c.files, Config{Omits: func(path string) bool { return paths.Base(path) == "omitted.md5" }}, InPlace)
		holds, err := x.Holds(t.Context(), s)
		testkit.Must(t, err)
		holds, _ = Force{}.Decide(holds)
		var found []string
		for _, e := range s.Entries {
			found = append(found, "list "+e.list.base)
		}
		found = append(found, describe(holds)...)
		sums, err := s.Sums(s.Entries.Algorithms())
		testkit.Must(t, err)
		if list := s.Entries.FalseList(sums); list != "" {
			found = append(found, "fails "+paths.Base(list))
		}
		if got := strings.Join(found, ", "); got != c.want {
			t.Errorf("%q gives %q, want %q", c.files, got, c.want)
		}
	}
}

func TestForceBreaksAllSealsOrNone(t *testing.T) {
	all := Holds{{Seal: "a"}, {Seal: "b", Signed: true}, {Seal: "a"}}
	for force, want := range map[Force]string{
		{}: "[sealed a signed b] []", {Sealed: true}: "[signed b] []", {Signed: true}: "[sealed a] []", {true, true}: "[] [sealed a signed b]",
	} {
		kept, forced := force.Decide(all)
		testkit.Same(t, fmt.Sprintf("kept and forced under %+v", force), fmt.Sprint(describe(kept), describe(forced)), want)
	}
}

func TestASidecarWithOtherLinesIsNotPassedInSilence(t *testing.T) {
	for text, want := range map[string]bool{trueLine: false, "# made today\n" + trueLine: false, trueLine + another + "  b.xml\n": true} {
		isWarned := false
		notify := func(n storage.Notice) { isWarned = n.Kind == storage.Stale }
		x, s := subjectAmong(t, testkit.Files{"d/a.xml.md5": text}, Config{Notify: notify}, InPlace)
		name, dir := s.Names[0].Path+".md5", s.Names[0].Dir
		_, err := x.OpenSidecar(t.Context(), dir.store, Sidecar{Name: name, Place: name, Path: name, Suffix: ".md5"}, dir)
		testkit.Must(t, err)
		if isList := len(s.Entries) > 0; (isWarned || isList) != want {
			t.Errorf("%q gets a warning: %v, is a list: %v; want one of them: %v", text, isWarned, isList, want)
		}
	}
}

func TestABagIsRevisedUpToItsTagManifest(t *testing.T) {
	bag := func(doc string) testkit.Files {
		manifest, info := md5Of(doc)+"  data/a.xml\r\n"+another+"  data/gone.xml\r\n", fmt.Sprintf("Payload-Oxum: %d.2\n", 100+len(doc))
		return testkit.Files{"manifest-md5.txt": manifest, "bag-info.txt": info,
			"tagmanifest-md5.txt": md5Of(info) + " bag-info.txt\n" + md5Of(manifest) + " manifest-md5.txt\n"}
	}
	const longer = "<a>05</a>"
	files := bag(content)
	files["bagit.txt"], files["data/a.xml"] = "", content
	top, store, x := files.Write(t), new(local.Store), New(Config{}, Inspect)
	entries, err := x.Entries(t.Context(), Name{filepath.Join(top, "data", "a.xml"), x.Look(t.Context(), store, top, top)})
	testkit.Must(t, err)
	sums := new(checksum.Pair).Want(entries.Algorithms())
	io.WriteString(&sums.Old, content)
	io.WriteString(&sums.New, longer)
	x.Replaced(x.Replacement(entries, sums.Change(true), checksum.Rename{}), storage.Stamp{})
	got := testkit.Files{}
	testkit.Must(t, x.ReviseAll(t.Context(), func(path string, text io.Reader) error {
		data, err := io.ReadAll(text)
		got[paths.Base(path)] = string(data)
		return err
	}))
	testkit.Same(t, "the tag files", fmt.Sprint(got), fmt.Sprint(bag(longer)))
}

func TestPayloadOxum(t *testing.T) {
	top := testkit.Files{"data/a": "123", "data/sub/b": "45", "other": "6"}.Write(t)
	for line, want := range map[string]string{
		"Payload-Oxum: 9.2\r\n": "Payload-Oxum: 5.2\r\n", // the files are measured
		"payload-oxum:9.3":      "payload-oxum:16.3",     // one is missing, so the growth is added
		"Bag-Size: 9.2\n":       "Bag-Size: 9.2\n",
	} {
		got, err := (&Dir{growth: 7}).withOxum(t.Context(), line, new(local.Store), top)
		testkit.Must(t, err)
		testkit.Same(t, line, got, want)
	}
}
