package corpus_test

import (
	"strings"
	"testing"
)

func TestUndoPassesOverAnUnreadMemberOfTheSameName(t *testing.T) {
	const binary = "\x00\x01\x02\x03"
	var set string
	for _, content := range []string{binary, before, after, binary, before} {
		set = strings.TrimSuffix(set, strings.Repeat("\x00", 1024)) + tree{"a.xml": content}.tar()
	}
	p := newPlace(t, tree{"set.tar": set})
	p.run("-w", "set.tar", "--log", "log").exits(2, "binary data")
	p.run("undo", "--log", "log").exits(0, "2 documents restored")
	same(t, "set.tar", p.read("set.tar"), set)

	p.write(tree{"set.tar": tree{"a.xml": binary}.tar()})
	p.run("undo", "--log", "log").exits(2, "set.tar:a.xml: it holds binary data")
}

func TestAFileThatHoldsNoXMLCountsOnce(t *testing.T) {
	p := newPlace(t, tree{"in/a.txt": "no XML\n", "in/b.txt": after})
	for _, args := range [][]string{{"in", "-o", "out"}, {"-w", "in"}, {"check", "in"}} {
		p.run(append(args, "--include", "*.txt")...).exits(0, "2 files (", "1 unchanged", "1 copied")
	}
}
