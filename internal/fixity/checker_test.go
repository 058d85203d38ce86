package fixity

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

func TestBrokenSeals(t *testing.T) {
	for _, c := range []struct {
		name          string
		both, changed files  // in both trees, and in the second alone
		file          string // that is asked about, if not d/a.xml
		want          string
	}{
		{name: "no seal", both: files{"d/notes.txt": line(before, "a.xml"), "d/b.xml.asc": ""}},
		{name: "an updated list", both: files{"MD5SUMS": line(before, "d/a.xml")}, changed: files{"MD5SUMS": line(after, "d/a.xml")}},
		{name: "a signed list", file: "MD5SUMS", both: files{"MD5SUMS": line(before, "d/a.xml"), "MD5SUMS.sig": ""},
			changed: files{"MD5SUMS": line(after, "d/a.xml")}, want: "MD5SUMS.sig"},
		{name: "an old table", both: files{"files.csv": table(before, "d/a.xml")}, want: "files.csv"},
		{name: "a new table of the old bytes", changed: files{"files.csv": table(before, "d/a.xml")}, want: "files.csv"},
		{name: "a new table", changed: files{"files.csv": table(after, "d/a.xml")}},
		{name: "an old sidecar in groups", both: files{"d/a.xml.md5": fmt.Sprintf("% X", md5.Sum([]byte(before)))}, want: "a.xml.md5"},
		{name: "an updated sidecar", both: files{"d/a.xml.md5": line(before, "a.xml")}, changed: files{"d/a.xml.md5": line(after, "a.xml")}},
		{name: "old marks", both: files{"d/a.xml.asc": "", "d/a.xml.gzi": ""}, want: "a.xml.asc a.xml.gzi"},
		{name: "new marks", changed: files{"d/a.xml.asc": "", "d/a.xml.gzi": ""}},
	} {
		t.Run(c.name, func(t *testing.T) {
			old, store := with(files{"d/a.xml": before}, c.both).Write(t), new(local.Store)
			changed := with(with(files{"d/a.xml": after}, c.both), c.changed).Write(t)
			file := cmp.Or(c.file, "d/a.xml")
			holds, err := NewSealChecker(store, store, changed).Broken(t.Context(), filepath.Join(old, file), filepath.Join(changed, file))
			testkit.Must(t, err)
			testkit.Same(t, "the broken seals", bases(holds), c.want)
		})
	}
}
