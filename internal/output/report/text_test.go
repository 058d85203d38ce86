package report

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/text/columns"
	"github.com/redate/redate/rewrite"
)

func TestText(t *testing.T) {
	r := busyRun("", "a")
	r.ExitCode = 2
	testkit.Same(t, "a run with too much to say", r.Text(), `15 files (5 skipped, 4 copied, 3 unchanged, 2 changed, 1 failed), 1 B in 2.0 s
10 changes (10 month) in 8 of 10 documents
2 findings (2 unknown)
1 stale checksum file: MD5SUMS
6 outputs deleted whose input is gone
7 outputs whose input is gone, which --delete removes
1 file failed; 1 document refused
The run failed with 1 error, shown above
--report FILE also shows: unused fixes, settings, own dates, cited dates
Next: fix what the errors name, and run again
`)
	usual := Run{Command: Rewrite, Tally: r.Tally, Files: Files{Changed: 1}}
	usual.Refused = 0
	testkit.Same(t, "a usual run", usual.Text(), `1 file (1 changed), 0 B in 0.0 s
10 changes (10 month) in 8 of 10 documents
  1 to printed text, which --keep-printed would leave
2 findings (2 unknown)
  conflict: 2003 is not a
    first at a:1:2
7 own dates: 1 -> 3 readable, 4 as text
3 cited dates: 1 readable, 1 as text, 1 unreadable
Next: --split-medline makes 3 more dates readable
`)
}

// worstRun has every count that has allows, at about n, and name wherever users' text can be.
func worstRun(n int64, name string, has func() bool) *Run {
	some := func(n int64) int64 {
		if has() {
			return n
		}
		return 0
	}
	each := n / 20 // so that no sum overflows
	r := &Run{
		Duration: math.MaxInt64, Bytes: n, Deleted: some(n), Orphans: some(n), Checksums: some(n), Links: some(n),
		Files: Files{some(n / 5), some(n / 5), some(n / 5), some(n / 5), some(n / 5)},
	}
	r.Documents, r.Changed, r.Refused, r.Records, r.Printed = n, some(n/2), some(n/2), some(n), some(n)
	r.Cited = rewrite.DateCounts{Dates: n / 4, Readable: n / 8, ReadableBefore: some(n / 9), Unreadable: some(n / 9), ReadOnly: some(n / 4)}
	r.Dates, r.Readable, r.ReadableBefore, r.Unreadable, r.ReadOnly = n/2, n/4, 2*r.Cited.ReadableBefore, 2*r.Cited.Unreadable, 2*r.Cited.ReadOnly
	for _, rule := range rewrite.Rules() {
		addCount(&r.Changes, rule, some(each))
	}
	for _, remedy := range rewrite.Remedies() {
		addCount(&r.Mendable, remedy, some(each))
	}
	for _, kind := range rewrite.Kinds() {
		addCount(&r.Findings, kind, some(each))
		addCount(&r.problems, kind, some(each))
	}
	for _, s := range []*sample[string]{&r.errors, &r.staleChecksums, &r.unusedFixes, &r.innerArchives} {
		if has() {
			*s = sample[string]{n, []string{name}}
		}
	}
	r.unread.add(Unread{Path: name, Member: name, Cause: name})
	r.leftAlone.add(value{Element: name, Text: name, Kind: rewrite.OutOfRange}, n, place{Where: name, Line: n, Column: n})
	if r.leftAlone.lossy = has(); has() {
		r.Settings = name
	}
	if has() {
		r.parts = &Parts{Count: int(min(n, math.MaxInt)), Done: int(min(n, math.MaxInt) - 1), Rerun: "0", withoutDetails: int(min(n, math.MaxInt))}
	}
	return r
}

func TestTheWorstSummaryFitsAndKeepsWhatMatters(t *testing.T) {
	names := []string{"a", strings.Repeat("long/", 200), strings.Repeat("日本", 100), strings.Repeat("\x1b\xff\n", 100)}
	for seed := range 2000 {
		random := testkit.Seeded(seed)
		n, name := int64(math.MaxInt64), names[seed%len(names)]
		share := 1.0 // of the counts that are not zero
		if seed >= 200 {
			n, share = max(n>>random.IntN(60), 20), random.Float64()
		}
		r := worstRun(n, name, func() bool { return random.Float64() < share })
		r.Command, r.DryRun = []Command{Rewrite, Check, Diff, Dates}[random.IntN(4)], random.IntN(2) == 0
		r.ExitCode, r.hasOlderDates = []int{0, 1, 2, 130}[random.IntN(4)], random.IntN(5) == 0
		text := r.Text()
		lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
		if len(lines) > 10 {
			t.Fatalf("seed %d: %d lines in\n%s", seed, len(lines), text)
		}
		for _, l := range lines {
			if isCut := name == "a" && !strings.HasPrefix(l, "  ") && strings.Contains(l, "..."); columns.Of(l) > 80 || isCut {
				t.Fatalf("seed %d: this line has %d columns, or is cut: %s", seed, columns.Of(l), l)
			}
		}
		isHeld := func(kind rewrite.Kind) bool { return r.Findings[kind] > 0 && r.Command != Dates }
		for phrase, applies := range map[string]bool{
			Counted(r.Files.Failed, "file"):  r.Files.Failed > 0,
			Counted(r.Refused, "document"):   r.Refused > 0,
			"--force sealed":                 isHeld(rewrite.Sealed),
			"--force signed":                 isHeld(rewrite.Signed),
			"Interrupted":                    r.ExitCode == 130,
			Counted(r.errors.Count, "error"): r.errors.Count > 0 && r.ExitCode != 130,
			"\nNext: ":                       r.ExitCode > 1,
		} {
			if applies && !strings.Contains(text, phrase) {
				t.Fatalf("seed %d: %q is not in\n%s", seed, phrase, text)
			}
		}
	}
}

