package datetext

import (
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext/fold"
)

const (
	rangeWords = " to through thru till until a al au ate hasta bis tot do "
	listWords  = " and e y et und en i och og "
)

func isRangeMark(r rune) bool {
	return unicode.Is(unicode.Pd, r) || strings.ContainsRune("/−~⁄至", r)
}
func isListMark(r rune) bool { return fold.IsComma(r) || strings.ContainsRune("&+;", r) }

// splitRange cuts cleaned text at its dashes, slashes, commas and joining words,
// or failing those at its spaces. isList says that something other than "from
// … to" separates two pieces. A mark at either end leaves an empty piece.
func splitRange(clean string) (pieces []string, isList bool) {
	const cut = "\x00"
	words := strings.Fields(strings.ReplaceAll(clean, "--", "-"))
	for i := 1; i < len(words)-1; i++ {
		if key := fold.Key(words[i]); listed(rangeWords, key) {
			words[i] = cut
		} else if listed(listWords, key) {
			words[i], isList = cut, true
		}
	}
	marked := strings.Map(func(r rune) rune {
		if isListMark(r) {
			isList = true
		} else if !isRangeMark(r) {
			return r
		}
		return 0
	}, strings.Join(words, " "))
	if !strings.Contains(marked, cut) {
		return words, true
	}
	return strings.Split(marked, cut), isList
}
