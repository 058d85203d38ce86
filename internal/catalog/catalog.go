// Package catalog gathers the records of a document, with their identifiers and their dates.
// It follows the readings of package vocabulary, and knows no element's name and no date rule.
//
//	catalog.go   the dates and the works that wait until all is known of them
//	element.go   what a start tag tells
//	field.go     what a text tells
//	record.go    a record, and the row of its work
package catalog

import (
	"cmp"
	"slices"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// Catalog follows one stream. D is what its caller keeps of a date.
type Catalog[D any] struct {
	state
	// OnDate is given the dates in the order of their positions. OnWork is given each work after its dates. Either may be nil.
	OnDate func(*D, *About)
	OnWork func(Work)

	rows     []row[D]
	unsorted bool
	about    About
}

// state is the part of a catalog that does not depend on its dates' type.
type state struct {
	table    *vocabulary.Table
	keepsAll bool      // works are wanted
	record   *record   // the innermost that is open
	records  []*record // that wait for OnWork
	ended    *record   // the last that had no other around it
	spare    *record   // such a one, to which nothing points any more
	bytes    int       // roughly, in rows and records
	fields   []field   // that await the text of one element
	period   string    // that waits for its date
	readings []*vocabulary.Found
	folded   struct { // the last type that had to be put in lower case
		value string
		marks vocabulary.Marks
	}
}

// About is what its place in a document says of a date.
type About struct {
	vocabulary.Marks
	PMID, PMCID, DOI, Journal, ISSN string
}

type row[D any] struct {
	date   D
	at     int64
	marks  vocabulary.Marks
	record *record
}

const (
	rowSize  = 512     // a row and its share of a record, without their texts
	maxBytes = 8 << 20 // beyond this, rows go out with the identifiers that are known by then
)

// Reset begins a stream.
func (c *Catalog[D]) Reset(table *vocabulary.Table, onDate func(*D, *About), onWork func(Work)) {
	if cap(c.rows) > 4096 {
		c.rows = nil
	}
	*c = Catalog[D]{state: state{table: table, keepsAll: onWork != nil, fields: c.fields[:0], readings: c.readings}, OnDate: onDate, OnWork: onWork, rows: c.rows[:0]}
}

// Add takes a date at a position. It returns where the caller keeps the rest of it, or nil without OnDate.
// isKnown says that the vocabulary around it is known, and size is that of its texts.
func (c *Catalog[D]) Add(at int64, marks vocabulary.Marks, w *datetext.Whole, isKnown bool, size int) *D {
	marks.Occasion = cmp.Or(marks.Occasion, vocabulary.Other)
	if r := c.record; r != nil && marks.Scope == vocabulary.OfVersion && r.traits.Is(vocabulary.Preprint) {
		marks.Scope = vocabulary.NoScope
	} else if r == nil && isKnown {
		marks.Scope = cmp.Or(marks.Scope, vocabulary.OfRecord)
	}
	if c.record != nil && c.keepsAll && w.Start.Year != 0 {
		c.record.note(markedDate{marks, w.Start, w.End})
	}
	if c.OnDate == nil {
		return nil
	}
	c.unsorted = c.unsorted || len(c.rows) > 0 && at < c.rows[len(c.rows)-1].at
	c.rows, c.bytes = append(c.rows, row[D]{}), c.bytes+rowSize+size
	r := &c.rows[len(c.rows)-1]
	r.at, r.marks, r.record = at, marks, c.record
	return &r.date
}

// Waiting returns the date at a position, if it still waits, or else nil.
func (c *Catalog[D]) Waiting(at int64) *D {
	for i := len(c.rows) - 1; i >= 0; i-- {
		if c.rows[i].at == at {
			return &c.rows[i].date
		}
	}
	return nil
}

// End follows the end of an element, after which so many are open. It gives out
// what waits, unless a record is open or the caller may still change a date.
func (c *Catalog[D]) End(depth int, mayChange bool) {
	if c.record != nil && c.record.depth > depth {
		if c.record.close(); c.record.outer == nil {
			c.ended = c.record
		}
		c.record, c.period = c.record.outer, ""
	}
	if c.record == nil && !mayChange && c.bytes > 0 || c.bytes > maxBytes {
		c.Flush()
	}
}

// Flush gives out the dates, and the works that have ended.
func (c *Catalog[D]) Flush() {
	if c.unsorted {
		slices.SortStableFunc(c.rows, func(x, y row[D]) int { return cmp.Compare(x.at, y.at) })
	}
	var described *record
	c.about = About{}
	for i := range c.rows {
		r, a := &c.rows[i], &c.about
		if r.record != described {
			described, *a = r.record, r.record.about()
		}
		a.Marks = r.record.marksOf(r.marks)
		c.OnDate(&r.date, a)
	}
	c.records = slices.DeleteFunc(c.records, func(r *record) bool {
		if r.isClosed && r.isWork() {
			c.OnWork(r.work())
		}
		return r.isClosed
	})
	c.rows, c.bytes, c.unsorted = c.rows[:0], 0, false
	c.spare, c.ended = c.ended, nil
}
