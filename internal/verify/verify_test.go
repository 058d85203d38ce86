package verify

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/rewrite"
)

// idle spares the tests two new windows for each comparison.
var idle sync.Pool

func differences(t testing.TB, before, after string) []Difference {
	return differencesWith(t, vocabulary.NamedParts{}, before, after)
}

func differencesWith(t testing.TB, named vocabulary.NamedParts, before, after string) []Difference {
	fixes := map[string]string{"30 Feb 2003": "28", "Mai": "5", "Augst": "August", "junk": "remove", "20155": "2015", "Febr 30": "3 March 2020"}
	c := &comparison{Result: &Result{}, idle: &idle, Config: &Config{Named: named, Fixes: func(_, _, _ string) Fix {
		return func(_, value string) (string, bool) { fix, found := fixes[value]; return fix, found }
	}}}
	read := func(s string) *bufio.Reader { return bufio.NewReaderSize(strings.NewReader(s), bufferSize) }
	testkit.Must(t, c.documents("", read(before), read(after)))
	return c.Differences
}

const article = `<?xml version="1.0"?>
<!DOCTYPE set [<!ENTITY e "<month>May</month>">]><set><!-- <day>2</day> --><p a='1' >caf` + "\xe9 & \x01" + `<![CDATA[<day>2</day>]]><br/></p>
<pub-date><day>2</day><month>f&eacute;vrier</month><year>2003</year></pub-date>
<date><day>00</day> <month>jan./abr.</month><year>1999</year></date><date><season>setembro</season><year>2001</year></date>
<mixed-citation>A title, <month>May </month><day>22, </day><year>2003</year>; 12.</mixed-citation>
<string-date>cited 2006 Nov 15</string-date><string-date iso-8601-date="2022-07-00">July 2022</string-date>
<PubDate><MedlineDate>1970 Mar 25</MedlineDate></PubDate><PubDate><MedlineDate>2018 May/Jun</MedlineDate></PubDate></set>`

func rewritten(t testing.TB, before string) (string, error) {
	var out bytes.Buffer
	_, err := rewrite.Copy(&out, strings.NewReader(before), rewrite.Options{AddISO: true, AddNumber: true, SplitMedline: true, DropPlaceholders: true, TidySeasons: true})
	return out.String(), err
}

