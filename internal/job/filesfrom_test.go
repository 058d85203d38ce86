package job

import (
	"strings"
	"testing"

	"github.com/redate/redate/internal/text"
)

func TestPathListsAsPeopleSaveThem(t *testing.T) {
	wide := func(list string) string { return strings.Join(strings.Split(list, ""), "\x00") + "\x00" }
	refused := "line 1: " + text.ErrEncoding.Error()
	for list, want := range map[string]string{
		"a.xml\n \t\n\nb \xff.xml":                 "a.xml|b \xff.xml",
		"\ufeffa.xml\r\nb.xml\r\n":                 "a.xml|b.xml",
		"a\n.xml\x00 \x00b.xml\x00":                "a\n.xml| |b.xml",
		"\xff\xfe" + wide("a.xml\r\nb.xml\r\n"):    "a.xml|b.xml",
		"\xfe\xff\x00" + wide("a.xml\nb")[:13]:     "a.xml|b",
		wide("a.xml\r\n"):                          refused,
		"\x00" + wide("a.xml")[:9]:                 refused,
		"\xff\xfe\x00\x00" + wide(wide("./a.xml")): refused, // UTF-32
	} {
		var got []string
		for path, err := range pathsIn(strings.NewReader(list)) {
			if err != nil {
				path = err.Error()
			}
			got = append(got, path)
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q gave %q", list, got)
		}
	}
}
