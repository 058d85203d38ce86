package report

import (
	"encoding/json"
	"time"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
)

const (
	summaryVersion = 1
	maxLeftAlone   = 20
)

// summary is the format of --summary. Fields may be added, never changed.
type summary struct {
	Version    int     `json:"version"`
	Redate     string  `json:"redate"`
	Command    Command `json:"command"`
	Shard      string  `json:"shard"`
	Started    string  `json:"started"`
	Seconds    float64 `json:"seconds"`
	ExitCode   *int    `json:"exit_code"` // a pointer, so that a file without it is not read as a success
	Unfinished bool    `json:"unfinished"`
	DryRun     bool    `json:"dry_run"`
	Settings   string  `json:"settings"`
	Parts      *Parts  `json:"parts,omitempty"`
	Bytes      int64   `json:"bytes"`
	Files      Files   `json:"files"`
	Links      int64   `json:"links_passed_over"`
	Documents  struct {
		Read    int64 `json:"read"`
		Changed int64 `json:"changed"`
		Refused int64 `json:"refused"`
	} `json:"documents"`
	Outputs struct {
		Deleted  int64 `json:"deleted"`
		Orphaned int64 `json:"orphaned"`
	} `json:"outputs"`
	Values struct {
		Read          int64 `json:"read"`
		RegularBefore int64 `json:"regular_before"`
		RegularAfter  int64 `json:"regular_after"`
	} `json:"values"`
	Records int64 `json:"records"`
	Dates   struct {
		dateCounts
		Mendable map[rewrite.Remedy]int64 `json:"mendable"`
		Problems map[rewrite.Kind]int64   `json:"problems"`
		Own      dateCounts               `json:"own"`
		Cited    dateCounts               `json:"cited"`
	} `json:"dates"`
	Changes        map[rewrite.Rule]int64 `json:"changes"`
	PrintedChanges int64                  `json:"printed_changes"`
	Findings       map[rewrite.Kind]int64 `json:"findings"`
	LeftAlone      []leftAlone            `json:"left_alone"`
	Unread         sample[Unread]         `json:"unread"`
	Errors         sample[string]         `json:"errors"`
	Checksums      int64                  `json:"checksum_files_replaced"`
	StaleChecksums sample[string]         `json:"stale_checksums"`
	UnusedFixes    sample[string]         `json:"unused_fixes"`
	InnerArchives  sample[string]         `json:"inner_archives"`
	Details        *details               `json:"details"`
}

// dateCounts is [rewrite.DateCounts] as a summary holds it.
type dateCounts struct {
	Read           int64  `json:"read"`
	ReadableBefore int64  `json:"readable_before"`
	Readable       int64  `json:"readable"`
	Text           *int64 `json:"text"` // these two are nil where an older release has not counted them
	Unreadable     *int64 `json:"unreadable"`
	ReadOnly       *int64 `json:"read_only"` // nil where the run has not looked for them
}

func (r *Run) savedDates(c rewrite.DateCounts) dateCounts {
	saved := dateCounts{Read: c.Dates, ReadableBefore: c.ReadableBefore, Readable: c.Readable}
	if !r.hasOlderDates && (r.Command == Dates || len(r.years) > 0) {
		saved.ReadOnly = &c.ReadOnly
	}
	if !r.hasOlderDates {
		saved.Text, saved.Unreadable = new(c.Text()), &c.Unreadable
	}
	return saved
}

func (s dateCounts) restored() rewrite.DateCounts {
	c := rewrite.DateCounts{Dates: s.Read, ReadableBefore: s.ReadableBefore, Readable: s.Readable}
	if s.ReadOnly != nil {
		c.ReadOnly = *s.ReadOnly
	}
	if s.Unreadable != nil {
		c.Unreadable = *s.Unreadable
	}
	return c
}

type leftAlone struct {
	Kind    rewrite.Kind `json:"kind"`
	Element string       `json:"element"`
	Value   string       `json:"value"`
	Count   int64        `json:"count"`
	First   string       `json:"first"`
	Message string       `json:"message,omitempty"`
}

// details is what a merge needs for the page's tables and charts. The first release wrote none.
type details struct {
	Years          []yearCount  `json:"years"`
	LeftAlone      savedRanking `json:"left_alone"`
	Spellings      savedRanking `json:"spellings"`
	CitationMonths savedRanking `json:"citation_months"`
	Folders        savedFolders `json:"folders"`
}

func byName[K ~string](counts []count) map[K]int64 {
	m := map[K]int64{}
	for _, c := range counts {
		m[K(c.Name)] = c.N
	}
	return m
}

// JSON is the summary for a program.
func (r *Run) JSON() ([]byte, error) {
	s := summary{
		Version: summaryVersion, Redate: r.Version, Command: r.Command, Shard: r.Shard,
		Started: r.Started.UTC().Format(time.RFC3339), Seconds: r.Duration.Round(time.Millisecond).Seconds(),
		ExitCode: &r.ExitCode, Unfinished: r.unfinished, DryRun: r.DryRun, Settings: r.Settings, Parts: r.parts,
		Records: r.Records, Bytes: r.Bytes, Files: r.Files, Links: r.Links, Checksums: r.Checksums, PrintedChanges: r.Printed, LeftAlone: []leftAlone{},
		Changes: byName[rewrite.Rule](r.changes()), Findings: byName[rewrite.Kind](r.findings()),
		Unread: r.unread.saved(), Errors: r.errors.saved(), StaleChecksums: r.staleChecksums.saved(), UnusedFixes: r.unusedFixes.saved(),
		InnerArchives: r.innerArchives.saved(),
		Details:       &details{r.byYear(), r.leftAlone.saved(), r.spellings.saved(), r.citationMonths.saved(), r.folders.saved()},
	}
	s.Documents.Read, s.Documents.Changed, s.Documents.Refused = r.Documents, r.Changed, r.Refused
	s.Outputs.Deleted, s.Outputs.Orphaned = r.Deleted, r.Orphans
	s.Values.Read, s.Values.RegularBefore, s.Values.RegularAfter = r.Values, r.RegularBefore, r.RegularAfter
	s.Dates.dateCounts, s.Dates.Own, s.Dates.Cited = r.savedDates(r.AllDates()), r.savedDates(r.OwnDates()), r.savedDates(r.Cited)
	s.Dates.Mendable = byName[rewrite.Remedy](r.mendable())
	if r.countedYears() {
		s.Dates.Problems = byName[rewrite.Kind](r.dateProblems())
	}
	for _, v := range r.leftAlone.top(maxLeftAlone) {
		s.LeftAlone = append(s.LeftAlone, leftAlone{v.Kind, v.Element, v.Text, v.Count, v.First(), v.Message})
	}
	data, err := json.MarshalIndent(s, "", "  ")
	return append(escape.AppendJSON(nil, data), '\n'), err
}

// UnfinishedJSON is the summary that stands while the run works, so that a
// killed run does not leave an earlier run's success in place.
func (r *Run) UnfinishedJSON() ([]byte, error) {
	started := Run{
		Command: r.Command, Version: r.Version, Shard: r.Shard, Settings: r.Settings, DryRun: r.DryRun, Started: r.Started,
		ExitCode: exitFailed, unfinished: true,
	}
	return started.JSON()
}
