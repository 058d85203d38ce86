package rewrite

import (
	"encoding/xml"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/tokens"
)

// Some values can be judged only by what stands near them. The functions here
// look at that without holding anything back, in the same way for both sources.

// nearby is a part or a stretch of text that stands near a value.
type nearby struct {
	text          []byte
	kind          partKind // of the element whose start tag is just before the text
	level         int      // how many elements hold it and not the value
	left          int      // how many of the elements around the value have ended
	otherCalendar bool     // that start tag may be a part's, and names a calendar that is not Gregorian
}

// peeker reads tokens from a position on. It gives an empty tag as a start and an end.
type peeker struct {
	source  source
	at      int64
	owesEnd bool
}

func (p *peeker) next() (token tokens.Peeked, found bool) {
	if p.owesEnd {
		p.owesEnd = false
		return tokens.Peeked{Kind: tokens.End}, true
	}
	if token, found = p.source.peek(p.at); found {
		p.at, p.owesEnd = token.Next, token.IsEmpty
	}
	return token, found
}

// mostPassed is how many elements other than parts a look ahead passes.
// In a citation, a list of authors may stand between two parts.
const mostPassed, mostPassedInCitation = 24, 240

// lookAhead visits the text that follows a part, and each empty part. It ends
// when visit returns false, or when it has left so many of the elements around the part.
// It reports whether it has left them.
func (t *transformer) lookAhead(v *value, leaving int, visit func(nearby) bool) (hasLeft bool) {
	n := nearby{text: t.peeked[:0]}
	reader := peeker{source: t.source, at: v.end.End}
	if v.node.attr != nil { // its tag may be an empty one, or that of a part
		reader.at = v.start.Start
		if reader.next(); t.top().term.Part != noPart {
			n.level = 1
		}
	}
	most := mostPassed
	if v.inCitation {
		most = mostPassedInCitation
	}
	for passed := 0; n.left < leaving && passed <= most; {
		token, found := reader.next()
		switch {
		case found && token.Kind == tokens.Comment:
			continue
		case found && token.Kind == tokens.Text:
			n.text = append(n.text, token.Text...)
			t.peeked = n.text
			if len(n.text) <= longestReach {
				continue
			}
			found = false
		}
		if (len(n.text) > 0 || n.kind != noPart || n.otherCalendar) && !visit(n) || !found {
			return false
		}
		n = nearby{text: n.text[:0], level: n.level, left: n.left}
		switch term := &t.table.Terms[token.Class]; {
		case token.Kind == tokens.End && n.level == 0:
			n.left++
		case token.Kind == tokens.End:
			n.level--
		default:
			n.level, n.kind, n.otherCalendar = n.level+1, term.Part, (term.Part != noPart || term.EndsNamed) && namesOtherCalendar(token.Attr)
			if term.Part == noPart {
				passed++
			}
		}
	}
	return n.left >= leaving
}

func namesOtherCalendar(attrs []xml.Attr) bool {
	return slices.ContainsFunc(attrs, func(a xml.Attr) bool { return a.Name == xml.Name{Local: "calendar"} && !isGregorian(a.Value) })
}

func isGregorian(calendar string) bool {
	calendar = strings.TrimSpace(calendar)
	return calendar == "" || strings.EqualFold(calendar, "gregorian") || strings.EqualFold(calendar, "gregory")
}

// siblings is what the other parts of its date say about a month.
type siblings struct {
	hasNumber     bool // a year or a day is among them
	otherCalendar bool
	hasMonth      bool // a second one
	yearIsMonth   bool // the year holds a month's name
}

// siblingsOf takes the parts before a month from its date, and looks ahead for those after it.
func (t *transformer) siblingsOf(v *value, d *date, s *scope) siblings {
	found := siblings{otherCalendar: d.otherCalendar, hasMonth: d.count[monthPart] > 1}
	note := func(kind partKind, text []byte) {
		if _, isPlain := plainYear(text); isPlain || kind == dayPart && digits(text) > 0 {
			found.hasNumber = true
			return
		}
		run := t.runOf(kind, s, string(text))
		found.hasNumber = found.hasNumber || strings.ContainsFunc(run.Text, unicode.IsDigit)
		if kind == yearPart {
			_, r := t.cache.read(monthPart, s, []byte(run.Text))
			found.yearIsMonth = found.yearIsMonth || r.Named
			year := digits([]byte(strings.TrimSpace(run.Text)))
			found.otherCalendar = found.otherCalendar || year > lastYear && datetext.IsOtherMonth(v.text)
		}
	}
	for _, kind := range [...]partKind{dayPart, yearPart} {
		if earlier := t.part(d, kind); earlier != nil {
			note(kind, []byte(earlier.text))
		}
	}
	leaving := 1
	if t.holderAround() != nil {
		leaving++ // its era counts too
	}
	t.lookAhead(v, leaving, func(n nearby) bool {
		if n.level == 1 && n.kind == eraPart && !datetext.HasGregorianMonths(string(n.text)) {
			found.otherCalendar = true
		}
		if n.left > 0 {
			return true
		}
		if n.level == 1 {
			found.otherCalendar = found.otherCalendar || n.otherCalendar
			found.hasMonth = found.hasMonth || n.kind == monthPart
		}
		if n.level == 1 && (n.kind == dayPart || n.kind == yearPart && d.count[yearPart] == 0) {
			note(n.kind, n.text)
		}
		return true
	})
	return found
}

