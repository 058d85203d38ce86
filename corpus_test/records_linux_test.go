package corpus_test

import (
	"strings"
	"testing"
)

func TestUndoPassesOverAnUnreadMemberOfTheSameName(t *testing.T) {
	t.Parallel()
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
	t.Parallel()
	p := newPlace(t, tree{"in/a.txt": "no XML\n", "in/b.txt": after})
	for _, args := range [][]string{{"in", "-o", "out"}, {"-w", "in"}, {"check", "in"}} {
		p.run(append(args, "--include", "*.txt")...).exits(0, "2 files (", "1 unchanged", "1 copied")
	}
}

func TestUndoOfRunsBeforeAndAfterAMoveThatLeftALink(t *testing.T) {
	t.Parallel()
	const dated = "<date><day>2</day><month>May</month><year>2003</year></date>\n"
	p := newPlace(t, tree{"old/sub/a.xml": dated, "old/b.xml": dated})
	p.sh("redate -qw old --log log; mv old new; ln -s new old; redate -qw old --log log --add-iso")
	p.run("undo", "--log", "log", "old/sub").exits(0, "1 document restored")
	p.run("undo", "--log", "log").exits(0, "in "+p.path("new")+"\n", "1 document restored")
	p.holds("new", tree{"sub/a.xml": dated, "b.xml": dated})
}

func TestUndoNamesAFileThatIsADirectoryNow(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before})
	p.sh("redate -qw a.xml --log log; mv a.xml b.xml; mkdir a.xml; mv b.xml a.xml/")
	p.run("undo", "--log", "log").exits(2, "a.xml: not restored: it is a directory now")
}

func TestEntriesThatDoNotFitLeaveRoomInTheLog(t *testing.T) {
	t.Parallel()
	many := strings.Repeat(before, 50)
	p := newPlace(t, tree{"in/a.xml": many, "in/b.xml": before})
	p.attempt("ulimit -f 8; trap '' XFSZ; redate -qw in --jobs 1 --log log").exits(2, "a.xml: cannot write the log")
	p.holds("in", tree{"a.xml": many, "b.xml": after})
	same(t, "lines in the log", strings.Count(p.read("log"), "\n"), 3)
	p.run("undo", "--log", "log").exits(0, "1 document restored")
}

func TestAFileThatBeginsAsACutLogIsNotTakenForOne(t *testing.T) {
	t.Parallel()
	for _, other := range []string{"{\n  \"version\": 1\n}\n", "\nnotes\n"} {
		p := newPlace(t, tree{"a.xml": before, "other": other})
		p.run("-w", "a.xml", "--log", "other").exits(2, "other is not a redate log")
		same(t, "the files", p.read("a.xml")+p.read("other"), before+other)
	}
}

func TestUndoPassesOverACutMemberOfTheSameName(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"long.xml": strings.Repeat(after, 1000), "a.xml": before})
	p.sh("gzip <long.xml | head -c -6 >a.xml.gz; tar cf set.tar a.xml.gz; gzip -f a.xml; tar rf set.tar a.xml.gz; cp set.tar was.tar")
	p.run("-w", "set.tar", "--log", "log", "--backup-dir", "kept").exits(2, "cut off")
	p.run("undo", "--log", "log").exits(0, "1 document restored")
	same(t, "set.tar", p.read("set.tar"), p.read("was.tar"))
}
