package fixes

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

const header = "path,member,element,old,fix\n"

func mustRead(t testing.TB, text string) *Set {
	t.Helper()
	set, err := read(strings.NewReader(text), ".", rewrite.Options{})
	testkit.Must(t, err)
	return set
}

// fixOf returns "" where no row matches.
func fixOf(set *Set, path, member, element, value string) string {
	fix := set.File(path).Fix(member)
	if fix == nil {
		return ""
	}
	text, _ := fix(element, value)
	return text
}

func TestTheClosestRowDecides(t *testing.T) {
	set := mustRead(t, header+",,month,x,1\n,m.xml,month,x,2\na.zip,,month,x,3\na.zip,./m.xml,month,x,4\nb.xml,,month,x,\n")
	for _, c := range [][3]string{{"b.xml", "", "1"}, {"c.zip", "m.xml", "2"}, {"a.zip", "n.xml", "3"}, {"a.zip", "m.xml", "4"}} {
		if got := fixOf(set, c[0], c[1], "Month", "x"); got != c[2] {
			t.Errorf("%s:%s gets %q, want %s", c[0], c[1], got, c[2])
		}
	}
	if got := fixOf(set, "a.zip", "m.xml", "day", "x") + fixOf(set, "a.zip", "m.xml", "month", "X") + fixOf(nil, "a.zip", "", "month", "x"); got != "" {
		t.Errorf("another element or value gets %q", got)
	}
}

func TestValuesAsASpreadsheetLeavesThem(t *testing.T) {
	set := mustRead(t, header+",,day,0,1\n,,day,000,2\n,,day,,KEEP\n,,day,a b,3.0\n,,day,'=1,4\n,,day,Ã©,5\n,,day,32.0,6\n,,day,\\x1b,7\n,,day,u\u0308,8\n,,date,x,'20/03/2021\n")
	for value, want := range map[string]string{
		"0": "1", "00": "1", "000": "2", "": "keep", " \n": "keep", " a\n b": "3", "=1": "4", "é": "5", "Ã©": "5", "32": "6", "\x1b": "7", "ü": "8", "10": "",
	} {
		if got := fixOf(set, "a.xml", "", "day", value); got != want {
			t.Errorf("%q gets %q, want %q", value, got, want)
		}
	}
	if got := fixOf(set, "a.xml", "", "date", "x"); got != "20/03/2021" {
		t.Errorf("a fix after an apostrophe is %q", got)
	}
}

func TestAnOldValueThatBecameADate(t *testing.T) {
	set := mustRead(t, `path,element,old,message,fix
,date,5/2/2003,"iso-8601-date=""2003-05-02"" contradicts the text",keep
,day,2-Jan,,3
,month,Sep-05,"month ""Augst"" is no known spelling",9
`)
	if fixOf(set, "a.xml", "", "date", "2003-05-02") != "keep" || fixOf(set, "a.xml", "", "month", "Augst") != "" || fixOf(set, "a.xml", "", "month", "Sep-05") != "9" {
		t.Error("the message must restore a date, and nothing that a person has typed")
	}
	if got := set.Warnings(); len(got) != 1 || !strings.HasPrefix(got[0], `line 2: a spreadsheet has turned the old value into the date "5/2/2003"`) {
		t.Errorf("warnings: %q", got)
	}
	if got := set.Unmatched(); len(got) != 1 || !strings.HasPrefix(got[0], "line 3 matches nothing") || !strings.Contains(got[0], "into a date") {
		t.Errorf("unmatched: %q", got)
	}
}

func TestAnOldValueThatBecameAnotherNumber(t *testing.T) {
	for value, cell := range map[string]string{"(5)": "-5", "3.50": "3.5", "1e5": "1.00E+05", "000": "0"} {
		set := mustRead(t, fmt.Sprintf("path,element,old,message,fix\n,day,%s,day %q is wrong,keep\n", cell, value))
		if fixOf(set, "a.xml", "", "day", value) != "keep" {
			t.Errorf("%s does not match %s", cell, value)
		}
	}
}

func TestAFixInWordsForTheAttribute(t *testing.T) {
	for fix, want := range map[string]string{"2 May 2004": "2004-05-02", "2004-05-02T10:00:00Z": "2004-05-02T10:00:00Z", "keep": "keep"} {
		set := mustRead(t, "path,element,old,message,fix\n,date,x,iso-8601-date=x is no date,"+fix)
		if got := fixOf(set, "a.xml", "", "date", "x"); got != want {
			t.Errorf("%s gives %q, want %s", fix, got, want)
		}
	}
}

