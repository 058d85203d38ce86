package corpus_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// counts are the numbers that one form gives, under names such as "cited unreadable". A zero is left out.
type counts map[string]int

func (c counts) add(name, number string) {
	if n, _ := strconv.Atoi(strings.ReplaceAll(number, ",", "")); n != 0 {
		c[name] += n
	}
}

// only keeps the counts whose names match a pattern.
func (c counts) only(pattern string) string {
	kept := counts{}
	for name, n := range c {
		if regexp.MustCompile(pattern).MatchString(name) {
			kept[name] = n
		}
	}
	return fmt.Sprint(kept)
}

func matches(pattern, text string) [][]string {
	return regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
}

func (p *place) countsOfJSON(name string) counts {
	var s struct {
		Changes, Findings map[string]int
		Dates             struct{ Own, Cited, Problems map[string]int }
	}
	must(p, json.Unmarshal([]byte(p.read(name)), &s))
	c := counts{}
	for group, numbers := range map[string]map[string]int{"rule": s.Changes, "kind": s.Findings, "own": s.Dates.Own, "cited": s.Dates.Cited, "problem": s.Dates.Problems} {
		for key, n := range numbers {
			c.add(group+" "+key, fmt.Sprint(n))
			if group == "kind" {
				c.add("findings", fmt.Sprint(n))
			}
		}
	}
	return c
}

func countsOfPage(page string) counts {
	c := counts{}
	for label, key := range map[string]string{"All": "read", "Readable": "readable", "As text": "text", "Unreadable": "unreadable", "Readable before": "readable_before", "Read-only": "read_only"} {
		for _, m := range matches(`>`+label+`<td class="n">([\d,]+)<td class="n">([\d,]+)`, page) {
			c.add("own "+key, m[1])
			c.add("cited "+key, m[2])
		}
	}
	for _, chart := range matches(`aria-label="\w+ by (rule|kind|problem):([^"]*)`, page) {
		for _, m := range matches(`(\S+) ([\d,]+)\.`, chart[2]) {
			c.add(chart[1]+" "+m[1], m[2])
		}
	}
	for _, m := range matches(`<td class="n">([\d,]+)<td class="share">`, page) {
		c.add("findings", m[1]) // by folder
	}
	return c
}

func countsOfText(text string) counts {
	c := counts{}
	for _, group := range matches(`(?m)^([\d,]+) (own|cited) dates(.*)`, text) {
		c.add(group[2]+" read", group[1])
		for label, key := range map[string]string{"->": "readable_before", "readable": "readable", "as text": "text", "unreadable": "unreadable", "read-only": "read_only"} {
			for _, m := range matches(`([\d,]+) `+label, group[3]) {
				c.add(group[2]+" "+key, m[1])
			}
		}
	}
	for group, head := range map[string]string{"rule": `changes(?: pending)?`, "kind": "findings", "problem": "dates with a problem"} {
		for _, list := range matches(head+` \((.*?)\)`, text) {
			for _, m := range matches(`(\d[\d,]*) ([\w-]+)`, list[1]) {
				c.add(group+" "+m[2], m[1])
			}
		}
	}
	for _, m := range matches(`([\d,]+) findings`, text) {
		c.add("findings", m[1])
	}
	return c
}

// textAgrees holds a summary against all the counts that it should give. It may sum up the least of a list as "other".
func textAgrees(t *testing.T, text string, all counts, pattern string) {
	t.Helper()
	got, want := countsOfText(text), counts{}
	for name, n := range all {
		if group, _, _ := strings.Cut(name, " "); got[name] == 0 && got[group+" other"] > 0 {
			name = group + " other"
		}
		want[name] += n
	}
	same(t, "the counts in\n"+text, got.only("."), want.only(pattern))
}

