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

	// Dates counts whole dates, as OnDate gets them, but not those that are only read, such as a cYear.
	// Readable counts those that a
	// program can read from the output: they have no problem, and either a valid
	// iso-8601-date or only parts in digits, apart from a season. Mendable counts
	// the others that an option would make readable, each under one option.
	// ReadableBefore counts those that a program can read from the source.
	Dates, Readable, ReadableBefore int64
	Mendable                        map[Remedy]int64
	Cited                           DateCounts // the share of cited works in those counts
}

// DateCounts has the fields of these names in [Stats], for some of the dates.
type DateCounts struct{ Dates, Readable, ReadableBefore int64 }

func (c *DateCounts) add(other DateCounts) {
	c.Dates, c.Readable, c.ReadableBefore = c.Dates+other.Dates, c.Readable+other.Readable, c.ReadableBefore+other.ReadableBefore
}

// Add adds other's counts to s.
func (s *Stats) Add(other Stats) {
	s.Values += other.Values
	s.RegularBefore += other.RegularBefore
	s.RegularAfter += other.RegularAfter
	s.Printed += other.Printed
	s.Dates += other.Dates
	s.Cited.add(other.Cited)
	s.Readable += other.Readable
	s.ReadableBefore += other.ReadableBefore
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

func (t *transformer) countReadable(isCited, alreadyInSource bool) {
	var before int64
	if alreadyInSource {
		before = 1
	}
	t.stats.Dates++
	t.stats.Readable++
	t.stats.ReadableBefore += before
	if isCited {
		t.stats.Cited.add(DateCounts{1, 1, before})
	}
}

func (t *transformer) countUnreadable(isCited bool, remedy Remedy) {
	if isCited {
		t.stats.Cited.Dates++
	}
	t.stats.Dates++
	if remedy != "" {
		count(&t.stats.Mendable, remedy, 1)
	}
}