func TestEveryChangedByteOutsideADateIsCaught(t *testing.T) {
	t.Parallel()
	after, err := rewritten(t, article)
	testkit.Must(t, err)
	testkit.Same(t, "the true rewrite", fmt.Sprint(differences(t, article, after)), "[]")

	// Inside a value, and in the marks that have moved out of one, another byte may mean the same.
	inDate := make([]bool, len(after)+1)
	for _, at := range regexp.MustCompile(`(?i)<(?:day|month|season|year)\b[^>]*>([^<]*</\w+>[, ]*)`).FindAllStringSubmatchIndex(after[strings.Index(after, "<pub-date"):], -1) {
		for i := at[2]; i <= at[3]; i++ {
			inDate[strings.Index(after, "<pub-date")+i] = true
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range len(after) {
		for _, c := range []byte{after[i] ^ 1, after[i] ^ 0x20, ' ', '<', byte(random.IntN(256))} {
			for _, bent := range []string{after[:i] + string([]byte{c}) + after[i+1:], after[:i] + string([]byte{c}) + after[i:], after[:i] + after[i+1:]} {
				if bent != after && !inDate[i] && len(differences(t, article, bent)) == 0 {
					t.Fatalf("byte %d is not caught: %q", i, bent[max(0, i-40):min(len(bent), i+40)])
				}
			}
		}
	}
}

func TestEveryOtherDigitInADateIsCaught(t *testing.T) {
	t.Parallel()
	after, _ := rewritten(t, article)
	for i := range len(after) {
		for c := byte('0'); c <= '9' && '0' <= after[i] && after[i] <= '9'; c++ {
			if bent := after[:i] + string(c) + after[i+1:]; c != after[i] && len(differences(t, article, bent)) == 0 {
				t.Fatalf("it passes %q", bent[max(0, i-40):min(len(bent), i+40)])
			}
		}
	}
}

func TestMeanings(t *testing.T) {
	for pair, isSame := range map[string]bool{
		"<month>Augst</month>|<month>08</month>":                                                                    true,
		"<month>Augst</month>|<month>09</month>":                                                                    false,
		"<citation>18<month>Augst</month></citation>|<citation>18 <month>08</month></citation>":                     true,
		"<citation>18<month>Augst</month></citation>|<citation>18<month>08</month></citation>":                      false,
		"<month>Auxst</month>|<month>08</month>":                                                                    false,
		"<month>junk</month><a/>|<a/>":                                                                              true,
		"<month>May</month><a/>|<a/>":                                                                               false,
		"<a/>|<day>01</day><a/>":                                                                                    false,
		"<year>20155</year>|<year>2015</year>":                                                                      true,
		"<conf-date>Febr 30</conf-date>|<conf-date>3 March 2020</conf-date>":                                        true,
		"<month>5</month>|<day>05</day>":                                                                            false,
		"<month>5</month>|<season>05</season>":                                                                      false,
		"<month>Jan-Mar</month>|<season>Jan-Apr</season>":                                                           false,
		"<month>Spring</month>|<season>Autumn</season>":                                                             false,
		"<month>listopad</month>|<month>11</month>":                                                                 false,
		"<a><day>2</day>x</a>|<a><day>02</day> x</a>":                                                               false,
		"<MedlineDate>1998 Dec-1999 Jan</MedlineDate>|<Year>1998</Year>":                                            false,
		"<date>May 2003</date>|<date iso-8601-date='2003-05-01'>May 2003</date>":                                    false,
		"<date iso-8601-date='2003'>2003</date>|<date>2003</date>":                                                  false,
		`<citation><day>2&comma;</day>x</citation>|<citation><day>02</day>&comma;x</citation>`:                      true,
		`<citation><day>2&#44;</day>x</citation>|<citation><day>02</day>&#44;x</citation>`:                          true,
		`<citation><day>2&#133;</day>x</citation>|<citation><day>02</day>&#133;x</citation>`:                        true,
		`<year>20155</year>|<year>2015&#12;</year>`:                                                                 false,
		`<citation><year>2003</year> <day> </day>5</citation>|<citation><year>2003</year> 5</citation>`:             true,
		`<citation><year>2003</year><day> </day><b>5</b></citation>|<citation><year>2003</year><b>5</b></citation>`: false,
		"<a>2003</a>|<a iso-8601-date='2003'>2003</a>":                                                              false,
	} {
		before, after, _ := strings.Cut(pair, "|")
		testkit.Same(t, pair, len(differences(t, before, after)) == 0, isSame)
	}
}

func TestFixesThatDependOnTheWholeDate(t *testing.T) {
	const date = "<date><day>%s</day><month>%s</month><year>%s</year></date>"
	for _, c := range []struct {
		was, now, month, year string
		isProved              bool
	}{{"30", "28", "02", "2003", true}, {"30", "27", "02", "2003", false}, {"31", "28", "02", "2003", false}, {"30", "28", "03", "2003", false}, {"30", "28", "02", "2004", false}} {
		found := differences(t, fmt.Sprintf(date, c.was, c.month, c.year), fmt.Sprintf(date, c.now, c.month, c.year))
		testkit.Same(t, fmt.Sprint(c, " is proved"), len(found) == 0, c.isProved)
	}
	testkit.Same(t, "a name in another calendar", fmt.Sprint(differences(t, `<month calendar="x">Mai</month>`, `<month calendar="x">05</month>`)), "[]")
}

func TestItSharesNoCodeWithTheScannerOrThePatcher(t *testing.T) {
	imports, err := exec.Command("go", "list", "-deps", ".").Output()
	testkit.Must(t, err)
	testkit.Same(t, "imports", regexp.MustCompile(`redate/(tokens|rewrite|internal/container)`).FindString(string(imports)), "")
}

func FuzzAnyDocumentEqualsItselfAndNoLongerOne(f *testing.F) {
	f.Add(article)
	f.Add("<month><![CDATA[May]]></month><day/></a><<")
	f.Fuzz(func(t *testing.T, doc string) {
		testkit.Same(t, "against itself", len(differences(t, doc, doc)), 0)
		testkit.Same(t, "against a longer one", len(differences(t, doc, doc+"xx")) > 0, true)
	})
}
