package fixity

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/testkit"
)

func TestRecall(t *testing.T) {
	const recalled, redone = "recalled", "redone"
	list, signature := files{"MD5SUMS": line(before, "a.xml")}, files{"a.xml.asc": ""}
	sidecar := files{"a.xml.md5": line(before, "a.xml"), "MD5SUMS": line(line(before, "a.xml"), "a.xml.md5")}
	for _, c := range []struct {
		name             string
		given, added     files
		removed, memo    string
		force            Force // of the second run
		inPlace, mirrors string
	}{
		{name: "no seal", inPlace: recalled, mirrors: recalled},
		{name: "the same list", given: list, inPlace: recalled, mirrors: recalled},
		{name: "the same listed sidecar", given: sidecar, inPlace: recalled, mirrors: recalled},
		{name: "the same signature", given: signature, inPlace: recalled, mirrors: recalled},
		{name: "a signature has gone", given: signature, removed: "a.xml.asc", inPlace: redone, mirrors: redone},
		{name: "a signature is forced", given: signature, force: Force{Signed: true}, inPlace: redone, mirrors: redone},
		{name: "a signature has come", added: signature, inPlace: recalled, mirrors: redone},
		{name: "a list is signed", given: list, added: files{"MD5SUMS.sig": ""}, inPlace: recalled, mirrors: redone},
		{name: "a list has come", added: list, inPlace: recalled, mirrors: redone},
		{name: "a line has changed", given: list, added: files{"MD5SUMS": line("other", "a.xml")}, inPlace: recalled, mirrors: redone},
		{name: "another file's list has come", added: files{"MD5SUMS": line("", "b.xml")}, inPlace: recalled, mirrors: recalled},
		{name: "a damaged memo", memo: "{", inPlace: redone, mirrors: redone},
	} {
		inBothModes(t, c.name, with(files{"a.xml": before}, c.given), func(t *testing.T, tree, out string, to destination.Config) {
			memo := append(start(t, tree, to, Force{}).rewriteAll()["a.xml"].Memo, c.memo...)
			first := testkit.ReadFiles(out)
			for name, content := range c.added {
				testkit.Must(t, os.WriteFile(filepath.Join(tree, name), []byte(content), 0o666))
			}
			if c.removed != "" {
				testkit.Must(t, os.Remove(filepath.Join(tree, c.removed)))
			}
			r, got, want := start(t, tree, to, c.force), redone, c.mirrors
			if to.InPlace {
				want = c.inPlace
			}
			r.walk(func(p planned) {
				if p.in.Rel == "a.xml" && r.Recall(t.Context(), p.in, p.role, p.output, memo) {
					got = recalled
				}
			})
			testkit.Same(t, "a.xml", got, want)
			if got == recalled {
				with(first, c.added).AreIn(t, out)
			}
		})
	}
}

// The second mirror is empty, so only the memo can give the sums.
func TestRecallGivesAMirrorsListItsNewSums(t *testing.T) {
	tree, out := files{"a.xml": before, "MD5SUMS": line(before, "a.xml")}.Write(t), files{}.Write(t)
	memo := start(t, tree, destination.Config{Output: files{}.Write(t)}, Force{}).rewriteAll()["a.xml"].Memo
	r := start(t, tree, destination.Config{Output: out}, Force{})
	r.walk(func(p planned) { r.Recall(t.Context(), p.in, p.role, p.output, memo) })
	files{"MD5SUMS": line(after, "a.xml")}.AreIn(t, out)
}
