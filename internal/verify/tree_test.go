package verify

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/md5"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

type files = testkit.Files

const (
	old, regular, wrong = "<a><month>May</month></a>", "<a><month>05</month></a>", "<a><month>06</month></a>"
	mark                = storage.BackupMark
)

// verdicts compares the directories before and after, and gives each file's verdict with its first difference.
func verdicts(t *testing.T, dir string) string {
	store := new(local.Store)
	r, err := Open(t.Context(), Config{
		Before: Tree{store, filepath.Join(dir, "before")}, After: Tree{store, filepath.Join(dir, "after")}, Jobs: 1, Hashes: true,
		IsDocument: func(rel string) bool { return path.Ext(rel) != ".bin" },
		IsSeal: func(rel string) bool {
			return strings.HasSuffix(rel, ".md5") || strings.HasSuffix(rel, ".txt")
		},
		IsOmitted: func(rel string) bool { return path.Base(rel) == "omitted" },
		OmitsAll:  func(string) bool { return false },
		IsRecord:  func(name string) bool { return filepath.Base(name) == "log" },
		Namesakes: func(rel string) []string { return []string{rel + ".gz", strings.TrimSuffix(rel, ".gz")} },
	})
	testkit.Must(t, err)
	defer r.Close()
	var said []string
	for task := range r.Tasks {
		if result := task(); result != nil {
			if said = append(said, result.Path+" "+string(result.Verdict)); result.Verdict == Different {
				d := result.Differences[0]
				said[len(said)-1] += fmt.Sprintf(" %s:%d:%s", d.Member, d.Line, d.Kind)
			}
		}
	}
	return strings.Join(said, ", ")
}

func compared(t *testing.T, before, after files) string {
	all := files{"before/omitted": "", "after/omitted": "x"}
	for name, text := range before {
		all[path.Join("before", name)] = text
	}
	for name, text := range after {
		all[path.Join("after", name)] = text
	}
	return verdicts(t, all.Write(t))
}

func md5Line(name, text string) string { return fmt.Sprintf("%x  %s\n", md5.Sum([]byte(text)), name) }

func gz(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text) // a buffer takes all
	_ = w.Close()
	return packed.String()
}

func tarOf(members files) string {
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		_ = w.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(members[name]))})
		_, _ = io.WriteString(w, members[name])
	}
	_ = w.Close()
	return packed.String()
}

func zipOf(members files) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		member, _ := w.Create(name)
		_, _ = io.WriteString(member, members[name])
	}
	_ = w.Close()
	return packed.String()
}

func TestFilesArePaired(t *testing.T) {
	long := strings.Repeat(testkit.Document(testkit.Seeded(1)), 2000)
	for _, c := range []struct {
		before, after files
		want          string
	}{
		{files{"a": old, "b": old, "c": old}, files{"a": regular, "b": old, "d": old}, "a proved, b same, c missing, d extra"},
		{files{"a": old, "b.gz": gz(old)}, files{"a.gz": gz(regular), "b": wrong}, "a proved, b.gz different :1:date"},
		{files{"a": old, "a.gz": gz(old)}, files{"a.gz": gz(regular)}, "a missing, a.gz proved"},
		{files{"a.gz": gz(long + old)}, files{"a.gz": gz(long + regular)}, "a.gz proved"},
		{files{"a": long + regular}, files{"a": long + wrong}, fmt.Sprintf("a different :%d:date", 1+strings.Count(long, "\n"))},
		{files{"a.gz": gz(old)[:20], "b.gz": gz(old)}, files{"a.gz": gz(old)[:20], "b.gz": gz(regular)[:30]}, "a.gz same, b.gz unreadable"},
		{files{"a": old, "l.md5": md5Line("a", old)}, files{"a.gz": gz(regular), "l.md5": md5Line("a", old)}, "a proved, l.md5 different :1:seal"},
		{files{"data/omitted": old, "bag-info.txt": "Payload-Oxum: 25.1\n"}, files{"bag-info.txt": "Payload-Oxum: 25.1\n"}, "bag-info.txt same"},
		{files{"a.bin": old}, files{"a.bin": regular}, "a.bin different :0:changed"},
		{files{"a": old, "log": "x"}, files{"a": regular, "d/log": "x"}, "a proved"},
		{files{"a": old, "a.~1~": regular}, files{"a": regular}, "a proved, a.~1~ missing"},
		{files{mark: "", "a": old, "a.~1~": regular, "a.~2~": wrong}, files{"a": regular}, "a proved, a.~1~ same, a.~2~ different :1:date"},
		{files{mark: "", "a": old, "all.md5": md5Line("after/a", old)}, files{"a": regular, "../all.md5": md5Line("after/a", regular)}, "a proved, all.md5 proved"},
		{files{mark: "", "a": old, "all.md5": md5Line("after/a", old)}, files{"a": regular, "../all.md5": md5Line("after/a", wrong)}, "a proved, all.md5 different :1:seal"},
	} {
		testkit.Same(t, c.want, compared(t, c.before, c.after), c.want)
	}
}