func TestAFileUnderItsOtherNames(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	testkit.Must(t, os.MkdirAll("dump/sub", 0o777))
	testkit.Must(t, os.WriteFile("dump/a.xml", nil, 0o666))
	if os.Symlink("dump", "link") != nil {
		t.Skip("needs symbolic links")
	}
	names := []string{"dump/a.xml", "./dump//a.xml", "dump/sub/../a.xml", filepath.Join(dir, "dump/a.xml"), "link/a.xml"}
	for _, written := range append(names, `dump\a.xml`) {
		set := mustRead(t, header+written+",,day,x,1\n")
		for _, name := range names {
			if fixOf(set, name, "", "day", "x") != "1" {
				t.Errorf("a row for %s does not match %s", written, name)
			}
		}
		if fixOf(set, "a.xml", "", "day", "x") != "" || fixOf(set, "dump/sub/a.xml", "", "day", "x") != "" {
			t.Errorf("a row for %s matches another file", written)
		}
	}

	testkit.Must(t, os.WriteFile("fixes.csv", []byte(header+"dump/a.xml,,day,x,1\ns3://b/a.xml,,day,x,2\n<stdin>,,day,x,3\n"), 0o666))
	t.Chdir("dump")
	set, err := Load("../fixes.csv", rewrite.Options{})
	testkit.Must(t, err)
	for name, want := range map[string]string{"a.xml": "1", "s3://b/a.xml": "2", "<stdin>": "3"} {
		if got := fixOf(set, name, "", "day", "x"); got != want {
			t.Errorf("from another directory, %s gets %q", name, got)
		}
	}
}

func TestRowsThatCannotBeUsed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                                      "no header with the columns element, old and fix",
		"file,element,old,fix\n":                                `line 1: no column is called path; rename "file"`,
		"path,element,old,fix,fix\n":                            "line 1: two columns are called fix",
		header + ",,month,x,13\n":                               "line 2: the fix for month is not valid",
		header + ",,date,x,<b>2020</b>":                         "line 2: the fix for date is not valid",
		header + ",,month,x,=1+1\n":                             "line 2: the fix for month is not valid",
		header + ",,,x,1\n":                                     "line 2: it has a fix but names no element",
		header + ",,day,1,2,3\n":                                "line 2: it has more cells than the header",
		header + ",,month,x,2-Jan\n":                            `line 2: a spreadsheet seems to have turned the fix into the date "2-Jan"`,
		header + ",,day,x,2026-01-02\n":                         "line 2: a spreadsheet seems",
		header + ",,date,x,5/2/2003\n":                          "line 2: a spreadsheet seems",
		header + ",,date,x,37743\n":                             "line 2: a spreadsheet seems",
		header + ",,day,x,0\n,,day,y,32":                        ". Also, line 3: ",
		header + "a,,day,x,8\n./a,,day,x,08\n\na,,day,x,keep\n": `line 5: its fix "keep" contradicts "8" in line 2`,
	} {
		if _, err := read(strings.NewReader(text), ".", rewrite.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestUnmatchedRows(t *testing.T) {
	set := mustRead(t, header+"gone.xml,,day,x,1\na.xml,,day,x,1\na.xml,,day,y,1\ndone.xml,,day,x,1\n,,day,x,2\n,,day,z,\n")
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { fixOf(set, "a.xml", "", "day", "x") })
	}
	group.Wait()
	set.File("done.xml").Skipped()
	want := []string{`line 4 matches nothing: there is no finding for day "y" in a.xml`, "line 2 matches nothing: this run did not read gone.xml"}
	if got := set.Unmatched(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if got := set.UnmatchedRows(); !slices.Equal(got, []string{`line 2: day "x" in gone.xml`, `line 4: day "y" in a.xml`}) {
		t.Errorf("all of them: %q", got)
	}
	if got := mustRead(t, manyRows(100)).Unmatched(); len(got) != 21 || got[20] != "80 more rows match nothing" {
		t.Errorf("of many rows: %q", got)
	}
}

func TestTheDigestFollowsAFilesOwnRows(t *testing.T) {
	digest := func(rows string) [16]byte { return mustRead(t, header+rows).File("a.xml").Digest() }
	const first, second = "a.xml,,day,x,1\n", "a.xml,,day,y,2\n"
	if digest("b.xml,,day,x,1\n") != [16]byte{} {
		t.Error("a file without rows has a digest")
	}
	if digest(first+second) != digest("b.xml,,day,x,3\n"+second+"./"+first+first) {
		t.Error("the order, a repeat or another file's row changes the digest")
	}
	for _, rows := range []string{first, first + "a.xml,,day,y,3\n", first + second + ",,day,z,1\n"} {
		if digest(rows) == digest(first+second) {
			t.Errorf("%q has the same digest", rows)
		}
	}
}

func manyRows(n int) string {
	var b strings.Builder
	b.WriteString(header)
	for i := range n {
		fmt.Fprintf(&b, "dump/%d/article.xml,,month,Augst,8\n", i)
	}
	return b.String()
}

func BenchmarkReadManyRows(b *testing.B) {
	text := manyRows(100_000)
	for b.Loop() {
		mustRead(b, text)
	}
}

func BenchmarkLookUpInManyRows(b *testing.B) {
	set := mustRead(b, manyRows(100_000))
	for b.Loop() {
		if fixOf(set, "dump/777/article.xml", "", "month", "Augst") != "8" {
			b.Fatal("no match")
		}
	}
}
