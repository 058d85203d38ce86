package fixes

import (
	"fmt"

	"github.com/redate/redate/internal/sheet"
)

// maxWarnings is how many rows are named one by one.
const maxWarnings = 20

// Warnings tells of the rows that a spreadsheet has damaged, and that could be restored.
func (s *Set) Warnings() []string {
	if s == nil {
		return nil
	}
	return shorten(s.warnings, maxWarnings, "had their old value turned into a date")
}

// Unmatched tells of the rows that have matched no finding so far. Those for the
// files that the run has read come first.
func (s *Set) Unmatched() []string {
	if s == nil {
		return nil
	}
	var inFilesRead, elsewhere []string
	for _, r := range s.rows {
		switch {
		case r.matched.Load() || r.scope.skipped.Load():
		case r.path != "" && !r.scope.met.Load():
			elsewhere = append(elsewhere, fmt.Sprintf("line %d matches nothing: this run did not read %s", r.line, r.path))
		default:
			inFilesRead = append(inFilesRead, r.unmatched())
		}
	}
	return shorten(append(inFilesRead, elsewhere...), maxWarnings, "match nothing")
}

func (r *row) unmatched() string {
	message := fmt.Sprintf("line %d matches nothing: there is no finding for %s %q", r.line, r.element, r.old)
	if r.member != "" {
		message += " in the member " + r.member
	}
	if r.path != "" {
		message += " in " + r.path
	}
	isPart := r.element == "month" || r.element == "day" || r.element == "season"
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