func TestCorpusCountsAgree(t *testing.T) {
	t.Parallel()
	p := newPlace(t, corpus(t).under("in"))
	p.write(tree{"in/more/a.xml": "<date><day>00</day><month>00</month><year>2003</year></date>"}) // two findings in one date

	plain := p.run("in", "-o", "out", "--summary", "plain.json").exits(0).stderr
	checked := p.run("check", "in", "--summary", "check.json", "--report", "check.html").exits(1)
	all := p.countsOfJSON("check.json")
	same(t, "the page of check", countsOfPage(p.read("check.html")).only("."), all.only("^(own|cited|rule|kind|findings)"))
	same(t, "the JSON of a rewrite", p.countsOfJSON("plain.json").only("."), all.only("^(rule|kind|findings)|(read|able|before|text)$"))
	for _, text := range []string{plain, checked.stderr} {
		textAgrees(t, text, all, "^(rule|kind|findings)|(read|able|before|text)$")
	}
	same(t, "placeholders that check lists", strings.Count(checked.stdout, ": placeholder: "), all["kind placeholder"])

	tabled := p.run("dates", "in", "--format", "json", "--summary", "dates.json", "--report", "dates.html").exits(0)
	same(t, "the JSON of dates", p.countsOfJSON("dates.json").only("."), all.only("."))
	same(t, "the page of dates", countsOfPage(p.read("dates.html")).only("."), all.only("^(own|cited|rule|problem|findings)"))
	textAgrees(t, tabled.stderr, all, "^problem|(read|unreadable|read_only)$")

	table := counts{}
	for line := range strings.Lines(tabled.stdout) {
		var row struct {
			Problem string
			IsCited bool `json:"in_citation"`
		}
		must(t, json.Unmarshal([]byte(line), &row))
		group := map[bool]string{false: "own", true: "cited"}[row.IsCited]
		table[group+" rows"]++
		if row.Problem != "" {
			table[group+" unreadable"]++
			table["problem "+row.Problem]++
		}
	}
	all["own rows"], all["cited rows"] = all["own read"]+all["own read_only"], all["cited read"]+all["cited read_only"]
	same(t, "the table", table.only("."), all.only("^problem|(rows|unreadable)$"))

	p.run("check", "in", "--all-rules", "--summary", "all.json").exits(1)
	more := p.countsOfJSON("all.json")
	same(t, "the source under --all-rules", more.only("(read|before)$"), all.only("(read|before)$"))
	promised := counts{}
	promised.add("more", matches(`--all-rules makes at least ([\d,]+)`, plain)[0][1])
	if gain := more["own readable"] + more["cited readable"] - all["own readable"] - all["cited readable"]; gain < promised["more"] {
		t.Errorf("--all-rules makes %d more dates readable, after\n%s", gain, plain)
	}
}

func TestARunWithoutDatesSaysSo(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": "<r><PubMonth>May</PubMonth></r>", "regular.xml": after})
	night := []string{"in", "-o", "out", "--state", "state"}
	p.run(night...).exits(0, "No date was found", "--month-in, --day-in, --year-in or --date-in")
	for _, args := range [][]string{night, {"check", "regular.xml"}, {"in", "-o", "named", "--month-in", "PubMonth"}} {
		if said := p.run(args...).exits(0).stderr; strings.Contains(said, "No date") || strings.Contains(said, "--month-in") {
			t.Errorf("%s says\n%s", args, said)
		}
	}
}

func TestFindingsAreCountedByFolder(t *testing.T) {
	t.Parallel()
	const bad = "<month>Augst</month>"
	p := newPlace(t, tree{"a.xml": bad, "in/a.tar": tree{"b.xml": bad, "./j/c.xml": bad + bad}.tar(), "in/good/d.xml": before, "in/cut/e.xml": bad + broken})
	p.fed(bad).run("check", "a.xml", "in", "-", "--summary", "s.json").exits(2)
	var s struct {
		Details struct {
			Folders struct{ Values []map[string]any }
		}
	}
	must(t, json.Unmarshal([]byte(p.read("s.json")), &s))
	same(t, "the folders", fmt.Sprint(s.Details.Folders.Values),
		"[map[count:2 folder:in/a.tar/j/] map[count:1 folder:./] map[count:1 folder:<stdin>/] map[count:1 folder:in/a.tar/]]")
}
