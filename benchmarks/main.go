// Command benchmarks runs redate and each installed peer in turns, on inputs
// built from a folder of real XML. It checks redate's output, prints a table,
// and exits 1 if a target is missed. docs/performance.md explains the method.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) > 2 && os.Args[1] == "peer" {
		check(runPeer(os.Args[2], os.Args[3:]))
		return
	}
	folder := flag.String("corpus", "", "a `folder` with JATS articles, MEDLINE and PubMed records, loose, gzipped or in .tar.gz")
	work := flag.String("work", "", "keep the inputs in this `folder` for the next run (default: a temporary one)")
	only := flag.String("only", "", "run only the cases whose names match this `regexp`")
	rounds := flag.Int("rounds", 5, "timed runs of each program; the median counts. 0 only builds the inputs")
	large := flag.Bool("large", false, "add the cases with gigabytes of input and many files; they need 30 GB of disk")
	chart := flag.String("chart", "", "draw the speeds into this SVG `file`")
	baseline := flag.String("baseline", "", "run each case with this other redate `binary` too, which must not be faster")
	flag.Parse()
	chosen, err := regexp.Compile(*only)
	check(err)
	if *folder == "" || *rounds < 0 {
		flag.Usage()
		os.Exit(2)
	}

	dir := *work
	if dir == "" {
		dir, err = os.MkdirTemp("", "redate-benchmarks-")
		check(err)
		atExit = append(atExit, func() { os.RemoveAll(dir) })
	}
	dir, err = filepath.Abs(dir)
	check(err)
	b := newBench(dir, *rounds)
	var results []result
	for _, c := range cases(readCorpus(*folder), *large) {
		if !chosen.MatchString(c.title()) {
			continue
		}
		if *baseline != "" {
			binary, err := filepath.Abs(*baseline)
			check(err)
			c.peers = append(c.peers, c.redate.builtAs(binary))
		}
		log.Print(c.title())
		r := b.plan(c)
		if *rounds > 0 {
			b.measure(r)
			results = append(results, r)
		}
	}
	tables, missed := tabulate(results)
	fmt.Print(machine(), "\n", tables)
	if *chart != "" {
		check(os.WriteFile(*chart, drawChart(results), 0o666))
	}
	if missed {
		exit(1)
	}
	exit(0)
}

// atExit holds what must be cleaned up, also after an error.
var atExit []func()

func exit(code int) {
	for _, cleanUp := range slices.Backward(atExit) {
		cleanUp()
	}
	os.Exit(code)
}

func check(err error) {
	if err != nil {
		log.Print(err)
		exit(2)
	}
}
