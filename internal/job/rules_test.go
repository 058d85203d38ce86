package job

import (
	"reflect"
	"testing"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

func TestTheStateKnowsEveryOption(t *testing.T) {
	keep := func(string, string) (string, bool) { return "", false }
	digestOf := func(o rewrite.Options) storage.Digest { return withRules(o).digests()("a.xml") }
	seen := map[storage.Digest]string{digestOf(rewrite.Options{Fix: keep}): "no option"}
	for field := range reflect.TypeFor[rewrite.Options]().Fields() {
		o := rewrite.Options{Fix: keep}
		switch v := reflect.ValueOf(&o).Elem().FieldByName(field.Name); {
		case v.Kind() == reflect.Func, field.Name == "Excerpts", field.Name == "Spellings": // the map's text stands for the last
			continue
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.Kind() == reflect.String:
			v.SetString("x")
		default:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			v.Index(0).SetString("x")
		}
		if other, found := seen[digestOf(o)]; found {
			t.Errorf("%s has the digest of %s", field.Name, other)
		}
		seen[digestOf(o)] = field.Name
	}
}

// Stored states hold a hash of this text.
func TestFlagsKeepTheirText(t *testing.T) {
	o := rewrite.Options{AddISO: true, Audit: true, KeepIn: []string{"b", "a", "b"}, Lang: "pt", DateOrder: rewrite.DayFirst}
	const want = `--add-iso --date-order=dmy --keep-in=a,b --lang=pt --map="my map.csv"`
	if got := withRules(o).flags("my map.csv", ""); got != want {
		t.Errorf("got %s", got)
	}
}

func withRules(o rewrite.Options) *Rewrite { return &Rewrite{Job: newJob(Config{Rules: o})} }