func TestLinksMustLeadToTheSame(t *testing.T) {
	dir := files{"before/a": old, "after/a": regular}.Write(t)
	for link, target := range map[string]string{"before/l": "a", "after/l": "a", "before/m": "a", "after/m": "l"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip("this user cannot make links:", err)
		}
	}
	testkit.Same(t, "verdicts", verdicts(t, dir), "a proved, l same, m different :0:changed")
}

func TestArchivesAndSeals(t *testing.T) {
	list := func(text string) string {
		return md5Line("gone", "") + md5Line("b", "false all along") + md5Line("a", text)
	}
	with := func(a, sums string) files { return files{"a": a, "b": old, "c.md5": sums} }
	bag := func(a string, size int) files {
		return files{"bagit.txt": "Tag-File-Character-Encoding: KOI8-R\n", "data/я": a, "manifest-md5.txt": md5Line("data/\xd1", a), "bag-info.txt": fmt.Sprintf("Payload-Oxum: %d.1\n", size)}
	}
	falseBag := bag(regular, len(regular))
	falseBag["manifest-md5.txt"] = bag(old, 0)["manifest-md5.txt"]
	for _, c := range []struct {
		before, after files
		fault         string // the member, its line and the kind
	}{
		{with(old, list(old)), with(regular, list(regular)), ""},
		{with(old, list(old)), with(regular, list(old)), "c.md5:3:seal"},
		{with(old, list(old)), with(regular, list(wrong)), "c.md5:3:seal"},
		{with(old, list(old)), with(regular, strings.Replace(list(regular), "gone", "went", 1)), "c.md5:1:changed"},
		{with(old, list(old)+"#\n"), with(regular, list(regular)), "c.md5:4:changed"},
		{with(regular, "\xff\xfea\x00"), with(regular, "\xfe\xff\x00a"), "c.md5:0:changed"},
		{with(regular, ""), with(wrong, ""), "a:1:date"},
		{files{"a.bin": "x"}, files{"a.bin": "y"}, "a.bin:0:changed"},
		{bag(old, len(old)), bag(regular, len(regular)), ""},
		{bag(old, len(old)), bag(regular, len(old)), "bag-info.txt:1:seal"},
		{bag(old, len(old)), falseBag, "manifest-md5.txt:1:seal"},
	} {
		member, place, _ := strings.Cut(c.fault, ":")
		if got := compared(t, c.before, c.after); strings.Contains(got, "different") != (c.fault != "") || c.fault != "" && !strings.Contains(got, member+" different :"+place) {
			t.Errorf("a tree with the fault %q: %s", c.fault, got)
		}
		for name, pack := range map[string]func(files) string{
			"x.tar": tarOf, "x.zip": zipOf, "x.tar.gz": func(f files) string { return gz(tarOf(f)) },
			"program.zip": func(f files) string { return "#!/bin/sh\nexit\n" + zipOf(f) },
			"nested.tar":  func(f files) string { return tarOf(files{"y": zipOf(f)}) },
		} {
			want := name + " proved"
			if c.fault != "" {
				want = name + " different " + map[string]string{"nested.tar": "y:"}[name] + c.fault
			}
			testkit.Same(t, name, compared(t, files{name: pack(c.before)}, files{name: pack(c.after)}), want)
		}
	}
}

func TestNoOtherByteOfAnArchiveMayDiffer(t *testing.T) {
	before, after := files{"a": old, "b": old}, files{"a": regular, "b": old}
	badCRC := []byte(zipOf(after))
	badCRC[bytes.Index(badCRC, []byte("PK\x01\x02"))+16]++
	for want, pair := range map[string][2]string{
		"x.zip different b:0:missing": {zipOf(before), zipOf(files{"a": regular})},
		"x.zip different c:0:extra":   {tarOf(before), tarOf(files{"a": regular, "b": old, "c": ""})},
		"x.zip different :0:changed":  {"#!/bin/sh\n" + zipOf(before), "#!/bin/ls\n" + zipOf(after)},
		"x.zip different a:0:changed": {zipOf(before), zipOf(after)[:30] + "b" + zipOf(after)[31:]}, // the name in its local header
		"x.zip unreadable":            {zipOf(before), string(badCRC)},
	} {
		testkit.Same(t, want, compared(t, files{"x.zip": pair[0]}, files{"x.zip": pair[1]}), want)
	}
}

