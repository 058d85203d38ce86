package datetext

import (
	"cmp"
	"strings"
)

// Part is one child of a date.
type Part struct {
	Present bool
	// Text is needed for a season, and for a year whose Reading is not Sure.
	Text string
	// Reading comes from [Day] for a day, and from [Context.Month] for a month
	// or a season. For a year it is optional: Sure with the value of four digits.
	Reading
}

// Parts are the children of one date.
type Parts struct{ Day, Month, Season, Year Part }

// Parts reads a date from its parts. An invalid part gives the problem, and the
// coarser parts still count.
func (r Reader) Parts(p Parts) Whole {
	for _, name := range [...]Part{p.Month, p.Season} {
		if name.Outcome == Unknown && r.namesOtherMonth(name.Text) {
			return Whole{Problem: ProblemUnknown}
		}
	}
	years := r.year(p.Year)
	if years.Start.Year == 0 || !p.Day.Present && !p.Month.Present && !p.Season.Present {
		return years
	}
	if p.Season.Present && p.Season.Outcome == Unknown && !p.Month.Present && !p.Day.Present && years.Start == years.End && years.Start.Month == 0 {
		if w := r.Text(years.Start.String() + " " + p.Season.Text); w.Splits && w.Start.Day != 0 && strings.Contains(p.Season.Text, " ") {
			// As in <season>Mar 17</season>. "Sep-10" may be what a spreadsheet has made of the months 9-10.
			w.Splits, w.Lettered, w.Problem = false, years.Lettered, years.Problem
			return w
		}
	}
	months, problem := p.Month.stretch()
	if p.Season.Present {
		inSeason, seasonProblem := r.season(p.Season)
		months, problem = cmp.Or(months, inSeason), cmp.Or(problem, seasonProblem)
	}
	if years.Start.Month != 0 && years.End.Month != 0 { // as in <year>2021 Mar</year>
		months = cmp.Or(months, stretch{years.Start.Month, years.End.Month})
	}
	days, dayProblem := p.Day.stretch()
	problem = cmp.Or(years.Problem, problem, dayProblem)

	w := assemble(stretch{years.Start.Year, years.End.Year}, months, days)
	switch {
	case w.Start.Contradicts(years.Start), w.End.Contradicts(years.End):
		w = either(w, years)
	case w.Problem == NoProblem && w.Start.Day == 0 && years.Start.Day != 0:
		w.Start, w.End = years.Start, years.End
	}
	if w.Problem != ProblemImpossible {
		w.Problem = cmp.Or(problem, w.Problem)
	}
	w.Year, w.Lettered = years.Year, years.Lettered
	return w
}

func (r Reader) year(p Part) Whole {
	switch {
	case !p.Present:
		return Whole{Problem: ProblemIncomplete}
	case p.Outcome == Sure:
		return yearAlone(p.Value)
	}
	return r.Text(p.Text)
}

// stretch is the first and the last year, month or day. It is zero if they are not known.
type stretch struct{ first, last int }

// stretch returns the days or the months that a part stands for.
func (p Part) stretch() (stretch, Problem) {
	switch {
	case !p.Present, p.Outcome == Season:
		return stretch{}, NoProblem
	case p.Outcome == Sure:
		return stretch{p.Value, p.Value}, NoProblem
	case p.Outcome == Range && p.Value != 0:
		return stretch{p.Value, p.Last}, NoProblem
	case p.Outcome == Range, p.Outcome == Ambiguous:
		return stretch{}, ProblemAmbiguous
	case p.Outcome == OutOfRange:
		return stretch{}, ProblemOutOfRange
	case p.Outcome == Placeholder:
		return stretch{}, ProblemPlaceholder
	}
	return stretch{}, ProblemUnknown
}

func (r Reader) season(p Part) (stretch, Problem) {
	switch {
	case p.Outcome == OutOfRange, p.Outcome == Sure && !p.Named:
		return stretch{}, ProblemAmbiguous // a number may count months, quarters or issues
	case p.Outcome == Unknown && p.Text != "":
		// Free text has more ways to name a season, such as "1st Quart".
		r.Medline = true
		if w := r.Text("2000 " + p.Text); w.Season != "" && w.Splits {
			return stretch{w.Start.Month, w.End.Month}, NoProblem
		}
	}
	return p.stretch()
}

// assemble joins the parts of a date whose years are known.
func assemble(years, months, days stretch) Whole {
	start, end := Date{Year: years.first}, Date{Year: years.last}
	oneYear, oneMonth := years.first == years.last, months.first == months.last
	switch {
	case months.first == 0 && days.first != 0:
		return Whole{Start: start, End: end, Problem: ProblemIncomplete}
	case months.first != 0 && oneMonth && !oneYear:
		return Whole{Start: start, End: end, Problem: ProblemAmbiguous} // the month of which year?
	case months.first > months.last && oneYear:
		return Whole{Problem: ProblemAmbiguous} // the year may be December's or January's
	}
	start.Month, end.Month = months.first, months.last
	if days.first != 0 && days.first == days.last && !oneMonth {
		return Whole{Start: start, End: end, Problem: ProblemAmbiguous} // the day of which month?
	}
	start.Day, end.Day = days.first, days.last
	return between(start, end)
}
