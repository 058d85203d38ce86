package report

import (
	"bytes"
	_ "embed"
	"html/template"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/internal/text/sheet"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/rewrite"
)

//go:embed page.html
var pageSource string

// page is what the template shows.
type page struct {
	*Run
	Pending                bool
	When, Size, FileCounts string
	PartCounts, Shortfall  string
	Notes                  []string
	Next                   string
	Errors                 sample[string]
	Unread                 sample[Unread]

	DateGroups    []dateGroup
	Headline      *dateGroup // the first group with dates that the rules cover
	HasOlderDates bool
	Remedies      []count
	Years         []yearChart

	Shares, ByRule, ByKind barChart
	RuleNotes              []ruleNote
	Folders                []folderRow
	FoldersLossy           bool

	Spellings, Alone, CitationMonths []*ranked
	MapRows                          string
	Lossy                            bool
}

// HTML is the run as one page that needs nothing else.
func (r *Run) HTML() ([]byte, error) {
	funcs := template.FuncMap{"comma": humanize.Comma, "shown": escape.Line, "percent": percent, "counted": Counted}
	t, err := template.New("page").Funcs(funcs).Parse(pageSource)
	if err != nil {
		return nil, err
	}
	share := func(n int64) string { return percent(n, r.Values) }
	p := page{
		Run: r, Pending: r.pending(), When: r.Started.UTC().Format(time.DateTime), Size: humanize.Bytes(uint64(r.Bytes)),
		FileCounts: r.fileCounts("").fullest(), Next: r.nextStep().fullest(), Errors: r.errors, Unread: r.unread,
		DateGroups: r.dateGroups(), HasOlderDates: r.hasOlderDates, Remedies: r.remedies(), Years: yearCharts(r.byYear()),
		Shares:    newBarChart("Regular months and days", "good", []count{{"before", r.RegularBefore}, {"after", r.RegularAfter}}, r.Values, share),
		ByRule:    countChart("Changes by rule", "plain", r.changes()),
		ByKind:    countChart("Findings by kind", "warn", r.findings()),
		Spellings: r.spellings.top(30), Alone: r.leftAlone.top(100), CitationMonths: r.citationMonths.top(30),
		Lossy: r.spellings.lossy || r.leftAlone.lossy || r.citationMonths.lossy,
	}
	if r.Command == Dates { // its table has problems, and no findings
		p.ByKind = countChart("Dates by problem", "warn", r.dateProblems())
	}
	for _, n := range r.notes() {
		p.Notes = append(p.Notes, n.line.fullest())
	}
	if i := slices.IndexFunc(p.DateGroups, func(g dateGroup) bool { return g.Dates > 0 }); i >= 0 {
		p.Headline = &p.DateGroups[i]
	}
	p.MapRows, p.RuleNotes = mapRows(p.Alone), ruleNotes(r.changes())
	p.Folders, p.FoldersLossy = r.folders.rows(shownFolders), r.folders.lossy
	if r.parts != nil {
		p.PartCounts, p.Shortfall = r.partCounts().fullest(), r.parts.Shortfall()
	}
	var b bytes.Buffer
	err = t.Execute(&b, p)
	return b.Bytes(), err
}

const shownFolders = 20

// ruleNote says what a rule does.
type ruleNote struct{ Rule, Effect string }

var ruleEffects = map[rewrite.Rule]string{
	rewrite.RuleMonth:           "A month gets two digits.",
	rewrite.RuleDay:             "A day gets two digits.",
	rewrite.RuleYear:            "A year is trimmed to its four digits.",
	rewrite.RuleDate:            "A whole date is written as ISO 8601.",
	rewrite.RuleSeason:          "A range or a season moves from month to season.",
	rewrite.RuleTidySeason:      "The months in a season become regular.",
	rewrite.RuleAddNumber:       "A month gets a number attribute.",
	rewrite.RuleAddISO:          "A date gets an iso-8601-date attribute.",
	rewrite.RuleSplitMedline:    "A MedlineDate is split into its parts.",
	rewrite.RuleDropPlaceholder: "A zero or empty day or month is removed.",
	rewrite.RuleFix:             "A row of --fixes is applied.",
}

func ruleNotes(changes []count) (notes []ruleNote) {
	for _, c := range occurring(changes) {
		if effect, isKnown := ruleEffects[rewrite.Rule(c.Name)]; isKnown {
			notes = append(notes, ruleNote{c.Name, effect})
		}
	}
	return notes
}

// mapRows lists the unread months for --map. Only a person can fill in their meaning.
func mapRows(values []*ranked) string {
	var rows []string
	for _, v := range values {
		text := strings.Join(strings.Fields(v.Text), " ")
		unread := vocabulary.PartOf(v.Element) == vocabulary.Month && (v.Kind == rewrite.Unknown || v.Kind == rewrite.Ambiguous)
		row := string(sheet.AppendCell(nil, text)) + ",\n"
		if unread && datetext.CouldBeMonth(text) && escape.Line(text) == text && !slices.Contains(rows, row) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return ""
	}
	return "spelling,month\n" + strings.Join(rows, "")
}
