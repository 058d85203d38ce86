package undo

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

// errNoFit means that a text is not a chain's original with some groups of its changes.
var errNoFit = errors.New("the text does not fit the log")

// fitter finds out which groups of a chain's changes a text still has. The log
// is never written to, so an earlier undo of one rule shows only in the text.
//
// A group's first change mostly tells. Where the text there could be the old or
// the new, both are tried. A guess is right if taking its changes back gives the logged hash.
type fitter struct {
	text     *spool.Buffer
	changes  changes
	original storage.Digest
	takes    func(group) bool // which groups are to be taken back

	reader  *bufio.Reader
	guesses []bool // for each unclear place, in their order: whether the less likely reading is tried
}

const maxTries = 256

// fit fills edits with those that take the wanted groups back, and returns those groups.
func (f *fitter) fit(edits *edit.Journal) (taken []group, err error) {
	f.guesses = f.guesses[:0]
	for range maxTries {
		edits.Close()
		taken, err = f.try(edits)
		if err != errNoFit || !f.nextGuess() {
			break
		}
	}
	return taken, err
}

func (f *fitter) nextGuess() bool {
	for len(f.guesses) > 0 && f.guesses[len(f.guesses)-1] {
		f.guesses = f.guesses[:len(f.guesses)-1]
	}
	if len(f.guesses) == 0 {
		return false
	}
	f.guesses[len(f.guesses)-1] = true
	return true
}

// attempt is one pass over the text.
type attempt struct {
	*fitter
	restored xxh3.Hasher // takes the original
	at, from int64       // the position in the text, and in the original
	applied  map[group]bool
	unclear  int
}

func (f *fitter) try(edits *edit.Journal) (taken []group, err error) {
	f.reader.Reset(f.text.Reader())
	a := attempt{fitter: f, applied: map[group]bool{}}
	for c, err := range f.changes {
		if err == nil {
			err = a.copy(c.offset - a.from)
		}
		if err != nil {
			return nil, err
		}
		present := c.old
		if a.isApplied(c) {
			present = c.new
		}
		if !a.has(present) {
			return nil, errNoFit
		}
		if a.applied[c.group] && f.takes(c.group) {
			if err := edits.Edit(edit.Edit{Offset: a.at, Len: int64(len(present)), New: []byte(c.old)}); err != nil {
				return nil, err
			}
		}
		if _, err := f.reader.Discard(len(present)); err != nil {
			return nil, err
		}
		_, _ = a.restored.WriteString(c.old)
		a.at, a.from = a.at+int64(len(present)), a.from+int64(len(c.old))
	}
	if err := a.copy(f.text.Len() - a.at); err != nil {
		return nil, err
	}
	if a.restored.Sum128().Bytes() != f.original {
		return nil, errNoFit
	}
	for g, isApplied := range a.applied {
		if isApplied && f.takes(g) {
			taken = append(taken, g)
		}
	}
	return taken, nil
}

// copy passes n bytes that no run has changed.
func (a *attempt) copy(n int64) error {
	if n < 0 || n > a.text.Len()-a.at {
		return errNoFit
	}
	a.at, a.from = a.at+n, a.from+n
	for n > 0 {
		piece, err := a.reader.Peek(int(min(n, int64(max(a.reader.Buffered(), 1)))))
		if err != nil {
			return err
		}
		_, _ = a.restored.Write(piece)
		_, _ = a.reader.Discard(len(piece))
		n -= int64(len(piece))
	}
	return nil
}

// has reports whether the text goes on with a value. Of a very long one it compares the start, and the hash tells the rest.
func (a *attempt) has(value string) bool {
	n := min(len(value), a.reader.Size())
	next, _ := a.reader.Peek(n)
	return int64(len(value)) <= a.text.Len()-a.at && len(next) == n && strings.HasPrefix(value, string(next))
}

func (a *attempt) isApplied(c change) bool {
	if applied, isKnown := a.applied[c.group]; isKnown {
		return applied
	}
	applied := a.has(c.new)
	if applied && a.has(c.old) { // one begins as the other does; the longer is the likelier
		if a.unclear == len(a.guesses) {
			a.guesses = append(a.guesses, false)
		}
		isNewLikelier := len(c.new) > len(c.old)
		applied = isNewLikelier != a.guesses[a.unclear]
		a.unclear++
	}
	a.applied[c.group] = applied
	return applied
}

// apply writes what some edits make of a text.
func apply(dst io.Writer, text *spool.Buffer, edits *edit.Journal) error {
	applier := edit.NewApplier(dst, text.Reader())
	defer applier.Close()
	if err := edits.Replay(applier, 0); err != nil {
		return err
	}
	return applier.Finish()
}
