package datetext

import (
	"slices"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext/fold"
)

// Context is what, besides the text, decides the meaning of a name.
type Context struct {
	// Lang is the language in force, which settles a disputed name.
	Lang string
	// Likely is a language that adds its names, but settles no dispute.
	Likely string
	// Own maps an archive's own spellings, by [fold.Key], to months.
	Own map[string]int
}

// longestValue is far above any name. It keeps the work on stray prose small.
const longestValue = 400

var romanMonths = []string{"", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"}

// Month reads the text of a month.
func (c Context) Month(text string) Reading {
	if text = strings.TrimSpace(text); len(text) > longestValue {
		return Reading{}
	}
	clean := fold.Clean(text)
	if text == "" {
		return Reading{Outcome: Placeholder}
	}
	if r := c.single(clean); r.Outcome != Unknown {
		return r
	}
	return c.several(clean)
}

// single reads cleaned text as one month or one season.
func (c Context) single(clean string) Reading {
	lower := fold.Lower(clean)
	if month, found := c.Own[fold.Bare(lower)]; found {
		return Reading{Outcome: Sure, Value: month, Named: true}
	}
	if n, rest, found := leadingNumber(clean); found && rest == "" {
		return counted(n, 12)
	}
	if n, rest, found := leadingCount(clean); found && listed(monthMarks, strings.TrimSpace(rest)) {
		r := counted(n, 12)
		r.Named = true
		return r
	}
	roman := slices.Index(romanMonths, strings.ToUpper(clean))
	m := c.meaningsOf(lookUp(lower), roman > 0)
	switch {
	case m.disputed():
		return Reading{Outcome: Ambiguous, Named: true}
	case m.months() != 0:
		return Reading{Outcome: Sure, Value: m.first(), Named: roman < 0}
	case clean == "X":
		return Reading{Outcome: Ambiguous}
	case roman > 0 && clean == romanMonths[roman]:
		return Reading{Outcome: Sure, Value: roman}
	case m == quarter || isSeason(fold.Bare(lower)):
		return Reading{Outcome: Season}
	}
	return Reading{}
}

// monthMarks follow a month's number in Chinese, Japanese and (decomposed) Korean.
const monthMarks = " 月 月份 \u110b\u116f\u11af "

func (c Context) meaningsOf(e entry, looksRoman bool) meanings {
	if m := e.in(c.Lang); m != 0 {
		return m
	}
	if looksRoman {
		return 0
	}
	return e.in(c.Likely) | e.inFallback()
}

// several reads a range or a list of months or of seasons.
func (c Context) several(clean string) Reading {
	pieces, isList := splitRange(clean)
	if len(pieces) < 2 || len(pieces) > 12 {
		return Reading{}
	}
	var seasons, named, unsure int
	months := make([]int, len(pieces))
	for i, piece := range pieces {
		r := c.single(fold.Clean(piece))
		switch r.Outcome {
		case Season:
			seasons++
		case Ambiguous:
			unsure++
		case Sure:
			months[i] = r.Value
		default:
			return Reading{}
		}
		if r.Named {
			named++
		}
	}
	first, last := months[0], months[len(months)-1]
	switch {
	case seasons == len(pieces):
		return Reading{Outcome: Season}
	case seasons > 0, named > 0 && named < len(pieces):
		return Reading{}
	case named == 0, unsure > 0, first == last:
		return Reading{Outcome: Ambiguous}
	case (isList || len(months) > 2) && !consecutive(months):
		return Reading{Outcome: Ambiguous} // "Jan, Mar" may or may not take in February
	}
	return Reading{Outcome: Range, Value: first, Last: last, Named: true}
}

func consecutive(months []int) bool {
	for i := 1; i < len(months); i++ {
		if months[i] != months[i-1]%12+1 {
			return false
		}
	}
	return true
}

// CouldBeMonth reports one word that is a disputed name of a month, is one slip of the pen from a name, or is in another alphabet.
func CouldBeMonth(text string) bool {
	word := fold.Key(strings.TrimSuffix(text, "."))
	if len(word) < 3 || len(word) > 40 || strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) }) {
		return false
	}
	isName := func(word string) bool {
		r := Context{}.Month(word)
		return len(word) > 2 && (r.Outcome == Ambiguous || r.Outcome == Sure && r.Named)
	}
	if isName(word) || strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII }) {
		return true
	}
	for i := range len(word) + 1 {
		head, rest := word[:i], word[min(i+1, len(word)):]
		isNear := isName(head+rest) || i > 2 && isName(head) || rest != "" && isName(head+rest[:1]+word[i:i+1]+rest[1:])
		for c := 'a'; c <= 'z' && len(word) > 3 && !isNear; c++ {
			isNear = isName(head+string(c)+rest) || isName(head+string(c)+word[i:])
		}
		if isNear {
			return true
		}
	}
	return false
}
