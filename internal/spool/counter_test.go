package spool

import (
	"math/rand/v2"
	"testing"
)

func TestCounterAgreesWithAMap(t *testing.T) {
	var c Counter
	defer c.Close()
	r, want := rand.New(rand.NewPCG(1, 0)), map[uint64]int{}
	var keys []uint64
	for len(c.tables) < 2 || c.tables[1].keys < 1000 {
		key := r.Uint64()
		if len(keys) > 0 && r.IntN(10) == 0 {
			key = keys[r.IntN(len(keys))]
		}
		got, err := c.Add(key)
		if err != nil || got != want[key] {
			t.Fatalf("key %d of %d has come %d times before, not %d (%v)", key, len(keys), want[key], got, err)
		}
		want[key]++
		keys = append(keys, key)
	}
}
