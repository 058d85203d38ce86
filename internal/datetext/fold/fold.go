// Package fold brings the spellings of one word to one form. The name table's
// generator and its reader share it.
package fold

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Clean keeps case and accents, and evens out the rest: digits become ASCII,
// letters are decomposed, each run of whitespace becomes one space, and
// invisible characters, outer spaces and a trailing dot or comma go.
func Clean(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsSpace(r):
			if s := b.String(); s != "" && s[len(s)-1] != ' ' {
				b.WriteByte(' ')
			}
		case r < utf8.RuneSelf:
			b.WriteByte(byte(r))
		case unicode.Is(unicode.Cf, r):
		case unicode.IsDigit(r):
			b.WriteByte('0' + byte(Digit(r)))
		case r == '’' || r == 'ʼ':
			b.WriteByte('\'')
		case unicode.IsLetter(r), 'Ⅰ' <= r && r <= 'Ⅻ', '！' <= r && r <= '～':
			// Other compatibility forms stay: "1²" is not twelve.
			b.WriteString(norm.NFKD.String(string(r)))
		default:
			b.WriteRune(r)
		}
	}
	return strings.TrimRightFunc(norm.NFD.String(b.String()), func(r rune) bool {
		return r == ' ' || IsDot(r) || IsComma(r)
	})
}

// IsDot reports whether r is a full stop or a mark of abbreviation.
func IsDot(r rune) bool { return strings.ContainsRune(".．。׳॰", r) }

// IsComma reports whether r is a comma in any script.
func IsComma(r rune) bool { return strings.ContainsRune(",，、،", r) }

// Digit returns the value of a decimal digit in any script.
func Digit(r rune) int {
	if r <= '9' {
		return int(r - '0')
	}
	// Unicode lays out digits in runs of ten from zero.
	first := r
	for unicode.IsDigit(first - 1) {
		first--
	}
	return int(r-first) % 10
}

// Lower takes the case out of cleaned text.
func Lower(clean string) string {
	// Going through upper case joins σ with ς, and Turkish ı with i.
	return strings.ReplaceAll(strings.ToLower(strings.ToUpper(clean)), "i\u0307", "i")
}

// Bare takes the accents out of lowered text. The vowel signs of Indic and
// other scripts are letters in their own right, and stay.
func Bare(lower string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case 0x0300 <= r && r <= 0x036f, 0x064b <= r && r <= 0x065f:
			return -1
		case r == 'ł':
			return 'l'
		case r == 'ø':
			return 'o'
		case r == 'đ':
			return 'd'
		}
		return r
	}, lower)
}

// Key applies [Clean], [Lower] and [Bare].
func Key(text string) string { return Bare(Lower(Clean(text))) }
