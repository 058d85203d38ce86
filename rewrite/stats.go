package rewrite

import "slices"

// Stats counts what happened to a stream.
type Stats struct {
	Values        int64 // month and day elements
	RegularBefore int64 // those that were MM or DD already
	RegularAfter  int64 // those that are so now, or have moved to season
	Changes       map[Rule]int64
	Printed       int64 // those of the changes that readers see
	Findings      map[Kind]int64

	// Dates counts the whole dates that the rules cover. Each is readable, unreadable, or else valid text such as "May 2003".
	Dates          int64
	Readable       int64 // in the output, it has no problem, and a valid iso-8601-date or only parts in digits, apart from a season
	ReadableBefore int64 // it was so in the source
	Unreadable     int64 // its [Date.Problem] is set, and is not [Order], which is a fault of two valid dates

	// ReadOnly counts the other dates that OnDate gets, such as a cYear. They are read only for OnDate or OnRecord.
	ReadOnly int64

	Mendable map[Remedy]int64 // dates that an option would make readable, each under one option
	Cited    DateCounts       // the share of cited works in the counts of dates
}

// DateCounts has the fields of these names in [Stats], for some of the dates.
type DateCounts struct{ Dates, Readable, ReadableBefore, Unreadable, ReadOnly int64 }

// Text counts the dates that are valid, but that a program would have to read from free text.
func (c DateCounts) Text() int64 { return c.Dates - c.Readable - c.Unreadable }

func (c *DateCounts) add(other DateCounts, times int64) {
	c.Dates += times * other.Dates
	c.Readable += times * other.Readable
	c.ReadableBefore += times * other.ReadableBefore
	c.Unreadable += times * other.Unreadable
	c.ReadOnly += times * other.ReadOnly
}

// AllDates returns the counts of the records' own dates and the cited ones together.
func (s *Stats) AllDates() DateCounts {
	return DateCounts{s.Dates, s.Readable, s.ReadableBefore, s.Unreadable, s.ReadOnly}
}

// OwnDates returns the counts of the records' own dates, without those of the works that they cite.
func (s *Stats) OwnDates() DateCounts {
	own := s.AllDates()
	own.add(s.Cited, -1)
	return own
}

// Add adds other's counts to s.
func (s *Stats) Add(other Stats) {
	s.Values += other.Values
	s.RegularBefore += other.RegularBefore
	s.RegularAfter += other.RegularAfter
	s.Printed += other.Printed
	s.Dates += other.Dates
	s.Readable += other.Readable
	s.ReadableBefore += other.ReadableBefore
	s.Unreadable += other.Unreadable
	s.ReadOnly += other.ReadOnly
	s.Cited.add(other.Cited, 1)
	for remedy, n := range other.Mendable {
		count(&s.Mendable, remedy, n)
	}
	for rule, n := range other.Changes {
		count(&s.Changes, rule, n)
	}
	for kind, n := range other.Findings {
		count(&s.Findings, kind, n)
	}
}

func count[K comparable](m *map[K]int64, key K, n int64) {
	if *m == nil {
		*m = map[K]int64{}
	}
	(*m)[key] += n
}

func (t *transformer) deliverChange(change *Change) {
	t.changes[slices.Index(rules[:], change.Rule)]++
	if change.Printed {
		t.stats.Printed++
	}
	if t.options.OnChange != nil {
		t.options.OnChange(*change)
	}
}

func (t *transformer) deliverFinding(f Finding) {
	count(&t.stats.Findings, f.Kind, 1)
	if t.options.OnFinding != nil {
		t.options.OnFinding(f)
	}
}

// countDates adds to the counts of all dates, and to those of cited ones.
func (t *transformer) countDates(isCited bool, c DateCounts) {
	t.stats.Dates += c.Dates
	t.stats.Readable += c.Readable
	t.stats.ReadableBefore += c.ReadableBefore
	t.stats.Unreadable += c.Unreadable
	t.stats.ReadOnly += c.ReadOnly
	if isCited {
		t.stats.Cited.add(c, 1)
	}
}

func (t *transformer) countReadable(isCited, alreadyInSource bool) {
	c := DateCounts{Dates: 1, Readable: 1}
	if alreadyInSource {
		c.ReadableBefore = 1
	}
	t.countDates(isCited, c)
}

// countNotReadable counts a date that is unreadable, or valid text. The remedy may be empty.
func (t *transformer) countNotReadable(m *meaning, remedy Remedy) {
	c := DateCounts{Dates: 1}
	if m.problem != "" {
		c.Unreadable = 1
	}
	t.countDates(m.isCited, c)
	if remedy != "" {
		count(&t.stats.Mendable, remedy, 1)
	}
}
