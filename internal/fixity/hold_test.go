package fixity

import (
	"crypto/md5"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

const content = "<a/>"

var (
	digest  = fmt.Sprintf("%x", md5.Sum([]byte(content)))
	another = strings.Repeat("0", len(digest))
)

// sealsOn returns the lists that state a sum for d/a.xml among some files, and the seals that hold it.
func sealsOn(t *testing.T, files testkit.Files) string {
	files["d/a.xml"] = content
	dir, store := files.Write(t), new(local.Store)
	x, name := newIndex(Config{Omits: func(string) bool { return false }}, destination.Traits{}), filepath.Join(dir, "d", "a.xml")
	s, err := x.onDisk(t.Context(), store, link{name, x.look(t.Context(), store, filepath.Dir(name), dir)})
	testkit.Must(t, err)
	holds, err := x.holdsOn(t.Context(), s)
	testkit.Must(t, err)
	var found []string
	for _, e := range s.entries {
		found = append(found, "list "+e.list.base)
	}
	for _, h := range holds {
		found = append(found, map[bool]string{true: "signed ", false: "sealed "}[h.Signed]+baseName(h.Seal))
	}
	return strings.Join(found, ", ")
}

func TestSealsOnAFile(t *testing.T) {
	for _, c := range []struct {
		files testkit.Files
		want  string
	}{
		{testkit.Files{"d/notes.txt": "a.xml"}, ""},
		{testkit.Files{"d/MD5SUMS": digest + "  a.xml\n", "B2SUMS": "MD5 (d/a.xml) = " + digest}, "list MD5SUMS, list B2SUMS"},
		{testkit.Files{"d/MD5SUMS": digest + "  a.xml\n", "d/MD5SUMS.sig": ""}, "list MD5SUMS, signed MD5SUMS.sig"},
		{testkit.Files{"d/MD5SUMS": another + "  a.xml\n", "d/MD5SUMS.sig": ""}, "list MD5SUMS"},
		{testkit.Files{"d/a.xml.asc": "", "d/b.xml.asc": ""}, "signed a.xml.asc"},
		{testkit.Files{"d/a.md5": digest}, "sealed a.md5"},
		{testkit.Files{"inventory.json": `{"` + digest + `": ["d/a.xml"]}`}, "sealed inventory.json"},
		{testkit.Files{"inventory.json": `{"` + another + `": ["d/a.xml"]}`}, ""},
		{testkit.Files{"Checksums/all.txt": digest + "  d/a.xml\n"}, "sealed all.txt"},
		{testkit.Files{"dataset-copy/MD5SUMS": digest + "  a.xml\n", "dataset-copy/a.xml": content}, ""},
	} {
		testkit.Same(t, fmt.Sprint(c.files), sealsOn(t, c.files), c.want)
	}
}
