package datetext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext/fold"
)

// Tag is what the markup says that a run of text is.
type Tag uint8

// The tags. A season has MonthTag.
const (
	NoTag Tag = iota
	DayTag
	MonthTag
	YearTag
)

// Run is printed text with no tag inside it.
type Run struct {
	Text     string
	Tag      Tag
	Reading  // of a day or a month
	IsSeason bool
	Apart    bool // it is in an element that does not hold the value, so a style sheet may set it off
}

// line is the words of some runs, one of which is the value to judge.
type line struct {
	words []printedWord
	at    int
}

// printedWord is a word, or all the text of a tagged day or month.
type printedWord struct {
	word
	kind  fieldKind // dayField only if it is tagged; numberField for any other number up to 31
	tag   Tag
	sense sense
	first rune
	apart bool

	isNumeral                      bool // no letters in it tell a day from a month
	suffixFollows                  bool // as "nd" follows "2"
	startsWithDigit, endsWithDigit bool
}

func (l line) self() printedWord { return l.words[l.at] }

// beside returns the word so many steps after the value, or before it, and the
// gap on its side towards the value. Past the line's end the word is zero.
func (l line) beside(steps int) (printedWord, marks) {
	i := l.at + steps
	switch {
	case i < 0 || i >= len(l.words):
		return printedWord{}, otherMark
	case steps < 0:
		return l.words[i], l.words[i+1].gap
	}
	return l.words[i], l.words[i].gap
}

func (r Reader) readLine(words []printedWord, runs []Run, at int) line {
	var l line
	var gap marks
	for i, run := range runs {
		switch {
		case i == at:
			l.at = len(words)
			words, gap = appendPart(words, run, gap)
		case run.Tag != DayTag && run.Tag != MonthTag:
			words, gap = r.appendWords(words, run, gap)
		case run.Outcome != Placeholder, run.IsSeason: // a placeholder may be removed, and that must not change the verdict
			words, gap = appendPart(words, run, gap)
		}
	}
	l.words = words
	return l
}

// appendPart appends a tagged day or month, and returns the gap that its end leaves.
func appendPart(words []printedWord, run Run, gap marks) ([]printedWord, marks) {
	w := printedWord{kind: monthField, tag: run.Tag, apart: true, isNumeral: IsNumeral(run.Text) && !run.IsSeason}
	if run.Tag == DayTag {
		w.kind = dayField
	}
	if run.Outcome == Sure || run.Outcome == Range {
		w.number = run.Value
	}
	w.gap = gap | nextWord(run.Text, 0).gap
	core := strings.TrimFunc(run.Text, func(r rune) bool { return !isLetter(r) && !unicode.IsDigit(r) })
	first, _ := utf8.DecodeRuneInString(core)
	last, _ := utf8.DecodeLastRuneInString(core)
	w.startsWithDigit, w.endsWithDigit = unicode.IsDigit(first), unicode.IsDigit(last)
	gap = nextWord(run.Text, strings.LastIndex(run.Text, core)+len(core)).gap
	if IsSign(last) {
		gap |= space // the sign stays, and separates as a space does
	}
	if !KeepsDot(run.Tag, run.Text) {
		gap &^= dot
	}
	return append(words, w), gap
}

// appendWords appends the words of a run, and returns the gap that its end leaves.
// Fillers and joining words become gaps, and suffixes go with their numbers.
func (r Reader) appendWords(words []printedWord, run Run, gap marks) ([]printedWord, marks) {
	if n := len(words); n > 0 && gap == 0 && words[n-1].kind == dayField && strings.HasPrefix(run.Text, "°") {
		words[n-1].suffixFollows = true
	}
	for at := 0; ; {
		w := printedWord{word: nextWord(run.Text, at), tag: run.Tag, apart: run.Apart}
		text := run.Text[w.from:w.to]
		at, w.gap = w.to, w.gap|gap
		if text == "" {
			return words, w.gap
		}
		w.first, _ = utf8.DecodeRuneInString(text)
		gap = 0
		last := new(printedWord)
		if len(words) > 0 {
			last = &words[len(words)-1]
		}
		if w.digits == 0 {
			w.sense = senseOf(text)
		}
		mark, isPassed := new(lexer).passOver(field{sense: w.sense &^ aside})
		unit, _ := unitAt(text)
		switch isDay := last.kind == dayField || last.kind == numberField; {
		case w.digits > 0:
			words = append(words, asNumber(w))
		case unit != noField:
			gap = w.gap | space
		case isDay && w.sense&suffix != 0 && w.gap&^hyphen == 0 && (!w.apart || text == run.Text || last.apart && w.from > 0):
			last.suffixFollows, last.endsWithDigit, last.isNumeral = true, false, last.isNumeral && last.kind == dayField
		case last.kind == yearField && w.gap == 0 && w.from > 0 && len(text) == 1: // as in 2003a
			last.endsWithDigit = false
		case isPassed && w.gap != 0:
			gap = w.gap | mark
		default:
			if reading := r.Month(text); reading.Named || reading.Outcome == Season {
				w.kind, w.number = monthField, reading.Value
			} else if last.kind == numberField && w.gap == 0 && w.from > 0 { // a suffix that the lexicon lacks
				last.endsWithDigit, last.isNumeral = false, false
				continue
			}
			words = append(words, w)
		}
	}
}

func asNumber(w printedWord) printedWord {
	w.kind, w.isNumeral, w.startsWithDigit, w.endsWithDigit = strayField, true, true, true
	switch {
	case w.digits == 4 && firstYear <= w.number && w.number <= lastYear:
		w.kind = yearField
	case w.isSmall() && 1 <= w.number && w.number <= 31:
		w.kind = numberField
	}
	return w
}

// IsNumeral reports a day or a month that is a number, alone or with a sign such as 月.
func IsNumeral(text string) bool {
	if len(text) <= 2 && strings.Trim(text, "0123456789") == "" {
		return text != ""
	}
	_, rest, found := leadingCount(fold.Clean(text))
	return found && strings.TrimFunc(rest, func(r rune) bool { return r == ' ' || IsSign(r) }) == ""
}

// IsSign reports a character that says what a number counts, in Chinese, Japanese or Korean.
func IsSign(r rune) bool {
	return r >= '\u1100' && strings.ContainsRune("月份日号號월일\u110b\u116f\u1175\u11af", r)
}

// KeepsDot reports whether a dot after a value belongs to the text around it. After a month's name it only abbreviates.
func KeepsDot(tag Tag, text string) bool {
	return tag == DayTag || IsNumeral(text) || strings.Trim(fold.Clean(text), "IVX") == ""
}
