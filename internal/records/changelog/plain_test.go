package changelog

import (
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

func TestAPlainChangeIsWrittenAsAnyOther(t *testing.T) {
	var quick, usual strings.Builder
	r := &Recorder{input: Input{Path: "a \"\xff.tar"}}
	r.common = r.entryFor("<b>.xml")
	for _, old := range []string{"<a> &", ""} {
		r.changes++
		c := rewrite.Change{Place: tokens.Place{Line: 3, Column: 4}, Element: "month", Rule: rewrite.RuleMonth, Splice: tokens.Splice{Old: []byte(old), New: []byte("05")}}
		testkit.Must(t, r.writePlainChange(&quick, &c))
		e := r.common
		e.Type, e.Line, e.Column, e.Element, e.Rule, e.N = changeEntry, 3, 4, "month", rewrite.RuleMonth, r.changes
		e.Offset, e.Old, e.New = new(int64), &old, new("05")
		testkit.Must(t, e.writeTo(&usual))
	}
	testkit.Same(t, "the lines", quick.String(), usual.String())
}
