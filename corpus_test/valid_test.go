package corpus_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// everyRule is every flag that adds, moves or removes markup.
var everyRule = slices.Concat(everyOption, []string{"--split-medline", "--drop-placeholders", "--date-order=dmy", "--audit"})

func withDTDs(t *testing.T, files tree) *place {
	testkit.NeedPrograms(t, "xmllint", "tar", "xz")
	p := newPlace(t, files.under("in"))
	p.command("tar", "xf", filepath.Join(corpusDir(t), "dtds.tar.xz")).wait().exits(0)
	return p.with("XML_CATALOG_FILES=catalog.xml")
}

// valid lists the files under a directory that xmllint finds valid.
func (p *place) valid(dir string) []string {
	names := strings.Fields(p.sh(`find ` + dir + ` -type f -print0 | xargs -0 -P4 -n20 bash -c '
		for f; do if xmllint --noout --nonet --valid "$f" 2>/dev/null; then echo "${f#*/}"; fi; done' -`))
	slices.Sort(names)
	return names
}

func TestCorpusStaysValid(t *testing.T) {
	testkit.Long(t)
	all := articles(t)
	p := withDTDs(t, all)
	valid := p.valid("in")
	if t.Logf("%d of %d articles are valid as published", len(valid), len(all)); len(valid) < len(all)/2 {
		t.Fatal("too few are valid; the DTDs are probably not found")
	}
	p.run(append(everyRule, "in", "-o", "out")...).exits(0)
	still := p.valid("out")
	for _, name := range valid {
		if !slices.Contains(still, name) {
			t.Errorf("%s is no longer valid", name)
		}
	}
}

// TestPlantedDatesStayValid tries each parent of month in each DTD. Every
// sample has a line of its own, under a root that takes anything.
func TestPlantedDatesStayValid(t *testing.T) {
	testkit.Long(t)
	moves := []string{"date", "pub-date", "string-date", "date-in-citation", "product", "related-article", "related-object",
		"element-citation", "mixed-citation", "nlm-citation", "citation"}
	var samples []string
	for _, parent := range append(moves, "conf-date", "std", "access-date", "time-stamp") {
		for _, content := range []string{
			"<month>January-March</month><year>2003</year>", "<year>2003</year><month>Spring</month>",
			"<day>2</day><month>Jan/Feb</month><year>2003</year>", "<year>2003</year><month>Jan-Feb</month><time-stamp>12:00</time-stamp>",
			"<season>May</season><year>2003</year>", "<year>2003</year><season>May</season>", "<year>2003</year><month>5</month><season>May</season>",
			"<season>May</season><day>2</day><year>2003</year>", "<day>00</day><month>00</month><year>2003</year>", "<year>2003</year><month/><day>00</day>",
			"<day>00</day><month>Jan/Feb</month><year>2003</year>", "<day>00</day>", "3 May 2003", "<year>2003 May 3</year>",
		} {
			attrs := map[string]string{"related-article": ` related-article-type="other"`}[parent]
			samples = append(samples, fmt.Sprintf("<%s%s>%s</%[1]s>", parent, attrs, content))
		}
	}
	p, planted := withDTDs(t, nil), tree{}
	catalogs := p.sh("find . -name 'catalog*.xml' -exec cat {} +")
	for i, dtd := range regexp.MustCompile(`publicId="(-//NLM//DTD (?:JATS \(Z39.96\) )?Journal [^"]*)"`).FindAllStringSubmatch(catalogs, -1) {
		planted[fmt.Sprint(i, ".xml")] = fmt.Sprintf("<!DOCTYPE set PUBLIC %q 'none.dtd' [<!ELEMENT set ANY>]><set>\n%s</set>", dtd[1], strings.Join(samples, "\n"))
	}
	p.write(planted.under("in"))
	p.run(append(everyRule, "in", "-o", "out")...).exits(0)
	faults := func(name string) string {
		return p.command("xmllint", "--noout", "--nonet", "--valid", name).wait().stderr
	}
	valid, moved, dropped := 0, map[string]int{}, 0
	for name := range planted {
		old, fresh, lines := faults("in/"+name), faults("out/"+name), strings.Split(p.read("out/"+name), "\n")
		for i, sample := range samples {
			place := fmt.Sprintf("%s:%d:", name, i+2)
			if strings.Contains(old, place) || strings.Contains(old, "none.dtd") {
				continue
			}
			valid++
			if strings.Contains(sample, ">00<") && !strings.Contains(lines[i+1], ">00<") {
				dropped++
			}
			if strings.Contains(fresh, place) {
				t.Errorf("%s: %s was valid, and %s is not", lines[0], sample, lines[i+1])
			} else if !strings.Contains(sample, "<season>") && strings.Contains(lines[i+1], "<season>") {
				moved[sample[1:strings.IndexAny(sample, " >")]]++
			}
		}
	}
	t.Logf("%d of %d samples in %d DTDs are valid as planted; moves: %v", valid, len(planted)*len(samples), len(planted), moved)
	if dropped == 0 {
		t.Error("no removal was validated")
	}
	for _, parent := range moves {
		if moved[parent] == 0 {
			t.Errorf("no move under %s was validated", parent)
		}
	}
}