// runOf reads some text as it will be once its fix, if it has one, is applied.
func (t *transformer) runOf(kind partKind, s *scope, text string) datetext.Run {
	run := datetext.Run{Text: text, IsSeason: kind == seasonPart}
	switch kind {
	case dayPart, monthPart, seasonPart:
		run.Tag = datetext.MonthTag
		if kind == dayPart {
			run.Tag = datetext.DayTag
		}
		_, run.Reading = t.cache.read(kind, s, []byte(text))
		if fix, found := t.fixFor(kind.Name(), text); found && run.Outcome != datetext.Sure && kind != seasonPart {
			_, run.Reading = t.cache.read(kind, s, []byte(fix))
			run.Text = withEdgesOf(text, fix)
		}
	case yearPart:
		run.Tag = datetext.YearTag
		if fix, found := t.fixFor(yearPart.Name(), text); found && t.options.Audit && t.cache.whole(yearPart, s, text).Problem != datetext.NoProblem {
			run.Text = withEdgesOf(text, fix)
		}
	}
	return run
}

// enoughText is how many characters on each side of a value, spaces aside, decide how it reads.
const enoughText = 32

func visibleLen(text string) (n int) {
	for _, r := range text {
		if !unicode.IsSpace(r) {
			n++
		}
	}
	return n
}

// printedAround returns the printed text around the part that has just ended, and that part's index in it.
func (t *transformer) printedAround(v *value, s *scope) (runs []datetext.Run, at int) {
	outermost := sort.Search(len(t.open), func(i int) bool { return t.open[i].printed })
	floor, leaving := t.open[outermost].start.End, len(t.open)-outermost
	if t.top().start == v.start {
		leaving-- // the part itself is still open
	}
	for _, reach := range [...]int{200, tokens.MaxLookBack} {
		from, seen := t.source.startBefore(v.start.Start, floor, reach), 0
		runs = t.appendRunsBetween(runs[:0], from, v.start.Start, s)
		for _, run := range runs {
			seen += visibleLen(run.Text)
		}
		if seen >= enoughText || from == floor {
			break
		}
	}
	runs = lastRuns(runs)
	at, seen := len(runs), 0
	runs = append(runs, datetext.Run{})
	t.lookAhead(v, leaving, func(n nearby) bool {
		run := t.runOf(n.kind, s, string(n.text))
		run.Apart = n.level > 0
		runs, seen = append(runs, run), seen+visibleLen(run.Text)
		return seen < enoughText
	})
	return runs, at
}

// lastRuns drops the runs that are too far back to matter.
func lastRuns(runs []datetext.Run) []datetext.Run {
	first := len(runs)
	for seen := 0; first > 0 && seen < enoughText; seen += visibleLen(runs[first].Text) {
		first--
	}
	return runs[first:]
}

func (t *transformer) appendRunsBetween(runs []datetext.Run, from, to int64, s *scope) []datetext.Run {
	text, kind := t.peeked[:0], noPart
	flush := func() {
		if len(text) > 0 || kind != noPart {
			runs = append(runs, t.runOf(kind, s, string(text)))
		}
		text, kind = text[:0], noPart
	}
	var firstRuns []int // of the elements that are open
	for reader := (peeker{source: t.source, at: from}); reader.at < to || reader.owesEnd; {
		token, found := reader.next()
		switch {
		case !found:
			reader.at = to
		case token.Kind == tokens.Text:
			text = append(text, token.Text...)
		case token.Kind == tokens.Start:
			flush()
			kind, firstRuns = t.table.Terms[token.Class].Part, append(firstRuns, len(runs))
		case token.Kind == tokens.End:
			flush()
			first := 0
			if n := len(firstRuns); n > 0 {
				first, firstRuns = firstRuns[n-1], firstRuns[:n-1]
			}
			for i := range runs[first:] {
				runs[first+i].Apart = true
			}
		}
	}
	flush()
	return runs
}
