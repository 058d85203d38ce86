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
	Errors                 sample[string]
	Unread                 sample[Unread]

	Remedies     []count
	BeyondRemedy int64
	Problems     string
	Years        []yearChart

	Shares, ByRule, ByKind barChart

	Spellings, Alone, CitationMonths []*ranked
	MapRows                          string
	Lossy                            bool
}

// HTML is the run as one page that needs nothing else.
func (r *Run) HTML() ([]byte, error) {
	funcs := template.FuncMap{"comma": humanize.Comma, "shown": escape.Line, "percent": percent}
	t, err := template.New("page").Funcs(funcs).Parse(pageSource)
	if err != nil {
		return nil, err
	}
	share := func(n int64) string { return percent(n, r.Values) }
	p := page{
		Run: r, Pending: r.pending(), When: r.Started.UTC().Format(time.DateTime), Size: humanize.Bytes(uint64(r.Bytes)),
		FileCounts: r.fileCounts(), Notes: r.notes(), Errors: r.errors, Unread: r.unread,
		Remedies: r.remedies(), BeyondRemedy: r.beyondRemedy(), Problems: r.problemCounts(), Years: yearCharts(r.byYear()),
		Shares:    newBarChart("Regular months and days", "good", []count{{"before", r.RegularBefore}, {"after", r.RegularAfter}}, r.Values, share),
		ByRule:    countChart("Changes by rule", "plain", r.changes()),
		ByKind:    countChart("Findings by kind", "warn", r.findings()),
		Spellings: r.spellings.top(30), Alone: r.leftAlone.top(100), CitationMonths: r.citationMonths.top(30),
		Lossy: r.spellings.lossy || r.leftAlone.lossy || r.citationMonths.lossy,
	}
	p.MapRows = mapRows(p.Alone)
	if r.parts != nil {
		p.PartCounts, p.Shortfall = r.partCounts(), r.parts.Shortfall()
	}
	var b bytes.Buffer
	err = t.Execute(&b, p)
	return b.Bytes(), err
}

// mapRows lists the unread months for --map. Only a person can fill in their meaning.
func mapRows(values []*ranked) string {
	var rows []string
	for _, v := range values {
		text := strings.Join(strings.Fields(v.Text), " ")
		unread := v.Element == "month" && (v.Kind == rewrite.Unknown || v.Kind == rewrite.Ambiguous)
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
