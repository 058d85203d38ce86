package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/redate/redate/internal/text/columns"
	"github.com/redate/redate/internal/text/escape"
)

// Counted writes a number with its noun.
func Counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

// percent rounds down, so that 100% means all.
func percent(n, of int64) string {
	if of == 0 {
		return "–"
	}
	return fmt.Sprintf("%.1f%%", math.Floor(1000*float64(n)/float64(of))/10)
}

// shownFailures is how many of its parts' failures a merge names, if it has room.
const shownFailures = 3

// Text is the summary for a person: what was done, what was left and why, and
// the next step. It has at most 10 lines of 80 columns.
func (r *Run) Text() string {
	if r.parts != nil && r.parts.Count == 0 {
		return "" // the errors say why the summaries make no job
	}
	var entries []entry
	if r.parts != nil {
		entries = append(entries, entry{rank: essential, line: r.partCounts()})
	}
	entries = append(entries, entry{rank: essential, line: r.inputCounts()})
	if r.Command == Dates {
		entries = append(entries, r.tableEntries()...)
	} else {
		entries = slices.Concat(entries, r.changeEntries(), r.findingEntries(), r.dateEntries())
	}
	return layOut(slices.Concat(entries, r.notes(), r.failureEntries()), r.nextStep())
}

func (r *Run) partCounts() line {
	done := fmt.Sprintf("%s of %s done", humanize.Comma(int64(r.parts.Done)), Counted(int64(r.parts.Count), "part"))
	if r.parts.Done == 0 {
		return line{done}
	}
	return line{done + ", the earliest from " + r.Started.UTC().Format(time.DateTime) + " UTC", done}
}

// fileCounts words the files by what became of them, and then tail.
func (r *Run) fileCounts(tail string) line {
	files := r.Files.counts()
	if r.Command == Dates {
		files = []count{{"read", r.Files.Changed + r.Files.Unchanged}, {"skipped", r.Files.Skipped}, {"failed", r.Files.Failed}}
	} else if r.pending() {
		files[0].Name = "to change"
	}
	return withBreakdown(Counted(total(files), "file"), files, tail)
}

// inputCounts gives up the size and the time before any count of files.
func (r *Run) inputCounts() line {
	effort := fmt.Sprintf(", %s in %.1f s", humanize.Bytes(uint64(r.Bytes)), r.Duration.Seconds())
	return append(r.fileCounts(effort)[:1], r.fileCounts("")...)
}

func (r *Run) changeEntries() []entry {
	changes := Counted(total(r.changes()), "change")
	if r.pending() {
		changes += " pending"
	}
	where := fmt.Sprintf(" in %s of %s", humanize.Comma(r.Changed), Counted(r.Documents, "document"))
	byRule := breakdowns(r.changes())
	entries := []entry{{rank: essential, line: line{changes + where, changes}}}
	if whole := withBreakdown(changes, r.changes(), where).fullest(); columns.Of(whole) <= columns.Line {
		entries[0].line = line{whole}
	} else if len(byRule) > 0 {
		entries = append(entries, entry{line: byRule.after("  ")})
	}
	if r.Printed > 0 {
		entries = append(entries, entry{line: line{"  " + humanize.Comma(r.Printed) + " to printed text, which --keep-printed would leave"}})
	}
	return entries
}

func (r *Run) findingEntries() []entry {
	entries := []entry{{major, "findings", withBreakdown(Counted(total(r.findings()), "finding"), r.findings(), "")}}
	if total(r.findings()) == 0 {
		entries[0].rank = detail
	}
	for _, v := range r.leftAlone.top(1) {
		entries = append(entries, entry{line: r.example(v)}, entry{line: line{keepingEnd("    first at ", v.First())}})
	}
	return entries
}

// example names a value that was left alone. It shortens the value, and never the kind or the count.
func (r *Run) example(v *ranked) line {
	what := cmp.Or(v.Message, strings.TrimSpace(v.Element+" "+strconv.Quote(v.Text)))
	head, times := "  "+string(v.Kind)+": ", ""
	if r.leftAlone.lossy {
		times = ", at least " + Counted(v.Count, "time")
	} else if v.Count > 1 {
		times = ", " + Counted(v.Count, "time")
	}
	return line{head + columns.KeepStart(escape.Line(what), columns.Line-columns.Of(head+times)) + times}
}

