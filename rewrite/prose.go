package rewrite

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// prose is the free text of the last date, if that is a holder with no date nested in it.
type prose struct {
	text            []byte // without the parts, and with one space for each run of whitespace
	from            int64
	open            bool // more text is wanted
	tooLong         bool
	hasMarkup       bool
	hasUnknownChild bool // so the text is not read as a date
}

func (p *prose) begin(from int64) { *p = prose{text: p.text[:0], from: from, open: true} }
func (p *prose) close()           { p.text, p.open, p.tooLong = p.text[:0], false, false }
func (p *prose) overflow()        { p.text, p.open, p.tooLong = p.text[:0], false, true }

func (p *prose) add(text []byte) {
	for _, c := range text {
		if c == '\n' || c == '\t' || c == '\r' {
			c = ' '
		}
		if n := len(p.text); c != ' ' || n == 0 || p.text[n-1] != ' ' {
			p.text = append(p.text, c)
		}
		if len(p.text) > 2*datetext.LongestText {
			p.overflow()
			return
		}
	}
}

// noteChild takes an element that is neither a part nor a holder. Inside a date,
// its name may give its text any meaning, as in <dd>02</dd><mm>05</mm>.
func (t *transformer) noteChild(e *element) {
	if e.printed && e.term.Role.Is(vocabulary.Inline) {
		return
	}
	switch f := &t.field; {
	case t.reading == readingField && f.isDate:
		f.hasUnknownChild, t.text = true, append(t.text, ' ')
	case t.prose.open:
		t.prose.hasUnknownChild = true
		t.prose.add([]byte{' '})
	}
}

func (p *prose) hasText() bool {
	return p.tooLong || len(p.text) > 1 || len(p.text) == 1 && p.text[0] != ' '
}

// hasWords tells text that may say something from the marks between parts.
func (p *prose) hasWords() bool {
	return strings.ContainsFunc(string(p.text), func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) })
}

// spell returns a date's free text with its parts in their places, each as form writes it.
func (t *transformer) spell(d *date, form func(*value) string) string {
	parts := t.parts[d.firstPart:]
	if len(parts) == 1 && !t.prose.hasText() {
		return collapse(form(&parts[0]))
	}
	text, at := make([]byte, 0, 64), 0
	for i := range parts {
		to := min(int(parts[i].proseAt), len(t.prose.text))
		text, at = append(text, t.prose.text[at:max(at, to)]...), max(at, to)
		written := form(&parts[i])
		if written == "" {
			continue
		}
		if n := len(text); n > 0 && !strings.ContainsRune(" ([", rune(text[n-1])) {
			text = append(text, ' ')
		}
		text = append(text, written...)
		if at < len(t.prose.text) && !strings.ContainsRune(" ,.;)]", rune(t.prose.text[at])) {
			text = append(text, ' ')
		}
	}
	return collapse(string(append(text, t.prose.text[at:]...)))
}

// asWritten is a part as the source has it.
func asWritten(v *value) string { return v.text }

// asFixed is a part as the source has it, or its fix.
func asFixed(v *value) string { return v.now }

// asRewritten is a part in a form that is the same before and after a rewrite.
func asRewritten(v *value) string {
	switch {
	case v.dropped:
		return ""
	case v.kind <= monthPart && v.Outcome == datetext.Sure:
		return v.withEdges(padded(v.Value))
	case v.kind != dayPart && v.Outcome == datetext.Range:
		return v.withEdges(rangeText(v.Reading))
	}
	return v.now
}

// asProse is asRewritten for the reader of free text, to which a month must be a name.
func asProse(v *value) string {
	switch {
	case v.dropped:
		return ""
	case v.kind == yearPart, v.kind == medlinePart:
		return v.now
	case v.Outcome == datetext.Season:
		return v.withEdges(strings.TrimRight(collapse(v.now), ", "))
	case v.kind == dayPart && v.Outcome == datetext.Sure:
		return v.withEdges(strconv.Itoa(v.Value))
	case v.kind == dayPart && v.Outcome == datetext.Range:
		return v.now
	case v.Outcome == datetext.Range:
		return v.withEdges(rangeText(v.Reading))
	case v.Outcome == datetext.Sure && (v.kind == monthPart || v.Named):
		return v.withEdges(datetext.Abbreviation(v.Value))
	}
	return "?"
}

// withEdges puts around text what a rewrite moves out of the part.
func (v *value) withEdges(text string) string {
	if v.edges != moveEdges {
		return text
	}
	return withEdgesOf(v.text, text)
}

// withEdgesOf puts around text the spaces and the comma that stand around old.
func withEdgesOf(old, text string) string {
	lead, trail := spill(runesOf(old), moveEdges)
	return string(lead) + text + string(trail)
}

// collapse trims text, and leaves one space for each run of whitespace.
func collapse(text string) string {
	var high byte // has its top bit set by a control character or one beyond ASCII
	for i := range len(text) {
		high |= text[i] | (text[i] - ' ')
	}
	if high >= 0x80 || strings.HasPrefix(text, " ") || strings.HasSuffix(text, " ") || strings.Contains(text, "  ") {
		return strings.Join(strings.Fields(text), " ")
	}
	return text
}
