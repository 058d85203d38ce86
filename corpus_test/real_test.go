package corpus_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/testkit/oracle"
)

func corpusDir(t *testing.T) string {
	dir, err := filepath.Abs(testkit.NeedDir(t, "REDATE_TEST_CORPUS", "the corpus of real documents"))
	must(t, err)
	return dir
}

// corpus returns the real shards as they are shipped.
func corpus(t *testing.T) tree {
	names, _ := filepath.Glob(filepath.Join(corpusDir(t), "*.gz"))
	shards := tree{}
	for _, name := range names {
		data, err := os.ReadFile(name)
		must(t, err)
		shards[filepath.Base(name)] = string(data)
	}
	return shards
}

// articles returns the real JATS and NLM articles.
func articles(t *testing.T) tree { return untar(t, gunzip(t, corpus(t)["jats.tar.gz"])) }

func TestCorpusChangesOnlyDates(t *testing.T) {
	t.Parallel()
	shards := corpus(t)
	p, want, values := newPlace(t, shards.under("in")), tree{}, 0
	for name, doc := range shards.documents(t) {
		regular, n := oracle.Rewrite([]byte(doc))
		want[name], values = string(regular), values+n
	}
	p.run("in", "-o", "out", "--summary", "summary").exits(0)
	sameTree(t, p.tree("out").documents(t), want)
	same(t, "months and days met", p.summary("summary").Values.Read, values)
	t.Logf("%d documents with %d months and days", len(want), values)

	p.run("out", "-o", "again").exits(0, "0 changes")
	p.holds("again", p.tree("out"))
}

func TestCorpusArchiveMatchesItsMembers(t *testing.T) {
	t.Parallel()
	p := newPlace(t, articles(t).under("loose"))
	p.write(tree{"jats.tar.gz": corpus(t)["jats.tar.gz"]})
	p.run(append(everyRule, "-w", ".")...).exits(0)
	p.holds("loose", untar(t, gunzip(t, p.read("jats.tar.gz"))))
}

func TestCorpusEveryOptionIsIdempotentAndUndone(t *testing.T) {
	testkit.Long(t)
	shards := corpus(t)
	p := newPlace(t, shards.under("in"))
	for _, flags := range []string{"--keep-printed --keep-ranges --keep-in ref-list", "--lang pt", "--tidy-seasons", "--add-number", "--add-iso --recover", "--split-medline --drop-placeholders --date-order mdy"} {
		args := append(strings.Fields(flags), "-w", "in", "--log", "log")
		p.run(args...).exits(0)
		p.run(args...).exits(0, "\n0 changes")
	}
	p.run("undo", "--log", "log").exits(0)
	sameTree(t, p.tree("in").documents(t), shards.documents(t))

	p.run(append(everyRule, "-w", "in", "--log", "once")...).exits(0)
	p.run(append(everyRule, "-w", "in")...).exits(0, "\n0 changes")
	p.run("undo", "--log", "once").exits(0)
	sameTree(t, p.tree("in").documents(t), shards.documents(t))
}

var (
	citedDate = regexp.MustCompile(`<date-in-citation([^>]*)>([^<]+)</`)
	isoAttr   = regexp.MustCompile(`\s+iso-8601-date="([^"]*)"`)
)

// strippedAndAdded returns the articles as published, and with redate's
// iso-8601-date attributes in place of the publishers'.
func strippedAndAdded(t *testing.T) (published, added tree) {
	published, stripped := articles(t), tree{}
	for name, doc := range published {
		stripped[name] = isoAttr.ReplaceAllString(doc, "")
	}
	p := newPlace(t, stripped)
	p.run("-w", "--add-iso", "--keep-printed", ".").exits(0)
	return published, p.tree(".")
}

