// Package report tells what a run did: as text, JSON, Prometheus metrics and
// HTML. It also joins the summaries of a split job's parts.
package report

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/redate/redate/rewrite"
)

// Run is the account of one run.
type Run struct {
	Tally
	Command     Command
	Version     string
	Shard       string // as in "0/4", or empty
	Settings    string // the settings file in force, or empty
	DryRun      bool
	PerRecord   bool // the table of dates has a row for each record
	HasPatterns bool // the user has named parts of dates
	Started     time.Time
	Duration    time.Duration
	Bytes       int64 // of input
	Files       Files
	Deleted     int64 // outputs
	Orphans     int64 // outputs that have lost their input and are still there
	Checksums   int64 // checksum files that have got new sums
	Links       int64 // with a document's name, which a walk has passed over
	ExitCode    int

	errors, staleChecksums, unusedFixes sample[string]

	unfinished bool   // the summary was written when the run started
	parts      *Parts // only of a merged run

	// hasOlderDates is set if a part's release has counted only all dates and the readable ones.
	hasOlderDates bool
}

// Command is what was run.
type Command string

// The commands.
const (
	Rewrite Command = "rewrite"
	Check   Command = "check"
	Diff    Command = "diff"
	Dates   Command = "dates"
	Merge   Command = "merge" // only until a part has told what the job is
)

// The exit codes that a summary interprets.
const (
	exitFindings = 1 // the highest of a run that did all its inputs
	exitFailed   = 2
	exitSignal   = 128 // plus the signal that has interrupted the run
)

// Files counts inputs by what became of them.
type Files struct {
	Changed   int64 `json:"changed"`
	Unchanged int64 `json:"unchanged"`
	Copied    int64 `json:"copied"`
	Skipped   int64 `json:"skipped"`
	Failed    int64 `json:"failed"`
}

// AddFailure counts and names a file that failed.
func (r *Run) AddFailure(path, cause string) {
	r.Files.Failed++
	r.unread.add(Unread{Path: path, Cause: cause}.shortened())
}

// AddError notes a failure that is not that of one input.
func (r *Run) AddError(message string) { r.errors.add(keepStart(message)) }

// AddStaleChecksum notes a checksum file that no longer tells the truth.
func (r *Run) AddStaleChecksum(path string) { r.staleChecksums.add(keepEnd(path)) }

// AddUnusedFix notes a row of the fixes file that matched nothing.
func (r *Run) AddUnusedFix(description string) { r.unusedFixes.add(keepStart(description)) }

// pending reports whether the run's changes were only worked out.
func (r *Run) pending() bool { return r.Command != Rewrite || r.DryRun }

// isPerRecord also serves a merge, which knows only its parts' counts.
func (r *Run) isPerRecord() bool { return r.PerRecord || r.Records > 0 }

// openedNothing reports whether the run met no document, and no failure or state explains that.
func (r *Run) openedNothing() bool {
	return r.Documents == 0 && r.Files.Skipped == 0 && r.ExitCode <= exitFindings
}

// foundNoDate reports whether the run has read documents, and met nothing in them that the command deals with.
func (r *Run) foundNoDate() bool {
	hasRows := r.Command == Dates && r.ReadOnly+r.Records > 0
	return r.Documents > r.Refused && r.Dates == 0 && r.Values == 0 && !hasRows && total(r.changes()) == 0 && total(r.findings()) == 0
}

// dateGroup is the counts of some of the dates.
type dateGroup struct {
	Noun string
	rewrite.DateCounts
}

// dateGroups lists the records' own dates and the cited ones, where there are any.
func (r *Run) dateGroups() []dateGroup {
	groups := []dateGroup{{"own date", r.OwnDates()}, {"cited date", r.Cited}}
	if r.hasOlderDates {
		groups = []dateGroup{{"date", r.AllDates()}}
	}
	return slices.DeleteFunc(groups, func(g dateGroup) bool { return g.Dates == 0 && g.ReadOnly == 0 })
}

// count is a number with its name.
type count struct {
	Name string
	N    int64
}

func (f Files) counts() []count {
	return []count{{"changed", f.Changed}, {"unchanged", f.Unchanged}, {"copied", f.Copied}, {"skipped", f.Skipped}, {"failed", f.Failed}}
}

// countsOf lists every name, so that a count of zero is reported too. Names that
// only a later release knows, from a merged summary, follow them.
func countsOf[K ~string](names []K, numbers map[K]int64) []count {
	for _, name := range slices.Sorted(maps.Keys(numbers)) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	counts := make([]count, len(names))
	for i, name := range names {
		counts[i] = count{string(name), numbers[name]}
	}
	return counts
}

func (r *Run) changes() []count      { return countsOf(rewrite.Rules(), r.Changes) }
func (r *Run) findings() []count     { return countsOf(rewrite.Kinds(), r.Findings) }
func (r *Run) dateProblems() []count { return occurring(countsOf(rewrite.Kinds(), r.problems)) }
func (r *Run) mendable() []count     { return countsOf(rewrite.Remedies(), r.Mendable) }

// remedies lists the flags that would make more dates readable, as they are typed.
func (r *Run) remedies() []count {
	remedies := occurring(r.mendable())
	for i, remedy := range remedies {
		remedies[i].Name = "--" + remedy.Name
		if remedy.Name == string(rewrite.RemedyDateOrder) {
			remedies[i].Name = "--add-iso --date-order dmy|mdy"
		}
	}
	return remedies
}

// occurring drops the zeros, and puts the largest first.
func occurring(counts []count) []count {
	counts = slices.DeleteFunc(counts, func(c count) bool { return c.N == 0 })
	slices.SortStableFunc(counts, func(a, b count) int { return cmp.Compare(b.N, a.N) })
	return counts
}

func total(counts []count) (n int64) {
	for _, c := range counts {
		n += c.N
	}
	return n
}
