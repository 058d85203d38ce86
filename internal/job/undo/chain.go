package undo

import (
	"errors"
	"iter"

	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/rewrite"
)

// link is a rewriting with what the log says of it.
type link struct {
	changelog.Rewriting
	changelog.Document
}

// chain is rewritings of one document, oldest first, of which each began with what the one before had left.
type chain []link

func chainsOf(links []link) (chains []chain) {
	for i, l := range links {
		if i == 0 || l.Before != links[i-1].After {
			chains = append(chains, nil)
		}
		chains[len(chains)-1] = append(chains[len(chains)-1], l)
	}
	return chains
}

// group is one rule's changes in one run. Undo takes a group back whole, so a
// document has either all of a group's changes or none.
type group struct {
	run  int // an index in the chain
	rule rewrite.Rule
}

// change is one of a chain's changes, at an offset in the text before the whole chain.
type change struct {
	offset   int64
	old, new string
	group    group
}

type changes = iter.Seq2[change, error]

// errOverlap means that a run has changed bytes that an earlier run had written.
var errOverlap = errors.New("two runs have changed the same place")

// changes gives all the changes of a chain, in the order of their places.
func (c chain) changes(history *changelog.History) (all changes) {
	for run, l := range c {
		own := func(yield func(change, error) bool) {
			for logged, err := range history.Changes(l.Rewriting) {
				if !yield(change{logged.Offset, logged.Old, logged.New, group{run, logged.Rule}}, err) {
					return
				}
			}
		}
		if run == 0 {
			all = own
		} else {
			all = merge(all, own)
		}
	}
	return all
}

// merge joins changes of a text with later ones, whose offsets count in the text that the earlier have made.
func merge(earlier, later changes) changes {
	return func(yield func(change, error) bool) {
		nextLater, stop := iter.Pull2(later)
		defer stop()
		var growth int64 // by the earlier changes so far
		b, laterErr, hasLater := nextLater()
		for a, err := range earlier {
			start := a.offset + growth
			for hasLater && laterErr == nil && b.offset+int64(len(b.old)) <= start {
				b.offset -= growth
				if !yield(b, nil) {
					return
				}
				b, laterErr, hasLater = nextLater()
			}
			if err == nil && hasLater && b.offset < start+int64(len(a.new)) {
				err = errOverlap
			}
			if laterErr != nil {
				err = laterErr
			}
			if !yield(a, err) {
				return
			}
			growth += int64(len(a.new) - len(a.old))
		}
		for hasLater {
			b.offset -= growth
			if !yield(b, laterErr) {
				return
			}
			b, laterErr, hasLater = nextLater()
		}
	}
}
