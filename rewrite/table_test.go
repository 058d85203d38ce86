package rewrite

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestListsHaveEveryName(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "names.go", nil, 0)
	testkit.Must(t, err)
	declared := map[string][]string{}
	for n := range ast.Preorder(file) {
		if spec, isValue := n.(*ast.ValueSpec); isValue && spec.Type != nil {
			name := fmt.Sprint(spec.Type)
			declared[name] = append(declared[name], strings.Trim(spec.Values[0].(*ast.BasicLit).Value, `"`))
		}
	}
	listed := map[string]string{"Kind": fmt.Sprint(Kinds()), "Remedy": fmt.Sprint(Remedies()), "Rule": fmt.Sprint(Rules())}
	if fmt.Sprint(declared) != fmt.Sprint(listed) {
		t.Errorf("the constants are %v\nthe lists are     %v", declared, listed)
	}
}

func TestEveryTermIsFound(t *testing.T) {
	for i := range terms {
		if got := classOf(terms[i].name); got != i {
			t.Errorf("%q is term %d, and is found as %d", terms[i].name, i, got)
		}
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
			ids[string(m[1])] = !containsAny(string(m[1]), "OASIS", "MathML") // those have the same dates
		}
	}
	tried := map[vocabulary]int{}
	for id, wanted := range ids {
		if wanted && holdTableAgainst(t, dir, id) {
			tried[decide(publicSign(strings.ToLower(id)))]++
		}
	}
	t.Logf("DTDs of NLM: %d, of JATS 1.0: %d, of later JATS: %d", tried[nlm], tried[jats10], tried[jats11])
	if len(tried) != 3 || tried[nlm] < 10 || tried[jats10] < 3 || tried[jats11] < 10 {
		t.Errorf("too few DTDs were found, or some have another vocabulary: %v", tried)
	}
}

func holdTableAgainst(t *testing.T, dir, publicID string) (found bool) {
	const day, month, season, year = "<day/>", "<month/>", "<season/>", "<year/>"
	contents := []string{day + month + year, year + month + day, month + year, year + month, season + year, year + season, year}
	lines := []string{fmt.Sprintf(`<!DOCTYPE set PUBLIC %q "none.dtd" [<!ELEMENT set ANY>]><set>`, publicID)}
	lineOf := map[string]int{}
	for _, known := range terms[1:] {
		for _, content := range contents {
			lines = append(lines, fmt.Sprintf("<%s>%s</%[1]s>", known.name, content))
			lineOf[known.name+content] = len(lines)
		}
		lines = append(lines, fmt.Sprintf(`<%s %s="2003"/>`, known.name, isoAttr))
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
	v := decide(publicSign(strings.ToLower(publicID)))
	for _, known := range terms[1:] {
		if strings.Contains(faults, "No declaration for element "+known.name+"\n") {
			continue
		}
		allows := func(content string) bool { return !badContent[fmt.Sprint(lineOf[known.name+content])] }
		check := func(column string, table, dtd bool) {
			if table != dtd {
				t.Errorf("%s, <%s>, %s: the table says %v, and the DTD %v", publicID, known.name, column, table, dtd)
			}
		}
		check("iso", v.in(known.iso), !strings.Contains(faults, "attribute "+isoAttr+" of element "+known.name+"\n"))
		if !allows(month+year) && !allows(year+month) {
			continue
		}
		check("sparse", v.in(known.sparse), allows(year))
		if v.in(known.season) {
			check("season", true, allows(month+year) == allows(season+year) && allows(year+month) == allows(year+season))
		}
		if dayFirst, dayLast := allows(day+month+year), allows(year+month+day); dayFirst != dayLast {
			check("day first", known.role.is(roleDayFirst), dayFirst)
			check("day last", known.role.is(roleDayLast), dayLast)
		}
	}
	return true
}
