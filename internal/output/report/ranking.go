package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/redate/redate/rewrite"
)

// value is a spelling and what became of it.
type value struct {
	Element string       `json:"element"`
	Text    string       `json:"value"`
	Became  string       `json:"became,omitempty"`
	Rule    rewrite.Rule `json:"rule,omitempty"`
	Kind    rewrite.Kind `json:"kind,omitempty"`
	Message string       `json:"message,omitempty"` // of a conflict, whose Text is only one side
}

type place struct {
	Where  string `json:"where"`
	Line   int64  `json:"line"`
	Column int64  `json:"column"`
	Date   string `json:"date,omitempty"` // the whole date there
}

func (p place) String() string {
	if p.Line == 0 {
		return p.Where
	}
	return fmt.Sprintf("%s:%d:%d", p.Where, p.Line, p.Column)
}

func comparePlaces(a, b place) int {
	return cmp.Or(cmp.Compare(a.Where, b.Where), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

type ranked struct {
	value
	Count  int64   `json:"count"`
	Places []place `json:"places,omitempty"` // the first few, in the order of their names
}

const (
	maxRanked = 2000
	maxPlaces = 3
)

// ranking counts the commonest values. When there are too many it forgets the
// rarer half, and its counts are then lower bounds.
type ranking struct {
	values map[value]*ranked
	lossy  bool
}

func (r *ranking) add(v value, count int64, places ...place) {
	entry := r.values[v]
	if entry == nil {
		if r.values == nil {
			r.values = map[value]*ranked{}
		}
		if len(r.values) == maxRanked {
			for _, rare := range r.top(maxRanked)[maxRanked/2:] {
				delete(r.values, rare.value)
			}
			r.lossy = true
		}
		entry = &ranked{value: v}
		r.values[v] = entry
	}
	entry.Count += count
	for _, p := range places {
		i, _ := slices.BinarySearchFunc(entry.Places, p, comparePlaces)
		if i < maxPlaces {
			entry.Places = slices.Insert(entry.Places[:min(len(entry.Places), maxPlaces-1)], i, p)
		}
	}
}

func (r *ranking) merge(other *ranking) {
	r.lossy = r.lossy || other.lossy
	for v, entry := range other.values {
		r.add(v, entry.Count, entry.Places...)
	}
}

func (r *ranking) top(n int) []*ranked {
	all := slices.SortedFunc(maps.Values(r.values), func(a, b *ranked) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Element, b.Element), cmp.Compare(a.Text, b.Text),
			cmp.Compare(a.Became, b.Became), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Message, b.Message))
	})
	return all[:min(n, len(all))]
}

// savedRanking is the head of a ranking, as a summary holds it.
type savedRanking struct {
	Values   []*ranked `json:"values"`
	Complete bool      `json:"complete"`
}

// maxSaved is twice what the page shows, so that a merge seldom misses a common value.
const maxSaved = 200

func (r *ranking) saved() savedRanking {
	return savedRanking{append([]*ranked{}, r.top(maxSaved)...), !r.lossy && len(r.values) <= maxSaved}
}

func (s savedRanking) restored() ranking {
	r := ranking{lossy: !s.Complete}
	for _, entry := range s.Values {
		if entry != nil {
			r.add(entry.value, entry.Count, entry.Places...)
		}
	}
	return r
}

// First is the first place of a value that was left alone.
func (r *ranked) First() string {
	if len(r.Places) == 0 {
		return ""
	}
	return r.Places[0].String()
}
