package report

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

var tonight = time.Date(2027, 1, 31, 22, 0, 0, 0, time.UTC)

// firstRelease is a summary as 0e2cbfc wrote it.
const firstRelease = `{"version":1,"redate":"devel","command":"rewrite","shard":"1/2","started":"2027-01-31T22:00:05Z","seconds":10,
"exit_code":0,"bytes":70,"files":{"changed":1,"unchanged":1,"copied":0,"skipped":0,"failed":0},"documents":{"read":2,"changed":1,"refused":0},
"values":{"read":3,"regular_before":0,"regular_after":2},"changes":{"add-iso":0,"day":1,"month":1},"printed_changes":0,"findings":{"unknown":1},
"left_alone":[{"kind":"unknown","element":"month","value":"Augst","count":1,"first":"in/c.xml:1:1"}]}`

// busyRun has something in every count and list, all under the given name.
func busyRun(shard, name string) *Run {
	r := &Run{
		Command: Rewrite, Version: "v1", Shard: shard, Settings: name, Started: tonight, Duration: 2 * time.Second,
		Bytes: 1, Files: Files{2, 3, 4, 5, 0}, Deleted: 6, Orphans: 7,
	}
	r.Documents, r.Changed = 9, 8
	r.Stats = rewrite.Stats{
		Values: 30, RegularBefore: 10, RegularAfter: 20, Printed: 1, Dates: 10, ReadableBefore: 2, Readable: 4, Unreadable: 1, ReadOnly: 1,
		Cited:   rewrite.DateCounts{Dates: 3, Readable: 1, ReadableBefore: 1, Unreadable: 1, ReadOnly: 1},
		Changes: map[rewrite.Rule]int64{rewrite.RuleMonth: 10}, Findings: map[rewrite.Kind]int64{rewrite.Unknown: 2},
		Mendable: map[rewrite.Remedy]int64{rewrite.RemedySplitMedline: 3, rewrite.RemedyDateOrder: 2},
	}
	at := tokens.Place{Line: 1, Column: 2}
	r.AddSpelling(rewrite.Change{Rule: rewrite.RuleMonth, Element: "month", Old: "May" + name, New: "05", InCitation: true})
	r.AddFinding(name, rewrite.Finding{Place: at, Kind: rewrite.Unknown, Element: "month", Value: "Augst"})
	r.AddFinding(name, rewrite.Finding{Place: at, Kind: rewrite.Conflict, Element: name, Value: name, Message: "2003 is not " + name})
	r.PlaceFindings(name + "/")
	r.AddDate(rewrite.Date{Year: 2003, Start: "2003-05", End: "2003-05"})
	r.AddDate(rewrite.Date{InCitation: true, Problem: rewrite.Undated})
	r.AddRefusal(Unread{Path: name, Member: name, Line: 2, Column: 4, Cause: "a wrong tag in " + name})
	r.AddFailure(name+".gz", "cut off")
	r.AddError(name)
	r.AddStaleChecksum("MD5SUMS")
	r.AddUnusedFix("row 1")
	r.AddUnusedFix(name)
	return r
}

func rendered(t testing.TB, render func() ([]byte, error)) string {
	data, err := render()
	testkit.Must(t, err)
	return string(data)
}

func merged(t *testing.T, since time.Time, summaries ...string) (*Run, *Parts) {
	m := Merger{Since: since}
	for i, s := range summaries {
		testkit.Must(t, m.Add(fmt.Sprint(i), strings.NewReader(s)))
	}
	return m.Result()
}

func wantIn(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in\n%s", phrase, text)
		}
	}
}

