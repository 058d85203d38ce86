package fixity

import (
	"crypto/md5"
	"crypto/sha1"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/testkit"
)

func TestSealsThatAreUpdated(t *testing.T) {
	for name, seals := range map[string]func(content string) files{
		"unrelated files": func(string) files {
			return files{"d/notes.txt": line(before, "a.xml"), "d/b.xml.asc": "", "a.xml.asc": "", "files.csv": table("other", "d/a.xml")}
		},
		"a sidecar": func(c string) files { return files{"d/a.xml.md5": line(c, "a.xml")} },
		"a list above": func(c string) files {
			return files{"MD5SUMS": line(c, "d/a.xml") + line("text", "b.txt") + line("gone", "c.xml"), "b.txt": "text"}
		},
		"a list of a sidecar": func(c string) files {
			return files{"d/a.xml.md5": line(c, "a.xml"), "MD5SUMS": line(line(c, "a.xml"), "d/a.xml.md5")}
		},
		"a false list beside a true one": func(c string) files {
			return files{"MD5SUMS": line(c, "d/a.xml"), "d/MD5SUMS": line("other", "a.xml")}
		},
	} {
		inBothModes(t, name, with(seals(before), files{"d/a.xml": before}), func(t *testing.T, tree, out string, to destination.Config) {
			r := start(t, tree, to, Force{})
			testkit.Must(t, r.rewriteAll()["d/a.xml"].err)
			with(seals(after), files{"d/a.xml": after}).AreIn(t, out)
			testkit.Same(t, "the stale seals", strings.Join(r.stale, " "), "")
		})
	}
}

func TestSealsThatHoldAFileUnlessTheyAreForced(t *testing.T) {
	sealed, signed := Force{Sealed: true}, Force{Signed: true}
	for _, c := range []struct {
		seal          string
		needs         Force
		given, forced files // the latter is what changes besides a.xml
	}{
		{"a.xml.asc", signed, files{"a.xml.asc": ""}, nil},
		{"MD5SUMS.sig", signed, files{"MD5SUMS": line(before, "a.xml"), "MD5SUMS.sig": ""}, files{"MD5SUMS": line(after, "a.xml")}},
		{"a.xml.md5.asc", signed, files{"a.xml.md5": line(before, "a.xml"), "a.xml.md5.asc": ""}, files{"a.xml.md5": line(after, "a.xml")}},
		{"a.xml.gzi", sealed, files{"a.xml.gzi": ""}, nil},
		{"a.xml.md5", sealed, files{"a.xml.md5": fmt.Sprintf("a.xml: % X\n", md5.Sum([]byte(before)))}, nil},
		{"a.xml.md5", sealed, files{"a.xml.md5": fmt.Sprintf("%s", md5.Sum([]byte(before)))}, nil},
		{"files.csv", sealed, files{"files.csv": table(before, "a.xml")}, nil},
	} {
		given := with(c.given, files{"a.xml": before, "free.xml": before})
		for _, force := range []Force{{}, sealed, signed} {
			inBothModes(t, fmt.Sprintf("%s %+v", c.seal, force), given, func(t *testing.T, tree, out string, to destination.Config) {
				want, holds, stale := with(given, files{"free.xml": after}), c.seal, ""
				if force == c.needs {
					want, holds, stale = with(with(want, c.forced), files{"a.xml": after}), "", c.seal
				}
				r := start(t, tree, to, force)
				testkit.Same(t, "the holds", bases(r.rewriteAll()["a.xml"].holds), holds)
				testkit.Same(t, "the stale seals", strings.Join(r.stale, " "), stale)
				want.AreIn(t, out)
			})
		}
	}
}

func TestForceBreaksNoSealOfAFileThatStays(t *testing.T) {
	for name, given := range map[string]files{
		"nothing to change": {"a.xml": after, "a.xml.asc": ""},
		"a seal not forced": {"a.xml": before, "a.xml.asc": "", "a.xml.gzi": ""},
	} {
		inBothModes(t, name, given, func(t *testing.T, tree, out string, to destination.Config) {
			r := start(t, tree, to, Force{Signed: true})
			r.rewriteAll()
			testkit.Same(t, "the stale seals", strings.Join(r.stale, " "), "")
			given.AreIn(t, out)
		})
	}
}

func TestACheckFindsTheHoldsAndWritesNothing(t *testing.T) {
	given := files{"a.xml": before, "a.xml.asc": "", "b.xml": before, "b.xml.md5": line(before, "b.xml"), "MD5SUMS": line(before, "b.xml")}
	tree := given.Write(t)
	results := start(t, tree, destination.Config{}, Force{}).rewriteAll()
	testkit.Same(t, "the holds on a.xml", bases(results["a.xml"].holds), "a.xml.asc")
	testkit.Same(t, "the holds on b.xml", bases(results["b.xml"].holds), "")
	given.AreIn(t, tree)
}