func TestTheNextStep(t *testing.T) {
	dated := func(s rewrite.Stats) Tally {
		s.Dates = 9
		return Tally{Stats: s, Documents: 1}
	}
	changed := dated(rewrite.Stats{Changes: map[rewrite.Rule]int64{rewrite.RuleDate: 1}})
	mendable := func(m map[rewrite.Remedy]int64) Tally { return dated(rewrite.Stats{Mendable: m}) }
	found := dated(rewrite.Stats{})
	found.AddFinding("a", rewrite.Finding{Kind: rewrite.Unknown})
	readOnly := Tally{Documents: 1, Stats: rewrite.Stats{ReadOnly: 1}}
	const naming = "name your dates with --month-in, --day-in, --year-in or --date-in"
	for _, c := range []struct {
		what string
		run  Run
		want string
	}{
		{"no date", Run{Command: Check, Tally: Tally{Documents: 1}}, naming},
		{"no date for the table", Run{Command: Dates, Tally: Tally{Documents: 1}}, naming},
		{"no date for the rules", Run{Command: Check, Tally: readOnly}, naming},
		{"only read-only rows", Run{Command: Dates, Tally: readOnly}, ""},
		{"all skipped", Run{Command: Rewrite, Files: Files{Skipped: 3}}, ""},
		{"regular dates", Run{Command: Check, Tally: dated(rewrite.Stats{Readable: 9})}, ""},
		{"changes made", Run{Command: Rewrite, Tally: changed}, ""},
		{"changes pending", Run{Command: Diff, Tally: changed}, "'redate PATH -o OUT' writes a copy with the changes; -w edits in place"},
		{"a dry run", Run{Command: Rewrite, DryRun: true, Tally: changed}, "run the same command without --dry-run"},
		{"an interruption", Run{Command: Check, ExitCode: 130, Tally: changed}, "run the same command again"},
		{"a refusal", Run{Command: Check, ExitCode: 2, Tally: Tally{Documents: 1, Refused: 1}}, "fix what the errors name, and run again"},
		{"two rules", Run{Tally: mendable(map[rewrite.Remedy]int64{rewrite.RemedyAddISO: 2, rewrite.RemedySplitMedline: 1, rewrite.RemedyDateOrder: 4})},
			"--all-rules makes at least 3 more dates readable"},
		{"the order", Run{Tally: mendable(map[rewrite.Remedy]int64{rewrite.RemedyDateOrder: 1})}, "--add-iso --date-order dmy|mdy makes 1 more date readable"},
		{"findings", Run{Tally: found}, "'redate check --format csv' lists the findings as a sheet for --fixes"},
		{"unreadable dates", Run{Tally: dated(rewrite.Stats{Unreadable: 1})}, "'redate dates' gives each unreadable date's problem"},
		{"valid text", Run{Tally: dated(rewrite.Stats{})}, ""},
	} {
		text := c.run.Text()
		_, got, _ := strings.Cut(text, "Next: ")
		testkit.Same(t, c.what, strings.TrimSpace(got), c.want)
		if saysNoDate := strings.Contains(text, "No date was found"); saysNoDate != (c.want == naming) {
			t.Errorf("%s: the summary is\n%s", c.what, text)
		}
	}
}

func TestEveryRuleIsCountedAndDescribed(t *testing.T) {
	for _, rule := range rewrite.Rules() {
		r := Run{Command: Rewrite, Started: time.Now()}
		addCount(&r.Changes, rule, 7)
		wantIn(t, r.Text(), fmt.Sprintf("(7 %s)", rule))
		wantIn(t, rendered(t, r.JSON), fmt.Sprintf("%q: 7", rule))
		wantIn(t, string(r.Metrics(nil)), fmt.Sprintf("redate_changes{rule=%q} 7", rule))
		wantIn(t, rendered(t, r.HTML), fmt.Sprintf("by rule: %s 7.", rule), fmt.Sprintf("<code>%s</code>: ", rule))
	}
}
