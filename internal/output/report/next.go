package report

import (
	"slices"

	"github.com/redate/redate/rewrite"
)

// nextStep words the one thing that the user should do now. It is nil if there is none.
func (r *Run) nextStep() line { return r.advice().after("Next: ") }

// advice puts failures first, then pending changes, then what flags can mend, and last what needs a person.
func (r *Run) advice() line {
	changes, remedies := total(r.changes()), r.remedies()
	switch {
	case r.parts != nil && r.parts.Rerun != "":
		return line{"run the parts that are not done again, and then merge"}
	case r.ExitCode > exitSignal:
		return line{"run the same command again"}
	case r.ExitCode > exitFindings:
		return line{"fix what the errors name, and run again"}
	case r.openedNothing():
		return line{"add --include GLOB to open other names"}
	case r.foundNoDate() && r.HasPatterns:
		return line{"check the patterns of --month-in and the like; case and prefixes count"}
	case r.foundNoDate():
		return line{"name your dates with --month-in, --day-in, --year-in or --date-in"}
	case r.DryRun && (changes > 0 || r.Deleted > 0 || r.Command == Dates):
		return line{"run the same command without --dry-run"}
	case r.Command == Dates && len(r.problems) > 0 && !r.isPerRecord():
		return line{"look at the rows whose problem column is not empty"}
	case r.Command == Dates && r.Unreadable > 0:
		return line{"run it without --per-record, for each unreadable date's problem"}
	case r.Command == Dates:
		return nil
	case r.pending() && changes > 0:
		return line{"'redate PATH -o OUT' writes a copy with the changes; -w edits in place"}
	case len(remedies) > 0:
		return r.remedyAdvice(remedies)
	case len(r.leftAlone.values) > 0:
		return line{"'redate check --format csv' lists the findings as a sheet for --fixes"}
	case r.Unreadable > 0:
		return line{"'redate dates' gives each unreadable date's problem"}
	}
	return nil
}

// remedyAdvice names --all-rules where it stands for several of the flags, and else the flag that mends the most.
func (r *Run) remedyAdvice(remedies []count) line {
	inAllRules := occurring(slices.DeleteFunc(r.mendable(), func(c count) bool {
		return !slices.Contains([]rewrite.Remedy{rewrite.RemedyAddISO, rewrite.RemedySplitMedline, rewrite.RemedyDropPlaceholders}, rewrite.Remedy(c.Name))
	}))
	flag, dates := remedies[0].Name, Counted(remedies[0].N, "more date")
	if len(inAllRules) > 1 {
		flag, dates = "--all-rules", "at least "+Counted(total(inAllRules), "more date") // it also trims years
	}
	return line{flag + " makes " + dates + " readable", flag + " makes more dates readable"}
}
