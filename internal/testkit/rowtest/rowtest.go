// Package rowtest checks the rows that a document gives in the two tables of dates.
package rowtest

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

// Dates checks each date's "element start scope/role/medium".
func Dates(t *testing.T, doc string, want ...string) {
	t.Helper()
	Fields(t, doc, func(d rewrite.Date) string {
		return fmt.Sprintf("%s %s %s", d.Element, d.Start, strings.TrimSuffix(fmt.Sprint(d.Scope, "/", d.Role, "/", d.Medium), "/"))
	}, want...)
}

// Fields checks what show makes of each date.
func Fields(t *testing.T, doc string, show func(rewrite.Date) string, want ...string) {
	t.Helper()
	check(t, doc, want, func(add func(string)) rewrite.Options {
		return rewrite.Options{OnDate: func(d rewrite.Date) { add(show(d)) }}
	})
}

// Records checks each record's fields that are set, as in "doi=10.1/a published=2001 nested".
func Records(t *testing.T, doc string, want ...string) {
	t.Helper()
	check(t, doc, want, func(add func(string)) rewrite.Options {
		return rewrite.Options{OnRecord: func(r rewrite.Record) {
			fields := []string{
				"pmid=" + r.PMID, "doi=" + r.DOI, "journal=" + r.Journal, "issn=" + r.ISSN, "type=" + r.Type,
				"received=" + r.Received, "accepted=" + r.Accepted, "electronic=" + r.Electronic, "print=" + r.Print,
				"published=" + r.Published, "issue=" + r.Issue,
			}
			if r.Nested {
				fields = append(fields, "nested")
			}
			add(strings.Join(slices.DeleteFunc(fields, func(field string) bool { return strings.HasSuffix(field, "=") }), " "))
		}}
	})
}

// check reads a document from both sources of tokens. The scanner skips elements, and the decoder does not.
func check(t *testing.T, doc string, want []string, options func(add func(string)) rewrite.Options) {
	t.Helper()
	var scanned, decoded []string
	_, err := rewrite.Copy(nil, strings.NewReader(doc), options(func(row string) { scanned = append(scanned, row) }))
	testkit.Must(t, err)
	reader := rewrite.NewTokenReader(xml.NewDecoder(strings.NewReader(doc)), options(func(row string) { decoded = append(decoded, row) }))
	for err == nil {
		_, err = reader.Token()
	}
	if err != io.EOF {
		t.Fatal(err)
	}
	for source, got := range map[string][]string{"scanner": scanned, "decoder": decoded} {
		if !slices.Equal(got, want) {
			t.Errorf("%s\nthe %s gives\n\t%s\nwant\n\t%s", doc, source, strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
		}
	}
}
