package vocabulary

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func knownElements() (list []Element) {
	for _, v := range all {
		list = append(list, v.Elements...)
	}
	return list
}

func TestEveryElementIsFound(t *testing.T) {
	table, seen := TableFor(NamedParts{}), map[string]bool{}
	for _, e := range knownElements() {
		if seen[e.Name] {
			t.Errorf("two vocabularies have the element %s", e.Name)
		}
		seen[e.Name] = true
		if got := table.TermOf(e.Name).Name; got != e.Name {
			t.Errorf("%s is found as %q", e.Name, got)
		}
		if upper := strings.ToUpper(e.Name); upper != e.Name && e.Role.Is(ExactCase) == (table.TermOf(upper).Name == e.Name) {
			t.Errorf("%s is found as %q, with the role %b", upper, table.TermOf(upper).Name, e.Role)
		}
	}
}

func TestEveryPatternOfAVocabularyIsValid(t *testing.T) {
	for _, v := range all {
		patterns := strings.Fields(v.Inside)
		for _, r := range v.Readings {
			patterns = append(patterns, strings.Fields(r.At)...)
		}
		for _, text := range patterns {
			if err := CheckPattern(text); err != nil {
				t.Error(err)
			}
		}
	}
	if TableFor(NamedParts{}).isCrowded {
		t.Errorf("a name stands in more than %d places", mostSteps)
	}
}

// TestTableAgreesWithTheDTDs asks xmllint about every structural column, in every NLM and JATS DTD.
func TestTableAgreesWithTheDTDs(t *testing.T) {
	corpus := testkit.NeedDir(t, "REDATE_TEST_CORPUS", "the corpus of real documents")
	testkit.NeedPrograms(t, "xmllint", "tar", "xz")
	dir := t.TempDir()
	testkit.Must(t, exec.Command("tar", "xf", filepath.Join(corpus, "dtds.tar.xz"), "-C", dir).Run())
	catalogs, _ := filepath.Glob(filepath.Join(dir, "*", "catalog*.xml"))
	deeper, _ := filepath.Glob(filepath.Join(dir, "*", "*", "catalog*.xml"))
	ids := map[string]bool{}
	for _, name := range append(catalogs, deeper...) {
		text, err := os.ReadFile(name)
		testkit.Must(t, err)
		for _, m := range regexp.MustCompile(`publicId="(-//NLM//DTD (?:JATS \(Z39.96\) )?(?:Journal|Article Auth)[^"]* DTD v[^"]*)"`).FindAllSubmatch(text, -1) {
			ids[string(m[1])] = !strings.Contains(string(m[1]), "OASIS") && !strings.Contains(string(m[1]), "MathML") // those have the same dates
		}
	}
	tried := map[Family]int{}
	for id, wanted := range ids {
		if wanted && holdTableAgainst(t, dir, id) {
			tried[Decide(ByPublicID(strings.ToLower(id)))]++
		}
	}
	t.Logf("DTDs of NLM: %d, of JATS 1.0: %d, of later JATS: %d", tried[NLM], tried[JATS10], tried[JATS11])
	if len(tried) != 3 || tried[NLM] < 10 || tried[JATS10] < 3 || tried[JATS11] < 10 {
		t.Errorf("too few DTDs were found, or some have another vocabulary: %v", tried)
	}
}

func holdTableAgainst(t *testing.T, dir, publicID string) (found bool) {
	const day, month, season, year = "<day/>", "<month/>", "<season/>", "<year/>"
	contents := []string{day + month + year, year + month + day, month + year, year + month, season + year, year + season, year}
	lines := []string{fmt.Sprintf(`<!DOCTYPE set PUBLIC %q "none.dtd" [<!ELEMENT set ANY>]><set>`, publicID)}
	lineOf := map[string]int{}
	for _, known := range knownElements() {
		for _, content := range contents {
			lines = append(lines, fmt.Sprintf("<%s>%s</%[1]s>", known.Name, content))
			lineOf[known.Name+content] = len(lines)
		}
		lines = append(lines, fmt.Sprintf(`<%s %s="2003"/>`, known.Name, ISOAttr))
	}
	lint := exec.Command("xmllint", "--noout", "--nonet", "--valid", "-")
	lint.Stdin, lint.Env = strings.NewReader(strings.Join(lines, "\n")+"</set>"), []string{"XML_CATALOG_FILES=" + filepath.Join(dir, "catalog.xml")}
	output, _ := lint.CombinedOutput() // many samples are invalid on purpose
	faults := string(output)
	if strings.Contains(faults, "none.dtd") {
		return false
	}
	badContent := map[string]bool{}
	for _, m := range regexp.MustCompile(`(?m)^-:(\d+):.*(?:content does not follow|list of possible children|declared #PCDATA|declared EMPTY)`).FindAllStringSubmatch(faults, -1) {
		badContent[m[1]] = true
	}
	v := Decide(ByPublicID(strings.ToLower(publicID)))
	for _, known := range knownElements() {
		if strings.Contains(faults, "No declaration for element "+known.Name+"\n") {
			continue
		}
		allows := func(content string) bool { return !badContent[fmt.Sprint(lineOf[known.Name+content])] }
		check := func(column string, table, dtd bool) {
			if table != dtd {
				t.Errorf("%s, <%s>, %s: the table says %v, and the DTD %v", publicID, known.Name, column, table, dtd)
			}
		}
		check("iso", v.In(known.ISO), !strings.Contains(faults, "attribute "+ISOAttr+" of element "+known.Name+"\n"))
		if !allows(month+year) && !allows(year+month) {
			continue
		}
		check("sparse", v.In(known.Sparse), allows(year))
		if v.In(known.Season) {
			check("season", true, allows(month+year) == allows(season+year) && allows(year+month) == allows(year+season))
		}
		if dayFirst, dayLast := allows(day+month+year), allows(year+month+day); dayFirst != dayLast {
			check("day first", known.Role.Is(DayFirst), dayFirst)
			check("day last", known.Role.Is(DayLast), dayLast)
		}
	}
	return true
}