func TestASummaryReadsBackWhole(t *testing.T) {
	want := rendered(t, busyRun("", "a.xml").JSON)
	r, _ := merged(t, tonight, want)
	r.Version, r.parts = "v1", nil
	if got := rendered(t, r.JSON); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestMergeAddsUp(t *testing.T) {
	later := busyRun("0/2", "b.xml")
	later.Started, later.ExitCode = tonight.Add(time.Minute), 1
	r, parts := merged(t, tonight, rendered(t, busyRun("1/2", "a.xml").JSON), rendered(t, later.JSON))
	wantIn(t, r.Text(), "2 of 2 parts done", "30 files (10 skipped, 8 copied, 6 unchanged, 4 changed, 2 failed), 2 B in 62.0 s", "20 changes")
	wantIn(t, rendered(t, r.HTML), `Augst</code><td>unknown<td class="n">2<td><code>a.xml:1:2`, `All<td class="n">14<td class="n">6`, "6 more with <code>--split-medline",
		"12 outputs deleted", "14 outputs whose", "1 stale checksum file: MD5SUMS<", "1 row of --fixes matched nothing: row 1<",
		`a.xml/</bdi></code><td class="n">2<`, `b.xml/</bdi></code><td class="n">2<`)
	if r.ExitCode != 1 || parts.Shortfall() != "" {
		t.Errorf("exit code %d, and %q", r.ExitCode, parts.Shortfall())
	}
}

func TestMergeTakesTheFirstReleasesSummaries(t *testing.T) {
	r, _ := merged(t, tonight, rendered(t, busyRun("0/2", "a.xml").JSON), firstRelease)
	wantIn(t, r.Text(), "2 of 2 parts done", "12 changes (11 month, 1 day)")
	wantIn(t, rendered(t, r.HTML), `Augst</code><td>unknown<td class="n">2<`, "<code>in/c.xml:1:1</code>", "leave out 1 part that ran with an older release",
		`other folders</span><td class="n">1<`)
}

// Until c9135d7 a summary did not say how many of the dates that are not readable have a problem.
func TestMergeGuessesNoCountThatAnOlderReleaseLacks(t *testing.T) {
	older := strings.Replace(firstRelease, `"changes"`, `"dates":{"read":5,"readable_before":1,"readable":2},"changes"`, 1)
	current := &Run{Command: Rewrite, Shard: "0/2", Started: tonight}
	current.Dates, current.Unreadable = 3, 1
	r, _ := merged(t, tonight, rendered(t, current.JSON), older)
	wantIn(t, r.Text(), "\n8 dates: 1 -> 2 readable\n")
	wantIn(t, rendered(t, r.JSON), `"text": null`, `"unreadable": null`)
	if page, metrics := rendered(t, r.HTML), string(r.Metrics(nil)); strings.Contains(page, "Unreadable") || strings.Contains(metrics, `"unreadable"`) {
		t.Errorf("unreadable dates are counted in\n%s\nor in\n%s", page, metrics)
	}
}

func TestMergeNamesThePartsToRunAgain(t *testing.T) {
	part := func(i, exit int, started time.Time) *Run {
		return &Run{Command: Rewrite, Shard: fmt.Sprintf("%d/1000000000", i), Started: started, ExitCode: exit, Bytes: 1}
	}
	r, parts := merged(t, tonight.Add(time.Second/2),
		rendered(t, part(9, 0, tonight).JSON), rendered(t, part(1, 0, tonight).JSON), rendered(t, part(2, 2, tonight).JSON),
		rendered(t, part(3, 143, tonight).JSON), rendered(t, part(4, 0, tonight).UnfinishedJSON), rendered(t, part(5, 1, tonight).JSON),
		rendered(t, part(8, 0, tonight.Add(-time.Second)).JSON))
	want := Parts{Count: 1e9, Done: 3, Missing: "0,6-7,10-999999999", Failed: "2-3", Unfinished: "4", Outdated: "8", Rerun: "0,2-4,6-8,10-999999999"}
	if *parts != want || r.ExitCode != 2 || r.Bytes != 5 {
		t.Errorf("got %+v, exit code %d and %d bytes", *parts, r.ExitCode, r.Bytes)
	}
	wantIn(t, string(r.Metrics([]byte(lastSuccess+" 1234\n"))), lastSuccess+" 1234\n", `redate_parts{outcome="done"} 3`)
}

// refusedSummaries are given after firstRelease.
func refusedSummaries() map[string]string {
	other := func(old, new string) string { return strings.NewReplacer(old, new, "1/2", "0/2").Replace(firstRelease) }
	return map[string]string{
		firstRelease:                        "a second summary of part 1/2, after first",
		other("1/2", "0/3"):                 "from a rewrite in 3 parts, but first is from a rewrite in 2 parts",
		other("1/2", ""):                    "from a rewrite in 1 part,",
		other("rewrite", "check"):           "from a check in 2 parts",
		other(`"by`, `"dry_run":true,"by`):  "from a rewrite --dry-run in 2 parts",
		other(`"by`, `"parts":{},"by`):      "written by merge",
		other("1/2", "2/2"):                 `"2/2" is no shard`,
		other(`"exit_code":0,`, ""):         "lacks",
		other(`"bytes":70`, `"bytes":-1`):   `damaged at "bytes"`,
		other(`"bytes":70`, `"bytes":"70"`): "damaged",
		other(`"day"`, `"d\"}\ny"`):         "damaged at",
		other("2027-01-31T", ""):            "is no time",
		`{"version":2,"files":[]}`:          "needs a newer redate",
		`{"version":1,"type":"change"}`:     "no summary",
		firstRelease[:100]:                  "damaged",
		firstRelease + firstRelease:         "damaged",
		"\x00\x00":                          "damaged",
		"null":                              "no summary",
		"\n":                                "empty",
	}
}

func TestMergeRefuses(t *testing.T) {
	for summary, want := range refusedSummaries() {
		var m Merger
		testkit.Must(t, m.Add("first", strings.NewReader(firstRelease)))
		wantIn(t, fmt.Sprint(m.Add("second", strings.NewReader(summary))), want)
		r, parts := m.Result()
		if mixed := strings.HasPrefix(want, "from a"); r.ExitCode != 2 || r.Bytes != 70 || mixed != (parts.Rerun == "") {
			t.Errorf("%s: exit code %d, %d bytes, and %q to run again", want, r.ExitCode, r.Bytes, parts.Rerun)
		}
	}
}

func FuzzMerge(f *testing.F) {
	f.Add([]byte(rendered(f, busyRun("0/2", "a.xml").JSON)))
	for summary := range refusedSummaries() {
		f.Add([]byte(summary))
	}
	f.Fuzz(func(t *testing.T, summary []byte) {
		var m Merger
		err := m.Add("a", bytes.NewReader(summary))
		r, _ := m.Result()
		if err != nil && r.ExitCode != 2 {
			t.Errorf("exit code %d after %v", r.ExitCode, err)
		}
		wantNoControls(t, r)
	})
}

func TestParseSince(t *testing.T) {
	now := tonight.In(time.FixedZone("", 3600))
	for text, want := range map[string]string{
		"90m": "01-31 20:30", "2027-01-31": "01-30 23:00", "2027-01-31 22:00": "01-31 21:00", "2027-01-31T22:00:00": "01-31 21:00",
		"2027-01-31T22:00:00Z": "01-31 22:00", "-1h": "", "0": "", "20": "", "yesterday": "",
	} {
		got, err := ParseSince(text, now)
		if (err != nil) != (want == "") || err == nil && got.UTC().Format("01-02 15:04") != want {
			t.Errorf("%q gives %v, %v; want %q", text, got, err, want)
		}
	}
}
