package main

import (
	"strings"
	"testing"
	"time"
)

// timed is a comparison in which redate and one peer took so many seconds on the same input.
func timed(peer program, own, other float64) result {
	run := func(p program, seconds float64) *measurement {
		return &measurement{program: p, bytes: 1e8, memory: 50, times: []time.Duration{time.Hour, time.Duration(seconds * 1e9), 0}}
	}
	peer.name = "peer"
	return result{comparison: comparison{name: "Case"}, runs: []*measurement{run(redate(""), own), run(peer, other)}}
}

func TestATargetIsMetTiedOrMissed(t *testing.T) {
	for _, c := range []struct {
		peer       program
		own, other float64
		row        string
	}{
		{program{target: 2}, 1, 2, "| against peer | 2× | 2× |"},
		{program{target: 2}, 1, 1.9, "| against peer | 1.9×, a tie | 2× |"},
		{program{target: 2}, 1, 1.8, "| against peer | 1.8× **missed** | 2× |"},
		{program{most: 3}, 2.5, 1, "| time over peer | 2.5× | at most 3× |"},
		{program{most: 3}, 3.2, 1, "| time over peer | 3.2×, a tie | at most 3× |"},
		{program{most: 3}, 3.4, 1, "| time over peer | 3.4× **missed** | at most 3× |"},
		{program{}, 4, 1, "| against peer | 0.25× |  |"},
	} {
		table, missed := tabulate([]result{timed(c.peer, c.own, c.other)})
		if !strings.Contains(table, c.row) || missed != strings.Contains(c.row, "missed") {
			t.Errorf("want the row %s; missed is %t, and the table:%s", c.row, missed, table)
		}
	}
}

func TestTooMuchMemoryIsAMiss(t *testing.T) {
	for limit, want := range map[float64]bool{0: false, 51: false, 50: true} {
		r := timed(program{}, 1, 1)
		r.maxMemory = limit
		if table, missed := tabulate([]result{r}); missed != want {
			t.Errorf("with a limit of %v MB, missed is %t:%s", limit, missed, table)
		}
	}
}

func TestOutputThatDiffersFromTheOracleFails(t *testing.T) {
	want := rewritten([]byte("<date><month>May</month></date>"))
	for output, isRight := range map[string]bool{"<date><month>05</month></date>": true, "<date><month>May</month></date>": false, "<date><month>05": false} {
		if _, err := (comparer{"a.xml", strings.NewReader(output)}).Write(want); (err == nil) != isRight {
			t.Errorf("the output %s gives %v", output, err)
		}
	}
}
