package corpus_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

type summary struct {
	Version  int
	Command  string
	Shard    string
	ExitCode int `json:"exit_code"`
	Files    struct{ Changed, Unchanged, Copied, Skipped, Failed int }
	Values   struct {
		Read   int
		Before int `json:"regular_before"`
		After  int `json:"regular_after"`
	}
	Changes, Findings map[string]int
}

func (p *place) summary(name string) (s summary) {
	must(p, json.Unmarshal([]byte(p.read(name)), &s))
	return s
}

func TestSummaryAndMetrics(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "b.xml": after, "c.xml": "<month>Augst</month>", "d.txt": ""}.under("in"))
	args := []string{"in", "-o", "out", "--summary", "s.json", "--metrics", "m.prom"}
	metric := func(name string) string {
		return regexp.MustCompile(`(?m)^redate_` + regexp.QuoteMeta(name) + ` (\d+)$`).FindStringSubmatch(p.read("m.prom"))[1]
	}
	p.run(args...).exits(0)
	s := p.summary("s.json")
	same(t, "the summary", fmt.Sprint(s.Version, s.Command, s.ExitCode, s.Files, s.Values, s.Changes["day"], s.Findings["unknown"]), "1rewrite0 {1 2 1 0 0} {5 2 4} 1 1")
	same(t, "changed months", metric(`changes{rule="month"}`), "1")
	same(t, "the last success", metric("last_success_timestamp_seconds"), metric("last_run_timestamp_seconds"))
	for line := range strings.Lines(p.read("m.prom")) {
		if !regexp.MustCompile(`^(# (HELP|TYPE) redate_\w+ .+|redate_\w+(\{\w+="[\w-]+"\})? [\d.]+)\n$`).MatchString(line) {
			t.Errorf("not in Prometheus's text format: %q", line)
		}
	}

	// A reader that has the old files open is not disturbed, and a failure keeps the time of the last success.
	p.sh("sed -i 's/^redate_last_success_timestamp_seconds .*/redate_last_success_timestamp_seconds 1234/' m.prom; ln m.prom m.old; ln s.json s.old")
	p.write(tree{"in/e.xml.gz": gz(before)[:20]})
	p.run(args...).exits(2)
	same(t, "the last success", metric("last_success_timestamp_seconds"), "1234")
	same(t, "the exit code", metric("exit_code"), "2")
	same(t, "failed files", p.summary("s.json").Files.Failed, 1)
	same(t, "the old summary", p.summary("s.old").ExitCode, 0)
	same(t, "the old metrics", strings.Contains(p.read("m.old"), "redate_exit_code 0"), true)
}

// seen is what a browser makes of a report.
type seen struct {
	Title, Share, LeftAlone, Spellings, Map string
	Bars                                    []float64
	Foreign                                 int // elements that the page has no use for
	Overflows                               bool
}

// probe frames the report, whose own policy lets no script run in it.
const probe = `<iframe src="report.html" width="360" onload="look(contentDocument)"></iframe><script>
function look(d) {
	const text = id => d.getElementById(id)?.innerText ?? "";
	document.body.textContent = "SEEN" + encodeURIComponent(JSON.stringify({
		title: d.title, share: text("share"), leftAlone: text("left-alone"), spellings: text("spellings"), map: text("map"),
		bars: [...d.querySelectorAll("svg rect")].map(bar => bar.getBoundingClientRect().width),
		foreign: d.querySelectorAll("script, img, link, iframe, b, [src], [href]").length,
		overflows: d.documentElement.scrollWidth > d.documentElement.clientWidth,
	})) + " ";
}</script>`

func (p *place) browse() (page seen) {
	testkit.NeedPrograms(p, "chromium")
	p.write(tree{"probe.html": probe})
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files", "--user-data-dir=" + p.path("profile")}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(p.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, "chromium", append(args, "--dump-dom", "file://"+p.path("probe.html"))...).Output()
	must(p, err)
	found := regexp.MustCompile(`SEEN(%7B\S+)`).FindSubmatch(dom)
	if found == nil {
		p.Fatalf("the report did not load: %s", dom)
	}
	text, err := url.PathUnescape(string(found[1]))
	must(p, err)
	must(p, json.Unmarshal([]byte(text), &page))
	return page
}