func TestAZipMustAgreeWithItsDirectory(t *testing.T) {
	before, after := zipOf(files{"a": old}), zipOf(files{"a": regular})
	descriptor, directory, end := strings.Index(after, "PK\x07\x08"), strings.Index(after, "PK\x01\x02"), strings.Index(after, "PK\x05\x06")
	raised := func(text string, at int) string { return text[:at] + string([]byte{text[at] + 1}) + text[at+1:] }
	for _, c := range [][3]string{
		{"the descriptor's CRC", raised(after, descriptor+4), "a"},
		{"the descriptor's size", raised(after, descriptor+12), "a"},
		{"the count", raised(after, end+10), ""},
		{"a stray byte", raised(after[:directory]+"x"+after[directory:], end+1+16), ""},
		{"a member without a name", zipOf(files{"": "", "a": regular}), "a"},
	} {
		got := compared(t, files{"x.zip": before}, files{"x.zip": c[1]})
		if want := "x.zip different " + c[2] + ":0:"; !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q and a kind", c[0], got, want)
		}
	}
	testkit.Same(t, "a nameless member is gone", compared(t, files{"x.zip": zipOf(files{"": "x"})}, files{"x.zip": zipOf(nil)}), "x.zip different :0:changed")
}

func FuzzAZipIsReadOrRefused(f *testing.F) {
	f.Add([]byte(zipOf(files{"a": old, "d/b": regular})))
	f.Fuzz(func(t *testing.T, data []byte) {
		for m, err := range zipMembers(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))) {
			if err != nil {
				return
			}
			if n, err := io.Copy(io.Discard, m.src); err == nil && m.isInflated && n != m.size {
				t.Errorf("%s has %d bytes, and its header says %d", m.name, n, m.size)
			}
		}
	})
}

func TestAnAbsolutePathIsAboutTheFileThatItLeadsTo(t *testing.T) {
	for _, c := range [][3]string{
		{"before", old, "same"}, {"before", regular, "different :1:seal"},
		{"after", regular, "proved"}, {"after", old, "different :1:seal"},
	} {
		dir := files{"before/a": old, "after/a": regular}.Write(t)
		for list, text := range map[string]string{"before/l.md5": old, "after/l.md5": c[1]} {
			testkit.Must(t, os.WriteFile(filepath.Join(dir, list), []byte(md5Line(filepath.Join(dir, c[0], "a"), text)), 0o644))
		}
		testkit.Same(t, "a path into "+c[0], verdicts(t, dir), "a proved, l.md5 "+c[2])
	}
}

func TestAListMayHaveGrownSinceAnEarlierBackup(t *testing.T) {
	first, grown := md5Line("b", old), md5Line("a", old)+md5Line("b", regular)
	last := md5Line("a", regular) + md5Line("b", regular)
	for _, c := range []struct {
		backups    files
		list, want string
	}{
		{files{"l.md5": first, "l.md5.~1~": grown}, last, "l.md5 proved, l.md5.~1~ proved"},
		{files{"l.md5": first}, last, "l.md5 different :1:changed"},
		{files{"l.md5": first + md5Line("lost", ""), "l.md5.~1~": grown}, last, "l.md5 different :3:changed, l.md5.~1~ proved"},
		{files{"l.md5": first, "l.md5.~1~": grown}, grown, "l.md5 proved, l.md5.~1~ different :1:seal"},
		{files{"l.md5": first, "l.md5.~1~": grown}, last + "#\n", "l.md5 proved, l.md5.~1~ different :3:changed"},
	} {
		maps.Copy(c.backups, files{mark: "", "a": old, "b": old})
		testkit.Same(t, c.want, compared(t, c.backups, files{"a": regular, "b": regular, "l.md5": c.list}), "a proved, b proved, "+c.want)
	}
}

func TestTheTargetOfALinkWithAListsNameIsAList(t *testing.T) {
	for text, want := range map[string]string{
		md5Line("a", regular):       "a proved, l.bin proved, l.md5 proved",
		md5Line("a", regular) + "#": "a proved, l.bin different :2:changed, l.md5 different :2:changed",
		md5Line("a", old):           "a proved, l.bin same, l.md5 different :1:seal",
	} {
		dir := files{"before/a": old, "before/l.bin": md5Line("a", old), "after/a": regular, "after/l.bin": text}.Write(t)
		for _, link := range []string{"before/l.md5", "after/l.md5"} {
			if err := os.Symlink("l.bin", filepath.Join(dir, link)); err != nil {
				t.Skip("this user cannot make links:", err)
			}
		}
		testkit.Same(t, "verdicts", verdicts(t, dir), want)
	}
}
