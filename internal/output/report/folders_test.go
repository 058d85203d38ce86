package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

func addFindings(r *Run, folder string, n int64) {
	document := Tally{Stats: rewrite.Stats{Findings: map[rewrite.Kind]int64{rewrite.Unknown: n}}}
	document.PlaceFindings(folder)
	r.Merge(&document)
}

func TestFoldersStayBoundedAndMerge(t *testing.T) {
	var summaries []string
	for part := range 2 {
		r := &Run{Command: Check, Shard: fmt.Sprintf("%d/2", part), Started: tonight}
		for i := range 15_000 {
			addFindings(r, fmt.Sprintf("s3://pmc/%s/PMC%d%d/", []string{"a", "a", "b"}[i%3], part, i), 1)
			if i%100 == 0 {
				addFindings(r, "s3://pmc/b/bad/", 5)
			}
			if len(r.folders.counts) > maxRanked {
				t.Fatalf("%d folders are held", len(r.folders.counts))
			}
		}
		summaries = append(summaries, rendered(t, r.JSON))
	}
	r, _ := merged(t, tonight, summaries...)
	testkit.Same(t, "the folders", fmt.Sprint(r.folders.top(3)), "[{s3://pmc/a/ 20000} {s3://pmc/b/ 10000} {s3://pmc/b/bad/ 1500}]")
	wantIn(t, rendered(t, r.HTML), `s3://pmc/b/bad/</bdi></code><td class="n">1,500`, "a row may lack some")
}

// A row counts just the findings in and below its folder that no deeper row has.
func TestFoldedRowsAreExact(t *testing.T) {
	for seed := range 200 {
		random := testkit.Seeded(seed)
		var r Run
		for range 1 + random.IntN(100) {
			folder := []string{"", "/", "./", "s3://"}[random.IntN(4)]
			for range 1 + random.IntN(4) {
				folder += fmt.Sprint(random.IntN(3), "/")
			}
			addFindings(&r, folder, 1+random.Int64N(5))
		}
		most := 1 + random.IntN(20)
		rows, want := r.folders.folded(most), map[string]int64{}
		for folder, n := range r.folders.counts {
			for rows[folder] == 0 && folder != anyFolder {
				folder = parentOf(folder)
			}
			want[folder] += n
		}
		if len(rows) != min(most, len(r.folders.counts)) || fmt.Sprint(rows) != fmt.Sprint(want) {
			t.Fatalf("seed %d: at most %d rows are %v, want %v", seed, most, rows, want)
		}
	}
}

func TestAHugeNameCountsUnderAFolderAboveIt(t *testing.T) {
	var r Run
	addFindings(&r, "a/"+strings.Repeat("x", 5000)+"/", 2)
	addFindings(&r, strings.Repeat("d/", 5000), 1)
	testkit.Same(t, "the folders", fmt.Sprint(r.folders.top(5)), "[{a/ 2} {"+strings.Repeat("d/", maxFolderDepth)+" 1}]")
}
