package corpus_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// looseFolders is a tree in PMC's layout, with one text for all its articles.
func looseFolders(count int, article string) tree {
	files := tree{}
	for i := range count {
		name := fmt.Sprintf("PMC%d.1", 100+i)
		files[name+"/"+name+".xml"], files[name+"/"+name+".pdf"] = article, "%PDF"
	}
	return files
}

// objectRequests counts those since the last call by their methods, without the listings.
func (m *s3Mock) objectRequests() string {
	counts := map[string]int{}
	for _, r := range m.seen() {
		if !isListing(r) {
			counts[r.Method]++
		}
	}
	return fmt.Sprint(counts)
}

func TestS3AnObjectCostsOneRequest(t *testing.T) {
	t.Parallel()
	files := looseFolders(10, before)
	m := startS3Mock(t, files.under("b/in"))
	p := m.place(t, tree{"list": "s3://b/in/PMC100.1/PMC100.1.xml\ns3://b/in/PMC101.1/PMC101.1.xml\n"})
	for _, c := range []struct{ command, requests string }{
		{"s3://b/in/ -o s3://b/out/ --state state --delete", "map[GET:20 PUT:20]"},
		{"s3://b/in/ -o s3://b/out/ --state state --delete", "map[]"},
		{"verify s3://b/in/ s3://b/out/", "map[GET:40]"},
		{"check s3://b/out/", "map[GET:10]"},
		{"dates s3://b/in/ -o s3://b/tables/", "map[GET:10 PUT:10]"},
		{"s3://b/in/ -o xml --only *.xml", "map[GET:10]"},
		{"--files-from list -o listed", "map[GET:2]"},
	} {
		p.run(strings.Fields(c.command)...).exits(0)
		same(t, c.command, m.objectRequests(), c.requests)
	}
	sameTree(t, m.tree("b/out"), looseFolders(10, after))
}

func TestS3RequestsWaitTogetherAndRowsKeepTheirOrder(t *testing.T) {
	t.Parallel()
	const articles = 40
	files := looseFolders(articles, before)
	m := startS3Mock(t, files.under("b/in"))
	p := m.place(t, files.under("in"))
	var waiting atomic.Int64
	m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
		if !isListing(r) { // no answer comes before all are asked for, and the last comes first
			place := waiting.Add(1)
			waitFor(t, "all requests", func() bool { return waiting.Load() >= articles })
			time.Sleep(time.Duration(articles-place) * time.Millisecond)
		}
		return false
	})
	rows := p.run("dates", "-j1", "s3://b/in/").exits(0).stdout
	same(t, "the rows", strings.ReplaceAll(rows, "s3://b/", ""), strings.ReplaceAll(p.run("dates", "in/").exits(0).stdout, `\`, "/"))
}

func TestS3AnObjectThatChangesAfterTheListingIsReadAsItIsNow(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/in/a.xml": "<old/>"})
	m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
		if !isListing(r) {
			m.put("b/in/a.xml", before, nil)
		}
		return false
	})
	p := m.place(t, nil)
	p.run("s3://b/in/", "-o", "out").exits(0)
	p.holds("out", tree{"a.xml": after})
}

func TestOnlyOmitsAllOtherFiles(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a/a.xml": before, "in/a/a.pdf": "%PDF", "in/b/b.xml": before, "in/c/c.xml.gz": gz(before), "in/images/i.png": "png"})
	p.run("in", "-o", "xml", "--only", "*.xml").exits(0)
	p.holds("xml", tree{"a/a.xml": after, "b/b.xml": after})
	p.run("verify", "in", "xml", "--only", "*.xml", "--strict").exits(0)
	p.run("verify", "in", "xml").exits(1)
	p.run("in/a/a.pdf", "in/b/b.xml", "-o", "named", "--only", "*.xml").exits(0)
	p.holds("named", tree{"b.xml": after})

	p.run("in", "-o", "xml", "--only", "*.xm", "--delete").exits(2, "--only matches no file of in")

	// --delete removes the outputs of chosen files that are gone, and no others.
	commands := map[string][]string{"out": {"in"}, "packed": {"in", "--compress", "gzip"}, "tables": {"dates", "in"}}
	for out, command := range commands {
		p.run(append(command, "-o", out+"/")...).exits(0)
	}
	p.sh("rm -r in/b in/images")
	for out, want := range map[string]string{
		"out": "a/a.pdf a/a.xml c/c.xml.gz images/i.png", "packed": "a/a.pdf a/a.xml.gz c/c.xml.gz images/i.png", "tables": "a/a.csv c/c.csv",
	} {
		p.run(append(commands[out], "-o", out+"/", "--only", "*.xml", "--delete")...).exits(0)
		same(t, out, strings.Join(p.tree(out).names(), " "), want)
	}
}

func TestS3SlowDownForAThirdOfAllRequests(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, looseFolders(15, before).under("b/in"))
	m.put("b/out/gone.xml", after, nil)
	var count atomic.Int64
	var refused sync.Map // none is refused twice, which keeps the pauses short
	m.refuse(http.StatusServiceUnavailable, "SlowDown", func(r *http.Request) bool {
		if count.Add(1)%3 != 0 {
			return false
		}
		_, isRepeat := refused.LoadOrStore(r.Method+r.URL.String(), true)
		return !isRepeat
	})
	m.place(t, nil).run("s3://b/in/", "-o", "s3://b/out/", "--delete").exits(0)
	sameTree(t, m.tree("b/out"), looseFolders(15, after))
}

// A part makes its directories well before it writes into them.
func TestAPartLeavesTheEmptyDirectoriesOfAnother(t *testing.T) {
	t.Parallel()
	files := looseFolders(8, before)
	for _, command := range []string{"in --only *.xml", "dates in"} {
		p := newPlace(t, files.under("in/deep"))
		p.sh("mkdir -p out/deep/gone; for d in in/deep/*; do mkdir out/${d#in/}; done")
		p.run(strings.Fields(command + " -o out/ --delete --shard 0/2")...).exits(0)
		same(t, command+": the directories", p.sh("ls out/deep"), p.sh("ls in/deep"))
	}
}