func TestReportInABrowser(t *testing.T) {
	testkit.Long(t)
	const name, markup = `<img src=x onerror="document.title=1">.xml`, "<b>Augst</b><script>document.title=2</script>"
	p := newPlace(t, tree{
		"in/" + name: "<month>" + strings.ReplaceAll(markup, "<", "&lt;") + "</month>",
		"in/a.xml":   strings.Repeat(before, 2) + after + "<month>Augst</month>",
	})
	p.run("check", "in", "--report", "report.html").exits(1)
	page := p.browse()
	same(t, "the title", page.Title, "redate report")
	same(t, "the share", page.Share, "25.0% → 75.0%")
	same(t, "foreign elements", page.Foreign, 0)
	same(t, "it scrolls sideways", page.Overflows, false)
	same(t, "bars", len(page.Bars), 6)
	same(t, "the bar for after, against that for before", fmt.Sprintf("%.1f", page.Bars[1]/page.Bars[0]), "3.0")
	for want, text := range map[string]string{name + ":1:1": page.LeftAlone, markup: page.LeftAlone, "month\tMay\t05\tmonth\t2": page.Spellings} {
		if !strings.Contains(text, want) {
			t.Errorf("%q lacks %q", text, want)
		}
	}
	same(t, "the rows for words that could be months", page.Map, "spelling,month\nAugst,\n")
	p.write(tree{"map.csv": strings.ReplaceAll(page.Map, ",\n", ",8\n") + markup + ",8\n"})
	p.run("in", "-o", "out", "--map", "map.csv", "--strict", "--report", "report.html").exits(0)
	same(t, "the share with the filled-in rows", p.browse().Share, "25.0% → 100.0%")
}

func TestReportIsBounded(t *testing.T) {
	testkit.Long(t)
	var doc strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&doc, "<month>x%d%s</month><month>Augst</month>", i, strings.Repeat("y", 300))
	}
	p := newPlace(t, tree{"a.xml": doc.String()})
	p.run("-w", "a.xml", "--report", "report.html").exits(0)
	if page := p.read("report.html"); len(page) > 200_000 || !strings.Contains(page, `Augst</code><td>unknown<td class="n">50,000`) || !strings.Contains(page, "lower bounds") {
		t.Errorf("the report has %d bytes, or lacks the commonest value", len(page))
	}
}

func TestReportsNameWhatCouldNotBeRead(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.tar": tree{"good.xml": before, "bad\u202e.xml": broken}.tar(), "cut.xml.gz": gz(before)[:20]}.under("in"))
	for _, command := range [][]string{{"check", "in"}, {"in", "-o", "out"}, {"dates", "in"}} {
		said := p.run(append(command, "--summary", "s.json", "--report", "r.html")...).exits(2).stderr
		for _, name := range []string{`in/a.tar:bad\u202e.xml:2:16: `, "in/cut.xml.gz: "} {
			same(t, "mentions of "+name, strings.Count(said, name), 1)
		}
		for _, name := range []string{"s.json", "r.html"} {
			for _, want := range []string{`bad\u202e.xml`, "in/cut.xml.gz", "cut off"} {
				same(t, name+" holds "+want, strings.Contains(p.read(name), want), true)
			}
		}
	}
}

func TestReportsOfWholeDates(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"other/a.txt": before, "a.xml": "<PubDate><MedlineDate>2008 Jul-Aug</MedlineDate></PubDate>", "b.xml": `<article>
<pub-date iso-8601-date="2003-06"><month>5</month><year>2003</year></pub-date>
<element-citation><month>Oct</month><year>1999</year></element-citation></article>`})
	p.run("check", "a.xml", "b.xml", "--report", "r.html").exits(1, "2 own dates: 0 readable, 1 as text, 1 unreadable\n", "1 cited date: 0 -> 1 readable\n", "2003-06")
	for _, want := range []string{"1 more with <code>--split-medline", "2008, as a span: 1", "1999, to the month: 1", "Month names that citations lose", "2003-06"} {
		same(t, "the page holds "+want, strings.Contains(p.read("r.html"), want), true)
	}
	p.run("other", "-o", "out").exits(0, "No document was opened", "--include")
}
