// Package fixes reads a person's decisions about findings from a sheet, and
// hands them to the rules for each document.
package fixes

import (
	"path"
	"strings"
	"sync/atomic"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/unicode/norm"

	"github.com/redate/redate/internal/text/sheet"
)

// Set is the rows of one sheet that have a fix. It is safe for concurrent use.
// A nil Set has no rows.
type Set struct {
	rows       []*row // in the sheet's order, each decision once
	byKey      map[key]*row
	everywhere *scope            // the rows with no path; nil if there are none
	files      map[string]*scope // the others, under each name of their file; see names.go
	bases      map[string]bool   // the last elements of those names
	dir        string            // the working directory
	warnings   []string
}

// scope is what the rows for one file have in common, or those for every file.
type scope struct {
	digest  xxh3.Uint128 // the sum of the rows' hashes, so their order does not count
	met     atomic.Bool  // the run came to this file
	skipped atomic.Bool  // the run left out a file on which these rows bear, as already done
}

// key is what a row matches. An empty member stands for any.
type key struct {
	scope                *scope
	member, element, old string
}

type row struct {
	key
	line      int
	path, fix string
	matched   atomic.Bool
}

// File is the rows that bear on one input.
type File struct {
	byKey           map[key]*row
	own, everywhere *scope
}

// File returns the rows for an input, which is named as the listing names it.
func (s *Set) File(name string) File {
	if s == nil {
		return File{}
	}
	own := s.scopeOf(name)
	if own != nil {
		own.met.Store(true)
	}
	return File{s.byKey, own, s.everywhere}
}

// Names reports whether some row has the path of an input.
func (s *Set) Names(name string) bool { return s.File(name).own != nil }

// Fix returns rewrite.Options.Fix for one document of the input, or nil if no
// row can match. A row with a path comes before one without, and then a row with
// a member before one without.
func (f File) Fix(member string) func(element, value string) (text string, found bool) {
	if f.own == nil && f.everywhere == nil {
		return nil
	}
	return func(element, value string) (string, bool) {
		members := [...]string{memberKey(member), ""}
		element, value = elementKey(element), textKey(value)
		olds := [...]string{value, sheet.AsNumber(value), textKey(sheet.Misdecoded(value))}
		var first *row
		for _, s := range [...]*scope{f.own, f.everywhere} {
			for _, member := range members {
				r := f.find(s, member, element, olds[:])
				if r == nil {
					continue
				}
				r.matched.Store(true) // also one that a closer row overrules
				if first == nil {
					first = r
				}
			}
		}
		if first == nil {
			return "", false
		}
		return first.fix, true
	}
}

// find returns the row for the first of the old values that has one.
func (f File) find(s *scope, member, element string, olds []string) *row {
	if s == nil {
		return nil
	}
	for _, old := range olds {
		if r := f.byKey[key{s, member, element, old}]; r != nil {
			return r
		}
	}
	return nil
}

// Digest changes when a decision that bears on the input does. It is zero if there is none.
func (f File) Digest() [16]byte {
	var sum xxh3.Uint128
	for _, s := range [...]*scope{f.own, f.everywhere} {
		if s != nil {
			sum.Hi += s.digest.Hi
			sum.Lo += s.digest.Lo
		}
	}
	return sum.Bytes()
}

// Skipped notes that the input was not read, because an earlier run has done it.
// Its rows then do not count as unmatched.
func (f File) Skipped() {
	for _, s := range [...]*scope{f.own, f.everywhere} {
		if s != nil {
			s.skipped.Store(true)
		}
	}
}

// textKey evens out what spreadsheets and people do not keep of a value: its
// spaces, and whether an accent is a character of its own.
func textKey(text string) string {
	return strings.Join(strings.Fields(norm.NFC.String(sheet.Trim(sheet.Legible(text)))), " ")
}

// elementKey takes off the letter case, as the rules do.
func elementKey(name string) string { return strings.ToLower(textKey(name)) }

// memberKey makes one name of a.xml, ./a.xml and /a.xml.
func memberKey(name string) string { return path.Clean("/" + cellPath(name))[1:] }
