package datetext

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/redate/redate/rewrite/internal/datetext/fold"
)

// word is a run of digits or of letters in free text.
type oldWord struct {
	text   string
	key    string // the text by fold.Key
	gap    string // what stands before it, without spaces
	number int
	digits int // 0 for letters
}

func (w oldWord) isYear() bool  { return w.digits == 4 && 1000 <= w.number && w.number < 2200 }
func (w oldWord) isSmall() bool { return w.digits == 1 || w.digits == 2 }

const (
	// old_fillers stand between the parts of a date.
	old_fillers = " de del of the d di du г "

	// old_joiners stand between two dates, or between two of their parts.
	old_joiners = rangeWords + listWords + "or ou oder "

	// old_labels stand before the number of something else.
	old_labels = " vol volume volumen band bd tome tomo no nr num number numero issue heft fasc suppl" +
		" part p pp page pages chapter week semaine semana woche kw v ver version release "
)

var notDates = sync.OnceValue(func() *regexp.Regexp {
	const address = `(?i:https?://|www\.|doi:)\S+`
	const clock = `T?\d\d?[:h]\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?`
	return regexp.MustCompile(address + "|" + clock)
})

// cjkMarks turns "2020年3月5日" into numbers and gaps.
var cjkMarks = strings.NewReplacer("\u1102\u1167\u11ab", "年", "\u110b\u116f\u11af", "-", "月", "-")

// oldSplit leaves out addresses, times of day, old_fillers and the suffixes of ordinals.
func oldSplit(text string) []oldWord {
	rest := fold.Clean(text)
	if strings.ContainsAny(rest, ":hwW") { // every match has one, and the search is slow
		rest = notDates().ReplaceAllString(rest, " ")
	}
	rest = cjkMarks.Replace(rest)
	isLetter := func(r rune) bool { return r != '年' && (unicode.IsLetter(r) || unicode.IsMark(r)) }
	var words []oldWord
	for {
		start := strings.IndexFunc(rest, func(r rune) bool { return isLetter(r) || unicode.IsDigit(r) })
		if start < 0 {
			return words
		}
		w := oldWord{gap: strings.ReplaceAll(rest[:start], " ", "")}
		from := rest[start:]
		var isNumber bool
		if w.number, rest, isNumber = leadingNumber(from); isNumber {
			w.digits = len(from) - len(rest)
		} else {
			rest = strings.TrimLeftFunc(from, isLetter)
		}
		w.text = from[:len(from)-len(rest)]
		w.key = fold.Key(w.text)
		suffix := len(words) > 0 && words[len(words)-1].isSmall() && listed(ordinalSuffixes, w.key)
		if start > 0 && listed(old_joiners+old_labels, w.key) {
			suffix = false // "4to" is an ordinal, and "4 to" is none
		}
		if !suffix && !listed(old_fillers, w.key) {
			words = append(words, w)
		}
	}
}
