package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
)

// Counted writes a number with its noun.
func Counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

func breakdown(counts []count) string {
	var parts []string
	for _, c := range occurring(counts) {
		parts = append(parts, humanize.Comma(c.N)+" "+c.Name)
	}
	if len(parts) == 0 {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// percent rounds down, so that 100% means all.
func percent(n, of int64) string {
	if of == 0 {
		return "–"
	}
	return fmt.Sprintf("%.1f%%", math.Floor(1000*float64(n)/float64(of))/10)
}

func (r *Run) fileCounts() string {
	files := r.Files.counts()
	if r.Command == Dates {
		files = []count{{"read", r.Files.Changed + r.Files.Unchanged}, {"skipped", r.Files.Skipped}, {"failed", r.Files.Failed}}
	} else if r.pending() {
		files[0].Name = "to change"
	}
	return Counted(total(files), "file") + breakdown(files)
}

// How many examples the text gives.
const (
	shownLeftAlone = 5
	shownUnread    = 3
)

// lines collects a text. Each line is escaped, since most can hold users' text.
type lines struct{ strings.Builder }

func (l *lines) add(format string, args ...any) {
	l.WriteString(escape.Line(fmt.Sprintf(format, args...)) + "\n")
}

// Text is the summary for a person.
func (r *Run) Text() string {
	var l lines
	if r.parts != nil && r.parts.Count == 0 {
		return "" // the errors say why the summaries make no job
	}
	if r.parts != nil {
		l.add("%s", r.partCounts())
	}
	l.add("%s, %s in %.1f s", r.fileCounts(), humanize.Bytes(uint64(r.Bytes)), r.Duration.Seconds())
	if r.Command == Dates {
		r.tellTable(&l)
	} else {
		r.tellChanges(&l)
		r.tellReadable(&l)
	}
	r.tellUnread(&l)
	for _, note := range r.notes() {
		l.add("%s", note)
	}
	return l.String()
}

func (r *Run) partCounts() string {
	text := fmt.Sprintf("%d of %s done", r.parts.Done, Counted(int64(r.parts.Count), "part"))
	if r.parts.Done > 0 {
		text += ", the earliest from " + r.Started.UTC().Format(time.DateTime) + " UTC"
	}
	return text
}

func (r *Run) tellTable(l *lines) {
	rows := Counted(r.Records, "record")
	if r.Records == 0 {
		var own, cited int64
		for bin, n := range r.years {
			if bin.InCitation {
				cited += n
			} else {
				own += n
			}
		}
		if rows = Counted(max(own+cited, r.Dates), "date"); cited > 0 {
			rows += breakdown([]count{{"of the records", own}, {"cited", cited}})
		}
	}
	l.add("%s in %s", rows, Counted(r.Documents-r.Refused, "document"))
	if problems := r.problemCounts(); problems != "" {
		l.add("  %s", problems)
	}
}

// problemCounts is empty if no date has a problem.
func (r *Run) problemCounts() string {
	problems := r.dateProblems()
	if len(problems) == 0 {
		return ""
	}
	return Counted(total(problems), "date") + " with a problem" + breakdown(problems)
}

func (r *Run) tellChanges(l *lines) {
	changes := Counted(total(r.changes()), "change")
	if r.pending() {
		changes += " pending"
	}
	l.add("%s%s in %s of %s", changes, breakdown(r.changes()), humanize.Comma(r.Changed), Counted(r.Documents, "document"))
	if r.Printed > 0 {
		l.add("  %s to printed text, which --keep-printed leaves as it is", humanize.Comma(r.Printed))
	}
	l.add("%s%s", Counted(total(r.findings()), "finding"), breakdown(r.findings()))
	for _, v := range r.leftAlone.top(shownLeftAlone) {
		what := strings.TrimSpace(v.Element + " " + strconv.Quote(v.Text))
		if v.Message != "" {
			what = v.Message
		}
		l.add("  left alone: %s, %s, %s, first at %s", what, v.Kind, Counted(v.Count, "time"), v.First())
	}
}

func (r *Run) tellReadable(l *lines) {
	if r.Dates == 0 {
		return
	}
	verb := "can"
	if r.pending() {
		verb = "could then"
	}
	for i, c := range []rewrite.DateCounts{r.Own(), r.Cited} {
		if c.Dates > 0 {
			l.add("%s of %s (%s) %s be read by a program, against %s before", humanize.Comma(c.Readable),
				Counted(c.Dates, []string{"date", "cited date"}[i]), percent(c.Readable, c.Dates), verb, percent(c.ReadableBefore, c.Dates))
		}
	}
	for _, remedy := range r.remedies() {
		l.add("  %s more with %s", humanize.Comma(remedy.N), remedy.Name)
	}
	if r.beyondRemedy() > 0 {
		l.add("  no flag mends the rest; 'redate dates' gives each one's problem")
	}
}

func (r *Run) tellUnread(l *lines) {
	if r.Refused > 0 && r.Command == Rewrite {
		l.add("%s refused and carried over", Counted(r.Refused, "document"))
	} else if r.Refused > 0 {
		l.add("%s could not be read", Counted(r.Refused, "document"))
	}
	if r.Files.Failed > 0 {
		l.add("%s failed", Counted(r.Files.Failed, "file"))
	}
	if r.parts == nil {
		return // the errors have named them
	}
	shown := r.unread.First[:min(len(r.unread.First), shownUnread)]
	for _, u := range shown {
		l.add("  %s: %s", u.Place(), u.Cause)
	}
	if more := r.unread.Count - int64(len(shown)); more > 0 && len(shown) > 0 {
		l.add("  and %s more, which the errors name", humanize.Comma(more))
	}
}
