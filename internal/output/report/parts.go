package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Parts tells how the parts of a split job stand. Each list has the form that
// "sbatch --array" takes, as in 3,17-19.
type Parts struct {
	Count      int    `json:"count"`
	Done       int    `json:"done"`
	Missing    string `json:"missing"`
	Failed     string `json:"failed"`
	Unfinished string `json:"unfinished"`
	Outdated   string `json:"outdated"`
	Rerun      string `json:"rerun"` // the four lists together

	withoutDetails int // parts whose summaries lack years and spellings
}

// standing is how one part stands.
type standing uint8

const (
	missing standing = iota
	failed
	unfinished
	outdated
	done
)

func partsOf(count int, standings map[int]standing) *Parts {
	list := func(wanted ...standing) string { return listParts(count, standings, wanted) }
	p := &Parts{
		Count: count, Missing: list(missing), Failed: list(failed), Unfinished: list(unfinished), Outdated: list(outdated),
		Rerun: list(missing, failed, unfinished, outdated),
	}
	for _, s := range standings {
		if s == done {
			p.Done++
		}
	}
	return p
}

// listParts takes time by the summaries at hand and not by count, which a damaged file may make huge.
func listParts(count int, standings map[int]standing, wanted []standing) string {
	type stretch struct{ first, last int }
	var stretches []stretch
	add := func(first, last int, s standing) {
		switch n := len(stretches); {
		case first > last || !slices.Contains(wanted, s):
		case n > 0 && stretches[n-1].last == first-1:
			stretches[n-1].last = last
		default:
			stretches = append(stretches, stretch{first, last})
		}
	}
	next := 0
	for _, part := range slices.Sorted(maps.Keys(standings)) {
		add(next, part-1, missing)
		add(part, part, standings[part])
		next = part + 1
	}
	add(next, count-1, missing)

	var words []string
	for _, s := range stretches {
		word := strconv.Itoa(s.first)
		if s.last > s.first {
			word += "-" + strconv.Itoa(s.last)
		}
		words = append(words, word)
	}
	return strings.Join(words, ",")
}

// Shortfall says which parts are not done and why. It is empty if all are.
func (p *Parts) Shortfall() string {
	if p.Rerun == "" {
		return ""
	}
	var reasons []string
	for _, reason := range []struct{ name, parts string }{
		{"missing", p.Missing}, {"failed", p.Failed}, {"unfinished", p.Unfinished}, {"outdated", p.Outdated},
	} {
		if reason.parts != "" {
			reasons = append(reasons, reason.name+": "+reason.parts)
		}
	}
	return fmt.Sprintf("the job is not done (%s); run those parts again, as with sbatch --array=%s", strings.Join(reasons, "; "), p.Rerun)
}
