package report

import (
	"fmt"
	"strconv"
	"strings"
)

const lastSuccess = "redate_last_success_timestamp_seconds"

// Metrics is the run in Prometheus's text format. A dry run, or one that has
// failed, takes the time of the last success from the text that it replaces. No
// label holds users' text.
func (r *Run) Metrics(previous []byte) []byte {
	var b []byte
	gauge := func(name, help, label string, samples ...count) {
		b = fmt.Appendf(b, "# HELP %s %s\n# TYPE %s gauge\n", name, help, name)
		for _, s := range samples {
			b = fmt.Appendf(b, "%s%s %d\n", name, r.labels(label, s.Name), s.N)
		}
	}
	ended := r.Started.Add(r.Duration).Unix()
	success := ended
	if r.ExitCode > exitFindings || r.DryRun {
		success = lastSuccessIn(string(previous))
	}
	// On stdout, a document that is refused half way may be changed too.
	unchanged := max(r.Documents-r.Changed-r.Refused, 0)
	gauge(lastSuccess, "When a run last did all its inputs, or 0.", "", count{N: success})
	gauge("redate_last_run_timestamp_seconds", "When the last run ended.", "", count{N: ended})
	gauge("redate_exit_code", "The exit code of the last run.", "", count{N: int64(r.ExitCode)})
	gauge("redate_input_bytes", "Bytes of input in the last run, skipped files included.", "", count{N: r.Bytes})
	gauge("redate_files", "Files in the last run, by outcome.", "outcome", r.Files.counts()...)
	gauge("redate_documents", "Documents in the last run, by outcome.", "outcome",
		count{"changed", r.Changed}, count{"unchanged", unchanged}, count{"refused", r.Refused})
	gauge("redate_changes", "Changes in the last run, by rule.", "rule", r.changes()...)
	gauge("redate_findings", "Findings in the last run, by kind.", "kind", r.findings()...)
	dates := []count{{"readable", r.Readable}}
	if !r.hasOlderDates {
		dates = append(dates, count{"text", r.AllDates().Text()}, count{"unreadable", r.Unreadable})
	}
	gauge("redate_dates", "Whole dates in the last run: readable by a program, valid text, or unreadable.", "outcome", dates...)
	gauge("redate_outputs_without_input", "Outputs that had lost their input in the last run.", "outcome",
		count{"deleted", r.Deleted}, count{"kept", r.Orphans})
	gauge("redate_stale_checksum_files", "Checksum files that the last run could not keep true.", "", count{N: r.staleChecksums.Count})
	gauge("redate_unused_fixes", "Rows of --fixes that matched nothing in the last run.", "", count{N: r.unusedFixes.Count})
	if r.parts != nil {
		gauge("redate_parts", "Parts of the merged job.", "outcome",
			count{"done", int64(r.parts.Done)}, count{"not_done", int64(r.parts.Count - r.parts.Done)})
	}
	gauge("redate_duration_seconds", "How long the last run took.", "")
	return fmt.Appendf(b, "redate_duration_seconds%s %.3f\n", r.labels("", ""), r.Duration.Seconds())
}

// labels tells the parts of a split job apart, as their files may share a collector.
func (r *Run) labels(name, value string) string {
	var pairs []string
	if name != "" {
		pairs = append(pairs, name+"="+strconv.Quote(value))
	}
	if r.Shard != "" {
		pairs = append(pairs, "shard="+strconv.Quote(r.Shard))
	}
	if len(pairs) == 0 {
		return ""
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

func lastSuccessIn(text string) int64 {
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) == 2 && strings.HasPrefix(line, lastSuccess) {
			when, _ := strconv.ParseInt(fields[1], 10, 64)
			return when
		}
	}
	return 0
}
