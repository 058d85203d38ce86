package verify

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/datetext/fold"
)

// In printed text, the spaces and marks at the edges of a value move out of its element: <day>2, </day> becomes <day>02</day> and ", ".

// edge is what moves out on one side. Each run of whitespace is one space.
type edge struct {
	required, allowed string
	mayBeSpace        bool   // a space may keep the value apart from what it touches
	source            string // the old value's own bytes
}

// edgesOf returns those of a printed part's old text. keepsDots says that its dots and signs are no part of a name.
func edgesOf(old string, keepsDots, needsDots, parentHasNoText bool) (lead, trail edge) {
	isDot := func(r rune) bool { return fold.IsDot(r) || keepsDots && datetext.IsSign(r) }
	isEdge := func(r rune) bool { return isMark(r) || isDot(r) }
	of := func(text string) edge {
		only := func(keeps func(rune) bool) string {
			return spaced(strings.Map(func(r rune) rune {
				if unicode.IsSpace(r) || !parentHasNoText && (fold.IsComma(r) || keeps(r)) {
					return r
				}
				return -1
			}, text))
		}
		return edge{required: only(func(r rune) bool { return keepsDots && needsDots && isDot(r) }), allowed: only(isDot), mayBeSpace: true}
	}
	value := strings.TrimLeftFunc(old, isEdge)
	lead, trail = of(old[:len(old)-len(value)]), of(value[len(strings.TrimRightFunc(value, isEdge)):])
	if parentHasNoText && strings.ContainsFunc(old, func(r rune) bool { return fold.IsComma(r) || fold.IsDot(r) || datetext.IsSign(r) }) {
		trail.allowed = " " // in place of the mark
	}
	return lead, trail
}

func isMark(r rune) bool {
	return unicode.IsSpace(r) || fold.IsComma(r) || fold.IsDot(r) || isInvisible(r)
}

// spaced leaves one space for each run of whitespace.
func spaced(text string) string {
	if text == "" {
		return ""
	}
	text = strings.Join(strings.Fields("."+text+"."), " ")
	return text[1 : len(text)-1]
}

// bare returns a value without the marks at its edges, and with single spaces.
func bare(text string) string { return spaced(strings.TrimFunc(text, isMark)) }

// isGapOf reports whether the text between two tags has gained only the edges of the values beside it, and all that it must.
func (d *document) isGapOf(was, now []byte, trail, lead edge) bool {
	if trail == (edge{}) && lead == (edge{}) {
		return bytes.Equal(was, now)
	}
	fits := func(e edge, raw []byte) bool {
		text := spaced(d.decode(raw))
		return isWithin(e.required, text) && (isWithin(text, e.allowed) || e.mayBeSpace && string(raw) == " ") && e.mayHold(raw)
	}
	for at := 0; at+len(was) <= len(now) && at < longGap; at++ {
		if bytes.HasPrefix(now[at:], was) && fits(trail, now[:at]) && fits(lead, now[at+len(was):]) {
			return true
		}
	}
	return false
}

// fragile matches what may stand for a mark and yet leave a document ill-formed.
var fragile = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&#?\w+;|[\v\f]`) })

// mayHold reports moved text that has no markup, and nothing fragile that the value did not have.
func (e edge) mayHold(raw []byte) bool {
	isNew := func(piece []byte) bool { return !strings.Contains(e.source, string(piece)) }
	return !bytes.Contains(raw, []byte("<")) && !slices.ContainsFunc(fragile().FindAll(raw, -1), isNew)
}

// isWithin reports whether all characters of some text stand in another, in that order.
func isWithin(some, all string) (found bool) {
	for _, r := range some {
		if _, all, found = strings.Cut(all, string(r)); !found {
			return false
		}
	}
	return true
}

// digitEnds says whether a piece of printed text begins and ends with a digit.
type digitEnds struct{ first, last bool }

func ends(raw []byte) digitEnds {
	return digitEnds{len(raw) > 0 && raw[0]-'0' <= 9, len(raw) > 0 && raw[len(raw)-1]-'0' <= 9}
}

// endsOfText also knows the digits of other scripts.
func endsOfText(text string) digitEnds {
	text = strings.TrimFunc(text, isInvisible)
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return digitEnds{unicode.IsDigit(first), unicode.IsDigit(last)}
}

// opensWithMark and closesWithMark report text that keeps a value apart from whatever is beyond it.
func (d *document) opensWithMark(raw []byte) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(d.decode(raw), isInvisible))
	return isSeparator(first)
}

func (d *document) closesWithMark(raw []byte) bool {
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRightFunc(d.decode(raw), isInvisible))
	return isSeparator(last)
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) }

func isInvisible(r rune) bool { return unicode.Is(unicode.Cf, r) }

// seam says whether the printed text so far ends in a digit, in each document.
type seam struct{ was, now bool }

const runTogether = "two printed numbers that were apart now run together"

// joinSeam adds a piece of printed text, which must not join two numbers that were apart.
func (d *document) joinSeam(was, now digitEnds) {
	if d.top().inside&printed == 0 {
		return
	}
	if d.seam.now && now.first && !(d.seam.was && was.first) {
		d.differInDate(d.at, runTogether)
	}
	d.seam = seam{was.last, now.last}
}
