package datetext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext/fold"
)

// marks is the set of what stands between two words.
type marks uint16

const (
	space marks = 1 << iota
	hyphen
	dash // a mark that is made for spans, such as an en dash or a tilde
	slash
	dot
	comma
	stop // a colon or a semicolon
	apostrophe
	otherMark
	toMark // the next three stand for joining words too
	andMark
	orMark

	spanMarks = hyphen | dash | slash | toMark
	joinMarks = toMark | andMark | orMark
)

func markOf(r rune) marks {
	if '！' <= r && r <= '～' {
		r -= '！' - '!'
	}
	switch r {
	case ' ':
		return space
	case '-', '‐', '‑':
		return hyphen
	case '/', '⁄':
		return slash
	case '.':
		return dot
	case ',':
		return comma
	case ':', ';':
		return stop
	case '\'', '’':
		return apostrophe
	case '&', '+':
		return andMark
	}
	switch {
	case unicode.IsSpace(r), unicode.Is(unicode.Cf, r):
		return space
	case isRangeMark(r):
		return dash
	case fold.IsDot(r):
		return dot
	case fold.IsComma(r):
		return comma
	}
	return otherMark
}

// word is a run of digits, a run of letters, or one Han character.
type word struct {
	from, to int   // its place in the text; they are equal at the text's end
	gap      marks // what stands before it
	number   int
	digits   int // 0 for letters
}

func (w word) isSmall() bool { return w.digits == 1 || w.digits == 2 }

func isLetter(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z'
	}
	return r != '至' && (unicode.IsLetter(r) || unicode.IsMark(r) || unicode.Is(unicode.Nl, r))
}

func isHan(r rune) bool { return r >= '〇' && unicode.Is(unicode.Han, r) }

// nextWord returns the first word that starts at or after an offset.
func nextWord(text string, at int) word {
	var gap marks
	for i, r := range text[at:] {
		switch from := at + i; {
		case unicode.IsDigit(r):
			return numberAt(text, from, gap)
		case !isLetter(r):
			gap |= markOf(r)
		case isHan(r):
			return hanAt(text, from, gap)
		default:
			return word{from: from, to: from + lettersIn(text[from:]), gap: gap}
		}
	}
	return word{from: len(text), to: len(text), gap: gap}
}

func numberAt(text string, from int, gap marks) word {
	w := word{from: from, to: len(text), gap: gap}
	for i, r := range text[from:] {
		if !unicode.IsDigit(r) {
			w.to = from + i
			break
		}
		if w.digits++; w.digits <= 8 {
			w.number = w.number*10 + fold.Digit(r)
		}
	}
	return w
}

// lettersIn returns the length of the word of letters at the start of text.
// Invisible characters inside it, such as a soft hyphen, belong to it.
func lettersIn(text string) (length int) {
	for i, r := range text {
		switch {
		case isLetter(r) && !isHan(r):
			length = i + utf8.RuneLen(r)
		case r < utf8.RuneSelf || !unicode.Is(unicode.Cf, r):
			return length
		}
	}
	return length
}

const hanDigits, hanWidth = "〇一二三四五六七八九", 3

// hanAt reads a Han numeral that counts years, months or days, or else one character.
func hanAt(text string, from int, gap marks) word {
	rest := strings.TrimLeft(text[from:], hanDigits+"零十")
	w := word{from: from, to: len(text) - len(rest), gap: gap}
	numeral := text[from:w.to]
	unit, _ := unitAt(rest)
	n, after, isCount := leadingCount(numeral)
	switch {
	case unit == yearField && len(numeral) == 4*hanWidth && !strings.Contains(numeral, "十"):
		for _, r := range numeral {
			w.number = w.number*10 + max(0, strings.IndexRune(hanDigits, r))/hanWidth
		}
		w.digits = 4
	case unit != noField && isCount && after == "":
		w.number, w.digits = n, 2
	default:
		_, size := utf8.DecodeRuneInString(text[from:])
		w.to = from + size
	}
	return w
}

// units follow a number in Chinese, Japanese and Korean, and say what it counts.
var units = [...]struct {
	text string
	kind fieldKind
}{
	{"年", yearField}, {"년", yearField}, {"\u1102\u1167\u11ab", yearField},
	{"月", monthField}, {"월", monthField}, {"\u110b\u116f\u11af", monthField},
	{"日", dayField}, {"号", dayField}, {"號", dayField}, {"일", dayField}, {"\u110b\u1175\u11af", dayField},
}

// unitAt reads a unit at the start of text, after any spaces.
func unitAt(text string) (kind fieldKind, length int) {
	rest := strings.TrimLeft(text, " ")
	if rest == "" || rest[0] < utf8.RuneSelf {
		return noField, 0
	}
	for _, unit := range units {
		if strings.HasPrefix(rest, unit.text) {
			return unit.kind, len(text) - len(rest) + len(unit.text)
		}
	}
	return noField, 0
}
