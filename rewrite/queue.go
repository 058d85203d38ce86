package rewrite

import (
	"cmp"
	"slices"

	"github.com/redate/redate/tokens"
)

// queue is the splices and findings that wait for their turn.
type queue struct {
	items    []item
	texts    []byte // the items' new bytes
	unsorted bool
}

type item struct {
	span     tokens.Span
	from, to int // in queue.texts
	change   summary
	finding  *Finding
}

const (
	crowdedQueue = 8192    // from here on, items no longer wait for a signature
	maxQueue     = 100_000 // about 16 MiB of items
)

func (q *queue) reset() {
	if cap(q.items) > 4*crowdedQueue || cap(q.texts) > 1<<20 {
		*q = queue{}
	}
	*q = queue{items: q.items[:0], texts: q.texts[:0]}
}

// add appends an item for the caller to fill in.
func (q *queue) add(span tokens.Span) *item {
	if n := len(q.items); n > 0 && compareSpans(span, q.items[n-1].span) < 0 {
		q.unsorted = true
	}
	q.items = append(q.items, item{})
	it := &q.items[len(q.items)-1]
	it.span = span
	return it
}

// compareSpans puts an insertion before a replacement that starts at the same place.
func compareSpans(a, b tokens.Span) int {
	if a.Start != b.Start {
		return cmp.Compare(a.Start, b.Start)
	}
	return cmp.Compare(a.End, b.End)
}

func (q *queue) sort() {
	if q.unsorted {
		slices.SortStableFunc(q.items, func(a, b item) int { return compareSpans(a.span, b.span) })
		q.unsorted = false
	}
}

// first returns the position of the first splice.
func (q *queue) first() int64 {
	q.sort()
	for i := range q.items {
		if q.items[i].finding == nil {
			return q.items[i].span.Start
		}
	}
	return noPin
}

// drop removes the first n items.
func (q *queue) drop(n int) {
	if n == 0 {
		return
	}
	q.items = q.items[:copy(q.items, q.items[n:])]
	unused := len(q.texts)
	for i := range q.items {
		if q.items[i].finding == nil {
			unused = min(unused, q.items[i].from)
		}
	}
	q.texts = slices.Delete(q.texts, 0, unused)
	for i := range q.items {
		q.items[i].from -= unused
		q.items[i].to -= unused
	}
}
