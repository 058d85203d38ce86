package fixes

import (
	"fmt"
	"slices"

	"github.com/redate/redate/internal/text/sheet"
	"github.com/redate/redate/internal/vocabulary"
)

// maxWarnings is how many rows are named one by one.
const maxWarnings = 20

// Warnings lists the rows that a spreadsheet has damaged, and that could be restored.
func (s *Set) Warnings() []string {
	if s == nil {
		return nil
	}
	return shorten(s.warnings, maxWarnings, "had their old value turned into a date")
}

// UnmatchedRows describes every row that has matched no finding so far. A row
// has the same description in each part of a split job.
func (s *Set) UnmatchedRows() (descriptions []string) {
	for _, r := range s.unmatched() {
		descriptions = append(descriptions, fmt.Sprintf("line %d: %s", r.line, r.subject()))
	}
	return descriptions
}

// Unmatched warns of the first of those rows, and counts the others. The rows for
// the files that the run has read come first.
func (s *Set) Unmatched() (warnings []string) {
	var inFilesRead, elsewhere []*row
	for _, r := range s.unmatched() {
		if r.isForUnreadFile() {
			elsewhere = append(elsewhere, r)
		} else {
			inFilesRead = append(inFilesRead, r)
		}
	}
	rows := append(inFilesRead, elsewhere...)
	for _, r := range rows[:min(len(rows), maxWarnings+1)] {
		warnings = append(warnings, r.whyUnmatched())
	}
	if len(rows) > len(warnings) {
		warnings[maxWarnings] = fmt.Sprintf("%d more rows match nothing", len(rows)-maxWarnings)
	}
	return warnings
}

func (s *Set) unmatched() (rows []*row) {
	if s == nil {
		return nil
	}
	for _, r := range s.rows {
		if !r.matched.Load() && !r.scope.skipped.Load() {
			rows = append(rows, r)
		}
	}
	return rows
}

func (r *row) isForUnreadFile() bool { return r.path != "" && !r.scope.met.Load() }

// subject says what the row is about.
func (r *row) subject() string {
	text := fmt.Sprintf("%s %q", r.element, r.old)
	if r.member != "" {
		text += " in the member " + r.member
	}
	if r.path != "" {
		text += " in " + r.path
	}
	return text
}

func (r *row) whyUnmatched() string {
	if r.isForUnreadFile() {
		return fmt.Sprintf("line %d matches nothing: this run did not read %s", r.line, r.path)
	}
	message := fmt.Sprintf("line %d matches nothing: there is no finding for %s", r.line, r.subject())
	isPart := slices.Contains([]vocabulary.Part{vocabulary.Day, vocabulary.Month, vocabulary.Season}, vocabulary.PartOf(r.element))
	if sheet.LooksLikeDate(r.old) || isPart && sheet.IsISODate(r.old) {
		message += "; a spreadsheet may have turned the old value into a date: " + sheet.DateAdvice
	}
	return message
}

// shorten keeps the first messages about rows, and counts the others.
func shorten(messages []string, most int, predicate string) []string {
	if len(messages) <= most+1 {
		return messages
	}
	return append(messages[:most:most], fmt.Sprintf("%d more rows %s", len(messages)-most, predicate))
}
