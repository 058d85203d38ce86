package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

// Merger joins the summaries of a split job's parts.
type Merger struct {
	Since time.Time // a part that started earlier is outdated

	first     job    // as the first summary has it
	firstName string // of that summary
	mixed     bool   // there was a summary of another job

	names          map[int]string // of each part's summary
	standings      map[int]standing
	withoutDetails int

	sum        Run // of the parts that are done or have failed
	ended      time.Time
	settings   []string
	fixesKnown bool // sum.unusedFixes holds those of at least one part
}

// job is what the parts of one job have in common.
type job struct {
	command Command
	dryRun  bool
	parts   int
}

func (j job) String() string {
	command := string(j.command)
	if j.dryRun {
		command += " --dry-run"
	}
	return command + " in " + Counted(int64(j.parts), "part")
}

// Add reads one summary. One that it refuses is not counted.
func (m *Merger) Add(name string, src io.Reader) error {
	s, err := readSummary(src)
	if err != nil {
		return err
	}
	if s.Parts != nil || s.Command == Merge {
		return errors.New("it was written by merge; give the summaries of the parts")
	}
	r, err := s.run()
	if err != nil {
		return err
	}
	part, parts, valid := ParseShard(cmp.Or(r.Shard, "0/1"))
	if !valid {
		return fmt.Errorf("it is damaged: %q is no shard", keepStart(r.Shard))
	}
	if err := m.admit(name, part, job{r.Command, r.DryRun, parts}); err != nil {
		return err
	}
	m.standings[part] = m.standingOf(r)
	if m.standings[part] == done || m.standings[part] == failed {
		m.count(r)
		if s.Details == nil || !r.countedYears() {
			m.withoutDetails++
		}
	}
	return nil
}

// admit checks that a summary belongs to the job, and is the only one of its part.
func (m *Merger) admit(name string, part int, j job) error {
	if m.names == nil {
		m.first, m.firstName, m.names, m.standings = j, name, map[int]string{}, map[int]standing{}
	}
	if j != m.first {
		m.mixed = true
		return fmt.Errorf("it is from a %v, but %s is from a %v; give the summaries of one job", j, m.firstName, m.first)
	}
	if other, found := m.names[part]; found {
		return fmt.Errorf("it is a second summary of part %d/%d, after %s; give each part once", part, j.parts, other)
	}
	m.names[part] = name
	return nil
}

func (m *Merger) standingOf(r *Run) standing {
	switch {
	case r.unfinished:
		return unfinished
	case r.Started.Before(m.Since.Truncate(time.Second)): // a summary has whole seconds
		return outdated
	case r.ExitCode > exitFindings:
		return failed
	}
	return done
}

func (m *Merger) count(r *Run) {
	sum := &m.sum
	sum.Merge(&r.Tally)
	sum.ExitCode = max(sum.ExitCode, r.ExitCode)
	sum.hasOlderDates = sum.hasOlderDates || r.hasOlderDates
	sum.Bytes += r.Bytes
	sum.Deleted += r.Deleted
	sum.Orphans += r.Orphans
	sum.Links += r.Links
	sum.Checksums += r.Checksums
	sum.Files.Changed += r.Files.Changed
	sum.Files.Unchanged += r.Files.Unchanged
	sum.Files.Copied += r.Files.Copied
	sum.Files.Skipped += r.Files.Skipped
	sum.Files.Failed += r.Files.Failed
	sum.errors.merge(r.errors)

	// Several parts may name one checksum list.
	sum.staleChecksums.Count += r.staleChecksums.Unnamed()
	for _, name := range r.staleChecksums.First {
		if !slices.Contains(sum.staleChecksums.First, name) {
			sum.staleChecksums.add(name)
		}
	}
	// A fix is unused only if no part has used it.
	unused := r.unusedFixes.First
	if m.fixesKnown {
		unused = slices.DeleteFunc(unused, func(fix string) bool { return !slices.Contains(sum.unusedFixes.First, fix) })
	}
	sum.unusedFixes, m.fixesKnown = sample[string]{int64(len(unused)), unused}, true

	if r.Settings != "" && !slices.Contains(m.settings, r.Settings) {
		m.settings = append(m.settings, r.Settings)
	}
	if sum.Started.IsZero() || r.Started.Before(sum.Started) {
		sum.Started = r.Started
	}
	if ended := r.Started.Add(r.Duration); ended.After(m.ended) {
		m.ended = ended
	}
}

// Result returns the job as one run, from the first part's start to the last
// one's end. Its exit code is 2 unless every part is done. With summaries of
// several jobs it names no part to run again, as it cannot know which job is meant.
func (m *Merger) Result() (*Run, *Parts) {
	r := m.sum
	r.Command, r.DryRun, r.Settings = cmp.Or(m.first.command, Merge), m.first.dryRun, keepStart(strings.Join(m.settings, ", "))
	if r.Started.IsZero() {
		r.Started = time.Now()
	} else {
		r.Duration = m.ended.Sub(r.Started)
	}
	r.parts = &Parts{}
	if !m.mixed {
		r.parts = partsOf(m.first.parts, m.standings)
	}
	r.parts.withoutDetails = m.withoutDetails
	if r.parts.Count == 0 || r.parts.Done < r.parts.Count {
		r.ExitCode = exitFailed
	}
	return &r, r.parts
}