func TestAMismatch(t *testing.T) {
	falseSHA1 := fmt.Sprintf("%x  a.xml\n", sha1.Sum(nil))
	for _, c := range []struct {
		content, seal, text string
		fails               bool
	}{
		{before, "a.xml.md5", line("other", "a.xml"), true},
		{after, "a.xml.md5", line("other", "a.xml"), true},
		{after, "a.xml.md5", line(after, "a.xml"), false},
		{before, "a.xml.md5", fmt.Sprintf("a.xml: % X\n", md5.Sum(nil)), true},
		{after, "a.xml.md5", "404 Not Found.\r\n", true}, // as long as an MD5 in binary
		{before, "a.xml.sha1", falseSHA1, true},
		{after, "a.xml.sha1", falseSHA1, false},
		{before, "MD5SUMS", line("other", "a.xml"), true},
		{after, "MD5SUMS", line("other", "a.xml"), false},
	} {
		given := files{"a.xml": c.content, c.seal: c.text}
		inBothModes(t, c.seal, given, func(t *testing.T, tree, out string, to destination.Config) {
			err := start(t, tree, to, Force{Sealed: true, Signed: true}).rewriteAll()["a.xml"].err
			if !c.fails {
				testkit.Must(t, err)
				given.AreIn(t, out)
			} else if !strings.Contains(fmt.Sprint(err), c.seal) {
				t.Errorf("%s: got the error %v, want one that names %s", c.content, err, c.seal)
			}
			given.AreIn(t, tree)
		})
	}
}

func TestOnlySumsThatChangeAreReportedAsReplaced(t *testing.T) {
	tree := files{
		"a.xml": before, "a.xml.md5": line(before, "a.xml"), "b.xml": after, "b.xml.md5": line(after, "b.xml"),
		"MD5SUMS": line(before, "a.xml") + line(after, "b.xml"),
	}.Write(t)
	results := start(t, tree, destination.Config{InPlace: true}, Force{}).rewriteAll()
	var got string
	for _, s := range append(results["a.xml"].Replaced, results["b.xml"].Replaced...) {
		got += fmt.Sprintf("%x  %s\n%x  %[2]s\n", s.Old, filepath.Base(s.File), s.New)
	}
	testkit.Same(t, "the sums", got, line(before, "MD5SUMS")+line(after, "MD5SUMS")+line(before, "a.xml.md5")+line(after, "a.xml.md5"))
}

func TestOnlyASignatureOlderThanItsFileAllowsARestore(t *testing.T) {
	for age, want := range map[time.Duration]string{time.Hour: "a.xml.gzi", -time.Hour: "a.xml.asc a.xml.gzi"} {
		tree := files{"a.xml": after, "a.xml.asc": "", "a.xml.gzi": ""}.Write(t)
		for _, seal := range []string{"a.xml.asc", "a.xml.gzi"} {
			testkit.Must(t, os.Chtimes(filepath.Join(tree, seal), time.Time{}, time.Now().Add(-age)))
		}
		r, got := start(t, tree, destination.Config{InPlace: true}, Force{}), ""
		r.walk(func(p planned) {
			object, err := r.store.Open(t.Context(), p.in.Path)
			testkit.Must(t, err)
			defer object.Close()
			f, err := r.Open(t.Context(), p.in, p.role, p.output)
			testkit.Must(t, err)
			holds, err := f.Holds(t.Context(), object, true)
			testkit.Must(t, err)
			got = bases(holds)
		})
		testkit.Same(t, fmt.Sprint("the holds of seals that are older by ", age), got, want)
	}
}

func TestASeekTableHoldsAZstdFile(t *testing.T) {
	const mark = "\xb1\xea\x92\x8f"
	tree := files{"a.xml.zst": "frames" + mark, "b.xml.zst": mark + "frames", "c.xml.gz": "frames" + mark, "d.xml.zst": ""}.Write(t)
	results := start(t, tree, destination.Config{InPlace: true}, Force{}).rewriteAll()
	for name, want := range map[string]string{"a.xml.zst": "a.xml.zst", "b.xml.zst": "", "c.xml.gz": "", "d.xml.zst": ""} {
		testkit.Same(t, "the holds on "+name, bases(results[name].holds), want)
	}
}

func TestANamedFileHasItsSidecars(t *testing.T) {
	tree := files{"a.xml": before, "a.xml.md5": line(before, "a.xml"), "a.xml.sha1": "", "a.xml.txt": "", "b.xml.md5": ""}.Write(t)
	r, name := start(t, tree, destination.Config{InPlace: true}, Force{}), filepath.Join(tree, "a.xml")
	r.config.OmitsNamed = func(name string, _ bool) bool { return strings.HasSuffix(name, ".sha1") }
	in := destination.Input{Entry: storage.Entry{Name: name, Rel: "a.xml"}, Store: r.store, Path: name, Opens: true}
	testkit.Must(t, r.Enter(t.Context(), in))
	role, err := r.Find(t.Context(), in)
	testkit.Must(t, err)
	testkit.Same(t, "the sidecars", fmt.Sprint(role.Sidecars), fmt.Sprint([]Sidecar{{Name: name + ".md5", Place: name + ".md5", Path: name + ".md5", Suffix: ".md5"}}))
}

func TestAnAbsolutePathInAMirrorStillLeadsToTheInput(t *testing.T) {
	seals := func(tree, content string) files {
		return files{
			"a.xml.md5": line(content, filepath.Join(tree, "a.xml")),
			"MD5SUMS":   line(before, filepath.Join(tree, "a.xml")) + line(content, "a.xml") + line(content, "/gone/a.xml"),
		}
	}
	tree, out := files{"a.xml": before}.Write(t), files{}.Write(t)
	for name, text := range seals(tree, before) {
		testkit.Must(t, os.WriteFile(filepath.Join(tree, name), []byte(text), 0o644))
	}
	testkit.Must(t, start(t, tree, destination.Config{Output: out}, Force{}).rewriteAll()["a.xml"].err)
	with(seals(tree, after), files{"a.xml": after}).AreIn(t, out)
}
