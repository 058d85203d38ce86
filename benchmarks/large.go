package main

import (
	"fmt"
	"time"
)

// largeCasesOf run on each material.
func largeCasesOf(m *material) []comparison {
	return []comparison{
		{name: "50,000 loose files", input: loose(m, 50_000), redate: mirrorRun, peers: []program{
			{name: "cp -r, sync", command: "cp -r $IN $OUT; sync -f $OUT", target: 0.5},
		}},
		{name: "A gzip shard of 1.2 GB", input: oneSet(m, ".xml.gz", 10), redate: filterRun, heavy: true, peers: []program{
			filterRun.onTenth(oneSet(m, ".xml.gz", 1)),
		}},
	}
}

func largeCases(c corpus) []comparison {
	all := append(flatCases(c), cappedCases(c.medline)...)
	all = append(all, manyObjectsCase())
	return append(all, rerunCases(c.medline)...)
}

// flatCases show that memory does not grow with the input.
func flatCases(c corpus) (all []comparison) {
	add := func(each comparison, tenth input) {
		each.peers, each.heavy = []program{each.redate.onTenth(tenth)}, true
		all = append(all, each)
	}
	logging := program{name: "redate", command: "redate -q --log $OWN/log $IN -o $OUT", prepare: "rm -f $OWN/log"}
	parquet := redate("redate dates -q --format parquet $IN -o $OUT")
	big, small := oneSet(c.pubmed, ".xml.gz", 10), oneSet(c.pubmed, ".xml.gz", 1)
	add(comparison{name: "One deflate block of 1.2 GB", input: oneBlock(c.pubmed, 10), needs: igzip.needs, redate: filterRun, maxMemory: 100}, oneBlock(c.pubmed, 1))
	add(comparison{name: "--log on a shard of 1.2 GB", input: big, redate: logging, maxMemory: 100}, small)
	add(comparison{name: "--log on a zip of 350,000 files", input: zipOf(c.medline, 350_000), redate: logging, maxMemory: 150}, zipOf(c.medline, 35_000))
	add(comparison{name: "dates to CSV from 1.2 GB", input: big, redate: datesRun, judge: tenTimesTheRows(csvRows), maxMemory: 100}, small)
	add(comparison{name: "dates to Parquet from 1.2 GB", input: big, redate: parquet, judge: tenTimesTheRows(parquetRows), maxMemory: 150}, small)
	records := redate("redate dates -q --per-record --format parquet $IN -o $OUT")
	add(comparison{name: "--per-record to Parquet from 1.2 GB", input: big, redate: records, judge: tenTimesTheRows(parquetRows), maxMemory: 150}, small)
	add(comparison{name: "verify on a shard of 1.2 GB", input: big, redate: verifyRun, maxMemory: 100}, small)
	return all
}

// cappedCases run under a limit on memory that the kernel enforces.
func cappedCases(records *material) (all []comparison) {
	add := func(c comparison, peers ...program) {
		c.peers, c.maxMemory, c.capped = peers, 150, true
		all = append(all, c)
	}
	grown := func(name string, run program, in, tenth input) {
		add(comparison{name: name, input: in, redate: run, heavy: true}, run.onTenth(tenth))
	}
	grown("A text node of 2 GB", filterRun, longText(2000, ".xml"), longText(200, ".xml"))
	grown("A tar member of 2 GB", filterRun, longText(2000, ".tar"), longText(200, ".tar"))
	grown("A zip of 350,000 files", filterRun, zipOf(records, 350_000), zipOf(records, 35_000))
	grown("200,000 small files", mirrorRun, loose(records, 200_000), loose(records, 20_000))
	for _, limit := range []struct{ name, start, filling string }{{"nesting", "", "<a>"}, {"tag size", "<a b='", "x"}, {"hold", "<date><month>", "x"}} {
		refuse := redate(fmt.Sprintf(`{ printf %%s %q; yes %q | head -c 200M; } | redate check 2>&1 | grep '%s limit'; [ ${PIPESTATUS[2]} = 0 ]`,
			limit.start, limit.filling, limit.name))
		refuse.unverified = true
		add(comparison{name: "200 MB past the " + limit.name + " limit", input: longText(0, ".xml"), redate: refuse, maxTime: 3 * time.Second})
	}
	return all
}

// rerunCases find nothing to do in a tree that an earlier run has done.
func rerunCases(records *material) []comparison {
	rerun := func(before, command string) program {
		return program{name: "redate", command: command, setup: before + command, collect: "ln -s $OWN/tree $OUT", skips: true}
	}
	inPlace := rerun("cp -r $IN $OWN/tree; ", "redate -qw --state $OWN/state $OWN/tree")
	const mirror = "redate -q --state $OWN/state $IN -o $OWN/tree"
	plainMirror := rerun("", mirror)
	plainMirror.name, plainMirror.target = "itself without --delete", 0.5
	tree := loose(records, 100_000)
	return []comparison{
		{name: "A rerun over 100,000 files", input: tree, redate: inPlace, maxMemory: 100, peers: []program{
			{name: "find with a stat of each", command: `find $IN -type f -printf '%s %T@\n'`, target: 1.0 / 3},
		}},
		{name: "A rerun with --delete over 100,000 files", input: tree, redate: rerun("", mirror+" --delete"), maxMemory: 100, peers: []program{plainMirror}},
	}
}
