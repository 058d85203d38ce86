package report

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/redate/redate/internal/text/columns"
	"github.com/redate/redate/internal/text/escape"
)

const (
	maxLines  = 10 // of the text
	mostNamed = 20 // counts in a line; a damaged summary may have thousands
)

// line is one statement in several wordings, from the fullest to the shortest.
// The shortest fits a terminal whatever its numbers are, unless it ends with users' text.
type line []string

func (l line) fullest() string {
	if len(l) == 0 {
		return ""
	}
	return l[0]
}

// fitted returns the fullest wording that fits a terminal, safe to show.
func (l line) fitted() string {
	var text string
	for _, wording := range l {
		if text = escape.Line(wording); columns.Of(text) <= columns.Line {
			break
		}
	}
	return columns.KeepStart(text, columns.Line)
}

// after puts a prefix before each wording.
func (l line) after(prefix string) (prefixed line) {
	for _, wording := range l {
		prefixed = append(prefixed, prefix+wording)
	}
	return prefixed
}

// keepingEnd joins a label and as much of a name's end as fits a terminal.
func keepingEnd(label, name string) string {
	return label + columns.KeepEnd(escape.Line(name), columns.Line-columns.Of(label))
}

// breakdowns lists counts, the largest first. The shorter wordings sum up the least.
func breakdowns(counts []count) (l line) {
	counts = occurring(counts)
	for shown := min(len(counts), mostNamed); shown > 0; shown-- {
		var parts []string
		for _, c := range counts[:shown] {
			parts = append(parts, humanize.Comma(c.N)+" "+c.Name)
		}
		if shown < len(counts) {
			parts = append(parts, humanize.Comma(total(counts[shown:]))+" other")
		}
		l = append(l, strings.Join(parts, ", "))
	}
	return l
}

// withBreakdown words a statement with its counts in brackets between head and tail, and last without them.
func withBreakdown(head string, counts []count, tail string) (l line) {
	for _, breakdown := range breakdowns(counts) {
		l = append(l, head+" ("+breakdown+")"+tail)
	}
	return append(l, head+tail)
}

// rank says which entries go first when there are too many.
type rank int

const (
	detail    rank = iota // it adds to the entry above it, and goes without a word
	minor                 // from here on, the text names the topic of an entry that goes
	major                 // it tells of something that was left or removed
	essential             // it never goes, so there must be fewer than maxLines of them
)

// entry is a line of the text.
type entry struct {
	rank  rank
	topic string
	line  line
}

// layOut fits the entries and the next step, which may be nil, into maxLines. Of one rank, the last entries go first.
func layOut(entries []entry, next line) string {
	room := maxLines - min(len(next), 1)
	var topics []string // the weightiest first
	for len(entries)+min(len(topics), 1) > room {
		least := 0
		for i, e := range entries {
			if e.rank <= entries[least].rank {
				least = i
			}
		}
		if e := entries[least]; e.rank > detail {
			topics = slices.Insert(topics, 0, e.topic)
		}
		entries = slices.Delete(entries, least, least+1)
	}
	var b strings.Builder
	for _, e := range append(entries, entry{line: notShown(topics)}, entry{line: next}) {
		if len(e.line) > 0 {
			b.WriteString(e.line.fitted() + "\n")
		}
	}
	return b.String()
}

// notShown names the topics that the text has no room for.
func notShown(topics []string) (l line) {
	for shown := len(topics); shown > 0; shown-- {
		more := ""
		if shown < len(topics) {
			more = " and more"
		}
		l = append(l, "--report FILE also shows: "+strings.Join(topics[:shown], ", ")+more)
	}
	return l
}
