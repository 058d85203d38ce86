package corpus_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func TestPartsAreDisjointAndComplete(t *testing.T) {
	t.Parallel()
	const parts = 3
	p := newPlace(t, mixedDump(10, 1).under("in"))
	p.run("in", "-o", "whole").exits(0)
	var together []*process
	all, sum := tree{}, 0
	for i := range parts {
		shard := fmt.Sprintf("--shard=%d/%d", i, parts)
		together = append(together, p.start("in", "-o", "shared", shard))
		p.run(p.path("in")+"/", "-o", fmt.Sprint(i), shard).exits(0)
		part := p.tree(fmt.Sprint(i))
		part.documents(t) // each checksum file has its shard beside it
		maps.Copy(all, part)
		if sum += len(part); len(part) == 0 {
			t.Errorf("part %d is empty", i)
		}
	}
	same(t, "files in the parts", sum, len(all))
	p.holds("whole", all)
	for _, c := range together {
		c.wait().exits(0)
	}
	p.holds("shared", all)
}

// The split is part of the contract: the first eight bytes of the SHA-256 of the relative path, modulo N.
func TestAFileKeepsItsPart(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": "", "b.xml": "", "c.xml": "", "d/a.xml": "", "d/b.xml": "", "d/c.xml": ""}.under("in"))
	p.run("in", "-o", "out", "--shard", "0/3").exits(0)
	same(t, "part 0 of 3", strings.Join(p.tree("out").names(), " "), "a.xml d/b.xml d/c.xml")
}
