package sheet

import (
	"fmt"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/text"
)

// readColumns returns the columns old and fix, with each row's line.
func readColumns(text string) string {
	file, err := Read(strings.NewReader(text))
	if err != nil {
		return err.Error()
	}
	table, found := file.Table("old", "fix")
	if !found {
		return "no header"
	}
	var rows []string
	for row, err := range table.Rows() {
		if err != nil {
			return err.Error()
		}
		rows = append(rows, fmt.Sprintf("%d:%s>%s", row.Line, row.Cell(table.Column("old")), row.Cell(table.Column("fix"))))
	}
	return strings.Join(rows, " ")
}

var tables = map[string]string{
	"old,fix\nMär,3\n":                                                   "2:Mär>3",
	"\ufeffFix;note;OLD\r\n3;a, b;Mär":                                   "2:Mär>3",
	"old\tfix\rMär\t3\rb\r":                                              "2:Mär>3 3:b>",
	"old|fix\nMär|3\nM\xe4r|3\n":                                         "line 3: " + text.ErrEncoding.Error(),
	"o\x00l\x00d\x00,\x00f\x00i\x00x\x00\n\x00a\x00":                     "line 1: " + text.ErrEncoding.Error(),
	"sep=;\nThe \"big\" audit, 2020\n;;\n\n;old;fix\n; a ;\u00a01\n;;\n": "6:a>1",
	"old,fix\n\"a\r\nb\",1\nc,2\n":                                       "2:a\nb>1 4:c>2",
	"old,fix\n5\" disk,1\n \"a,b\",\"2\"\n":                              `2:5" disk>1 3:a,b>2`,
	"old,fix\n'=1,'-\n'99,\n":                                            "2:=1>- 3:'99>",
	"old,fix\na,1\nOld,Fix\nb,2\n":                                       "2:a>1 4:b>2",
	"old,fix\na,1\nfix,old\n2,b\n":                                       "line 3: this header has other columns than that in line 1",
	"old,fix\n\"a,1\nb,2\n":                                              "line 2: a quoted cell does not end where it should",
	"old,fix\n\"a,1\n\"b\",2\n":                                          "line 2: a quoted cell does not end where it should",
	"old,fix\na,\u200b1\n":                                               "2:a>1",
	"a,1\n":                                                              "no header",
	"PK\x03\x04":                                                         "it is a workbook (.xlsx, .ods) or another zip file, not text; save it as CSV",
	"\xd0\xcf\x11\xe0\xa1":                                               "it is a workbook (.xls), not text; save it as CSV",
}

func TestTablesAsTheyAreSaved(t *testing.T) {
	for text, want := range tables {
		if got := readColumns(text); got != want {
			t.Errorf("%q:\n got %q\nwant %q", text, got, want)
		}
	}
}

func FuzzACellComesBack(f *testing.F) {
	for text := range tables {
		f.Add(text)
	}
	for text := range guarded {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		readColumns(text) // any file gives rows or an error
		want := "2:" + Trim(Legible(text)) + ">1"
		if got := readColumns(string(AppendCell([]byte("old,fix\n"), text)) + ",1\n"); got != want && !strings.Contains(text, "\r") {
			t.Fatalf("%q came back as %q", text, got)
		}
	})
}

func TestALargeFileIsRefusedByItsSize(t *testing.T) {
	if _, err := Read(testkit.Repeated("a", 1<<40)); err == nil || !strings.Contains(err.Error(), "64 MiB") {
		t.Errorf("got %v", err)
	}
}
