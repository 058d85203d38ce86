package rewrite

import (
	"fmt"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// The counts agree with the rows, and a run without rows, which takes the shortcuts, has the same counts.
func TestCountsAgreeWithRows(t *testing.T) {
	for seed := range 600 {
		doc := testkit.Document(testkit.Seeded(seed))
		var rows, unreadable [2]int64 // own and cited
		listed, err := Copy(nil, strings.NewReader(doc), Options{OnDate: func(d Date) {
			group := map[bool]int{true: 1}[d.InCitation]
			if rows[group]++; d.Problem != "" && d.Problem != Order {
				unreadable[group]++
			}
		}})
		if err != nil {
			continue
		}
		plain, err := Copy(nil, strings.NewReader(doc), Options{})
		testkit.Must(t, err)
		own, cited := plain.OwnDates(), plain.Cited
		counted := [2]int64{own.Dates + listed.OwnDates().ReadOnly, cited.Dates + listed.Cited.ReadOnly}
		testkit.Same(t, doc, fmt.Sprint(counted, [2]int64{own.Unreadable, cited.Unreadable}), fmt.Sprint(rows, unreadable))
	}
}

func TestASeasonThatBecomesAMonthWasReadable(t *testing.T) {
	got, err := Copy(nil, strings.NewReader("<date><season>May</season><year>2003</year></date>"), Options{TidySeasons: true})
	if err != nil || got.Changes[RuleTidySeason] != 1 || got.ReadableBefore != 1 {
		t.Errorf("got %+v, %v; want one change to a date that was readable", got, err)
	}
}