// The texts are taken out of their articles, as some of those have a DTD without the attribute.
func TestCorpusCitedDatesAreRead(t *testing.T) {
	t.Parallel()
	var doc strings.Builder
	for _, article := range articles(t) {
		for _, m := range citedDate.FindAllStringSubmatch(article, -1) {
			fmt.Fprintf(&doc, "<date-in-citation>%s</date-in-citation>\n", m[2])
		}
	}
	all := citedDate.FindAllStringSubmatch(newPlace(t, nil).fed(doc.String()).run("--add-iso").exits(0).stdout, -1)
	read := 0
	for _, m := range all {
		iso := isoAttr.FindStringSubmatch(m[1])
		if iso == nil {
			t.Logf("not read: %s", m[2])
			continue
		}
		read++
		if day, err := time.Parse(time.DateOnly, iso[1]); !strings.Contains(m[2], iso[1][:4]) || err == nil && !strings.Contains(m[2], day.Format("2")) {
			t.Errorf("%q gives %s", m[2], iso[1])
		}
	}
	// The share is of all texts, those without one unambiguous date too.
	if t.Logf("%d of %d texts are read", read, len(all)); 10*read < 9*len(all) || read == 0 {
		t.Error("fewer than 90% are read")
	}
}

func TestCorpusAgreesWithThePublishers(t *testing.T) {
	testkit.Long(t)
	published, added := strippedAndAdded(t)
	holder := regexp.MustCompile(`<(date|pub-date|string-date|date-in-citation|year)(\s[^>]*)?>`)
	tally := map[string]int{}
	var contradictions []string
	for _, name := range published.names() {
		ours := holder.FindAllStringSubmatch(added[name], -1)
		for i, m := range holder.FindAllStringSubmatch(published[name], -1) {
			theirs, mine := isoAttr.FindStringSubmatch(m[2]), isoAttr.FindStringSubmatch(ours[i][2])
			switch {
			case theirs == nil:
			case mine == nil && m[1] == "year" && len(strings.TrimSpace(theirs[1])) == 4:
				tally["left out, as it says no more than the year"]++
			case mine == nil && m[1] == "year" && strings.Contains(ours[max(0, i-1)][2], theirs[0]):
				tally["the same, on the element around the year"]++
			case mine == nil:
				tally["left out on "+m[1]]++
				t.Logf("left out: %s %s", name, m[0])
			case mine[1] == theirs[1]:
				tally["the same"]++
			case strings.HasPrefix(theirs[1], mine[1]), strings.HasPrefix(mine[1], strings.TrimSpace(theirs[1])):
				tally["of another precision"]++
				t.Logf("of another precision: %s %s, not %s", name, mine[1], theirs[1])
			default:
				contradictions = append(contradictions, mine[1]+" for "+theirs[1])
			}
		}
	}
	for _, outcome := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%d are %s", tally[outcome], outcome)
	}
	// In each of these, the publisher's attribute contradicts the publisher's own text.
	same(t, "contradictions", strings.Join(contradictions, ", "), "2017 for 2019-01-11, 2018 for 2019-01-11, 2010-01-19 for 2020-01-19")
	if tally["the same"] < 10*(tally["of another precision"]+len(contradictions)) {
		t.Error("too few agree")
	}
}

func TestCorpusRecordsHaveAPublicationYear(t *testing.T) {
	t.Parallel()
	shards := corpus(t)
	record := regexp.MustCompile(`(?s)<MedlineCitation .*?<PMID[^>]*>(\d+).*?<PubDate>.*?(\d{4})`)
	var want, got []string
	for _, name := range []string{"medline-2016.xml.gz", "pubmed-export.xml.gz"} {
		for _, m := range record.FindAllStringSubmatch(gunzip(t, shards[name]), -1) {
			want = append(want, m[1]+" "+m[2])
		}
		for line := range strings.Lines(newPlace(t, nil).fed(shards[name]).run("dates", "--format", "json").exits(0).stdout) {
			var row struct {
				PMID, Element string
				Year          int
			}
			must(t, json.Unmarshal([]byte(line), &row))
			if row.Element == "PubDate" {
				got = append(got, fmt.Sprint(row.PMID, " ", row.Year))
			}
		}
	}
	same(t, "records", len(want), 896)
	same(t, "years by PMID", strings.Join(got, ", "), strings.Join(want, ", "))
}
