package datetext

import "strings"

// The word lists are written as fold.Key gives them. Abbreviations such as
// "Sum" and "Win" are left out: they could be anything.
const (
	seasonWords = " spring summer autumn fall winter midwinter midsummer" + // English
		" printemps ete automne hiver" + // French
		" primavera verano otono invierno" + // Spanish
		" verao outono inverno" + // Portuguese
		" fruhling fruehling fruhjahr fruehjahr sommer herbst" + // German
		" estate autunno" + // Italian
		" estiu tardor hivern" + // Catalan
		" lente voorjaar zomer herfst najaar" + // Dutch
		" wiosna lato jesien zima" + // Polish
		" весна лето осень зима" + // Russian
		" 春 夏 秋 冬 春季 夏季 秋季 冬季 "

	seasonModifiers = " early mid late "

	quarterWords = " quarter qtr trimestre trimester trim quartal vierteljahr kwartaal q "

	quarterOrdinals = " i ii iii iv first second third fourth" +
		" premier deuxieme troisieme quatrieme" +
		" primer primero segundo tercer tercero cuarto" +
		" primeiro terceiro quarto" +
		" erstes zweites drittes viertes" +
		" primo secondo terzo "
)

// isSeason reports whether a key names one season or one quarter.
func isSeason(key string) bool {
	words := strings.Fields(strings.ReplaceAll(key, ". ", " "))
	switch len(words) {
	case 1:
		number, isQuarter := strings.CutSuffix(key, "q")
		return listed(seasonWords, key) || isQuarter && countsQuarter(number)
	case 2:
		return listed(seasonModifiers, words[0]) && listed(seasonWords, words[1]) ||
			countsQuarter(words[0]) && listed(quarterWords, words[1]) ||
			listed(quarterWords, words[0]) && countsQuarter(words[1])
	}
	return false
}

func countsQuarter(word string) bool {
	n, isOrdinal := ordinal(word)
	return listed(quarterOrdinals, word) || isOrdinal && 1 <= n && n <= 4
}
