package report

import (
	"strings"
	"unicode"

	"github.com/redate/redate/rewrite"
)

// Tally is what happened to some documents. Its size is bounded.
type Tally struct {
	rewrite.Stats
	Documents int64
	Records   int64 // counted only where they are given out
	Changed   int64 // documents
	Refused   int64 // documents carried over because of a fault

	unread               sample[Unread]
	innerArchives        sample[string] // that were not opened
	spellings, leftAlone ranking
	citationMonths       ranking // the names that months in citations lose
	folders              folders
	years                map[yearBin]int64
	problems             map[rewrite.Kind]int64
}

// AddSpelling notes what became of a value.
func (t *Tally) AddSpelling(c rewrite.Change) {
	if c.Old == "" {
		return
	}
	spelling := value{Element: strings.ToLower(c.Element), Text: keepStart(c.Old), Became: keepStart(c.New), Rule: c.Rule}
	t.spellings.add(spelling, 1)
	if c.InCitation && c.Rule == rewrite.RuleMonth && strings.ContainsFunc(c.Old, unicode.IsLetter) {
		spelling.Text = strings.TrimSpace(spelling.Text)
		t.citationMonths.add(spelling, 1)
	}
}

// AddFinding notes a value that is left alone, in the document called where.
func (t *Tally) AddFinding(where string, f rewrite.Finding) {
	v := value{Element: strings.ToLower(f.Element), Text: f.Value, Kind: f.Kind}
	switch f.Kind {
	case rewrite.Duplicate: // its value is rewritten
		return
	case rewrite.Malformed:
		v.Text = keepStart(f.Message)
	case rewrite.Conflict, rewrite.Order:
		v.Message = keepStart(f.Message)
	}
	t.leftAlone.add(v, 1, place{keepEnd(where), f.Line, f.Column, f.Date})
}

// PlaceFindings counts all of t's findings under a folder, whose name ends with a slash. It is for the tally of one document.
func (t *Tally) PlaceFindings(folder string) {
	for _, n := range t.Findings {
		t.folders.add(folder, n)
	}
}

// AddDate counts a date by its year, its precision and its problem.
func (t *Tally) AddDate(d rewrite.Date) {
	addCount(&t.years, binOf(&d), 1)
	if d.Problem != "" {
		addCount(&t.problems, d.Problem, 1)
	}
}

// AddRefusal counts and names a document that could not be read.
func (t *Tally) AddRefusal(u Unread) {
	t.Documents++
	t.Refused++
	t.unread.add(u.shortened())
}

// AddInnerArchive names an archive inside an archive that was not opened.
func (t *Tally) AddInnerArchive(where string) { t.innerArchives.add(keepEnd(where)) }

// Merge adds other to t.
func (t *Tally) Merge(other *Tally) {
	t.Add(other.Stats)
	t.Documents += other.Documents
	t.Changed += other.Changed
	t.Records += other.Records
	t.Refused += other.Refused
	t.unread.merge(other.unread)
	t.innerArchives.merge(other.innerArchives)
	t.spellings.merge(&other.spellings)
	t.leftAlone.merge(&other.leftAlone)
	t.citationMonths.merge(&other.citationMonths)
	t.folders.merge(&other.folders)
	for bin, n := range other.years {
		addCount(&t.years, bin, n)
	}
	for kind, n := range other.problems {
		addCount(&t.problems, kind, n)
	}
}

func addCount[K comparable](counts *map[K]int64, key K, n int64) {
	if *counts == nil {
		*counts = map[K]int64{}
	}
	(*counts)[key] += n
}
