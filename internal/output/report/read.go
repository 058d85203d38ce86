package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

// maxSummary is far above the size of any summary, and keeps a log that is given by mistake out of memory.
const maxSummary = 32 << 20

func readSummary(src io.Reader) (*summary, error) {
	data, err := io.ReadAll(io.LimitReader(src, maxSummary))
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	// A newer version may give other types to the other fields.
	var head struct{ Version int }
	var s summary
	switch err := json.Unmarshal(data, &head); {
	case len(bytes.TrimSpace(data)) == 0:
		return nil, errors.New("it is empty, and so no summary")
	case err != nil:
		return nil, fmt.Errorf("it is damaged, or no summary: %w", err)
	case head.Version > summaryVersion:
		return nil, fmt.Errorf("it is a summary of version %d, which needs a newer redate", head.Version)
	}
	if err := json.Unmarshal(data, &s); err != nil {
		return nil, fmt.Errorf("it is damaged, or no summary: %w", err)
	}
	if s.Version != summaryVersion || s.Command == "" || s.ExitCode == nil {
		return nil, errors.New("it is no summary: it lacks a version, a command or an exit_code")
	}
	return &s, nil
}

// run is the inverse of [Run.JSON].
func (s *summary) run() (*Run, error) {
	started, err := time.Parse(time.RFC3339, s.Started)
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %q is no time", keepStart(s.Started))
	}
	r := &Run{
		Command: s.Command, Version: s.Redate, Shard: s.Shard, Settings: s.Settings, DryRun: s.DryRun,
		Started: started, Duration: time.Duration(s.Seconds * float64(time.Second)), ExitCode: *s.ExitCode, unfinished: s.Unfinished,
		Bytes: s.Bytes, Files: s.Files, Links: s.Links, Checksums: s.Checksums, Deleted: s.Outputs.Deleted, Orphans: s.Outputs.Orphaned,
		errors: s.Errors, staleChecksums: s.StaleChecksums, unusedFixes: s.UnusedFixes,
	}
	r.Documents, r.Changed, r.Refused, r.unread = s.Documents.Read, s.Documents.Changed, s.Documents.Refused, s.Unread
	r.Values, r.RegularBefore, r.RegularAfter = s.Values.Read, s.Values.RegularBefore, s.Values.RegularAfter
	all := s.Dates.restored()
	r.Dates, r.ReadableBefore, r.Readable, r.Unreadable, r.ReadOnly = all.Dates, all.ReadableBefore, all.Readable, all.Unreadable, all.ReadOnly
	r.Cited, r.Records, r.hasOlderDates = s.Dates.Cited.restored(), s.Records, s.Dates.Unreadable == nil && r.Dates > 0
	r.Mendable, r.problems, r.innerArchives = s.Dates.Mendable, s.Dates.Problems, s.InnerArchives
	r.Changes, r.Printed, r.Findings = s.Changes, s.PrintedChanges, s.Findings
	if s.Details == nil {
		s.restoreFirstRelease(r)
	} else {
		s.Details.restore(r)
	}
	if unplaced := total(r.findings()) - r.folders.total(); unplaced > 0 { // an older release has kept no folders
		r.folders.add(anyFolder, unplaced)
		r.folders.lossy = true
	}
	return r, r.checkCounts()
}

func (d *details) restore(r *Run) {
	r.leftAlone, r.spellings, r.citationMonths = d.LeftAlone.restored(), d.Spellings.restored(), d.CitationMonths.restored()
	r.folders = d.Folders.restored()
	for _, year := range d.Years {
		addCount(&r.years, year.yearBin, year.Count)
	}
}

// restoreFirstRelease takes what there is in a summary without details.
func (s *summary) restoreFirstRelease(r *Run) {
	r.unread.Count = s.Files.Failed + s.Documents.Refused
	r.leftAlone.lossy = len(s.LeftAlone) == maxLeftAlone
	for _, v := range s.LeftAlone {
		r.leftAlone.add(value{Element: v.Element, Text: v.Value, Kind: v.Kind}, v.Count, place{Where: v.First})
	}
}

// checkCounts refuses what no release writes. Names become the labels of metrics, so they must be plain words.
func (r *Run) checkCounts() error {
	run := []count{
		{string(r.Command), 0}, {"exit_code", int64(r.ExitCode)}, {"seconds", int64(r.Duration)}, {"bytes", r.Bytes}, {"links_passed_over", r.Links}, {"checksum_files_replaced", r.Checksums},
		{"documents", r.Documents - r.Refused}, {"values", r.Values - r.RegularAfter}, {"records", r.Records},
		{"dates", min(r.AllDates().Text(), r.Unreadable, r.ReadOnly)}, {"folders", total(r.findings()) - r.folders.total()},
	}
	for _, c := range slices.Concat(run, r.Files.counts(), r.changes(), r.findings(), r.mendable(), r.dateProblems()) {
		if c.N < 0 || strings.Trim(c.Name, "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
			return fmt.Errorf("it is damaged at %q", keepStart(c.Name))
		}
	}
	for bin, n := range r.years {
		if n < 0 || bin.Year < 0 || bin.Year > 9999 {
			return fmt.Errorf("it is damaged at the year %d", bin.Year)
		}
	}
	return nil
}

// ParseShard reads "I/N", with I counted from zero.
func ParseShard(text string) (part, parts int, valid bool) {
	i, n, _ := strings.Cut(text, "/")
	part, partErr := strconv.Atoi(i)
	parts, partsErr := strconv.Atoi(n)
	return part, parts, partErr == nil && partsErr == nil && 0 <= part && part < parts
}

// IsPartSummary reports whether src is the summary of one part of a split job.
func IsPartSummary(src io.Reader) bool {
	s, err := readSummary(src)
	return err == nil && s.Shard != ""
}