// dateEntries tell how many dates a program can read, before the changes and after them.
func (r *Run) dateEntries() (entries []entry) {
	for _, g := range r.dateGroups() {
		if g.Dates == 0 {
			continue
		}
		all, readable := Counted(g.Dates, g.Noun), humanize.Comma(g.Readable)+" readable"
		if g.Readable != g.ReadableBefore {
			readable = humanize.Comma(g.ReadableBefore) + " -> " + readable
		}
		var text, unreadable string
		if g.Text() > 0 && !r.hasOlderDates {
			text = ", " + humanize.Comma(g.Text()) + " as text"
		}
		if g.Unreadable > 0 && !r.hasOlderDates {
			unreadable = ", " + humanize.Comma(g.Unreadable) + " unreadable"
		}
		head := all + ": " + readable
		entries = append(entries, entry{minor, g.Noun + "s", line{head + text + unreadable, head + unreadable, all + unreadable, all}})
	}
	return entries
}

// tableEntries count the rows of dates.
func (r *Run) tableEntries() []entry {
	rows := Counted(r.Records, "record")
	if !r.isPerRecord() {
		var inYears int64 // an older release has counted the read-only dates only there
		for _, n := range r.years {
			inYears += n
		}
		rows = Counted(max(r.Dates+r.ReadOnly, inYears), "date")
	}
	entries := []entry{{rank: essential, line: line{rows + " in " + Counted(r.Documents-r.Refused, "document")}}}
	if r.hasOlderDates {
		return entries
	}
	for _, g := range r.dateGroups() {
		all := Counted(g.Dates, g.Noun)
		var unreadable, readOnly string
		if g.Unreadable > 0 {
			unreadable = " (" + humanize.Comma(g.Unreadable) + " unreadable)"
		}
		if g.ReadOnly > 0 {
			readOnly = ", and " + humanize.Comma(g.ReadOnly) + " read-only"
		}
		entries = append(entries, entry{minor, g.Noun + "s", line{all + unreadable + readOnly, all + readOnly, all}})
	}
	if problems := r.dateProblems(); len(problems) > 0 {
		entries = append(entries, entry{major, "problems", withBreakdown(Counted(total(problems), "date")+" with a problem", problems, "")})
	}
	return entries
}

// failureEntries tell what the run could not do. Its errors have named each, unless it is a merge.
func (r *Run) failureEntries() (entries []entry) {
	var failures, brief []string
	if n := r.Files.Failed; n > 0 {
		failures, brief = append(failures, Counted(n, "file")+" failed"), append(brief, Counted(n, "file"))
	}
	if n := r.Refused; n > 0 {
		fate := " could not be read"
		if r.Command == Rewrite {
			fate = " refused"
		}
		failures, brief = append(failures, Counted(n, "document")+fate), append(brief, Counted(n, "document"))
	}
	if len(failures) > 0 {
		entries = append(entries, entry{rank: essential, line: line{strings.Join(failures, "; "), "Failed: " + strings.Join(brief, ", ")}})
	}
	for _, u := range r.unread.First[:min(len(r.unread.First), shownFailures)] {
		if r.parts != nil {
			entries = append(entries, entry{line: line{"  " + columns.KeepEnd(escape.Line(u.Place()), columns.Line/2) + ": " + u.Cause}})
		}
	}
	switch errors := Counted(r.errors.Count, "error"); {
	case r.ExitCode > exitSignal:
		entries = append(entries, entry{rank: essential, line: line{"Interrupted: the counts leave out what the run did not reach"}})
	case r.errors.Count > 0 && r.parts != nil:
		entries = append(entries, entry{rank: essential, line: withExamples(errors+" in the parts", r.errors)})
	case r.errors.Count > 0:
		entries = append(entries, entry{rank: essential, line: line{"The run failed with " + errors + ", shown above"}})
	}
	return entries
}
