package datetext

import (
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext/fold"
)

// sense is the set of things that a word of free text can be, apart from a month.
type sense uint32

const (
	filler      sense = 1 << iota // stands between the parts of a date and says nothing
	aside                         // may stand there too, but says something: a weekday, "late"
	suffix                        // makes a number an ordinal
	toWord                        // joins the ends of a span
	andWord                       // joins the items of a list
	orWord                        // joins alternatives
	label                         // stands before a small number that counts something else
	pageLabel                     // the same, before a number of any size
	era                           // stands beside a year of another calendar
	bound                         // stands before a date that only limits the one meant
	openEnd                       // ends a span that is still going on
	zone                          // follows a time of day
	partOfYear                    // a quarter or a half, which an ordinal counts
	rank                          // such an ordinal in letters
	shortSeason                   // a season as only a MedlineDate may shorten it
	pageCount                     // follows a number of pages
	otherMonth                    // a month of a calendar that is not the Gregorian
	modifier                      // stands before a season, as "late" does
)

// wordLists are written as fold.Key gives them.
var wordLists = [...]struct {
	sense sense
	words string
}{
	{filler, "de del dels of the d di du da den dia day in le el am година года году г гг года року р рр r roku rok m gada g" +
		" godine ano anno ב من год ngay nam tarihinde ж жылгы yil il ko eko ean ค ศ م"},
	{aside, seasonModifiers +
		"monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun" +
		" lundi mardi mercredi jeudi vendredi samedi dimanche" +
		" lunes martes miercoles jueves viernes sabado domingo" +
		" feira terca quarta quinta sexta segunda" +
		" montag dienstag mittwoch donnerstag freitag samstag sonntag" +
		" lunedi martedi mercoledi giovedi venerdi sabato domenica" +
		" maandag dinsdag woensdag donderdag vrijdag zaterdag zondag" +
		" 月 火 水 木 金 土 日 曜"},
	{suffix, ordinalSuffixes},
	{toWord, rangeWords + "til az pana sampai hingga по до εωσ تا الى עד 到 から 부터"},
	{andWord, listWords + "и"},
	{orWord, "or ou oder o"},
	{label, "vol volume volumen band bd tome tomo no nr num number numero issue heft fasc suppl supplement" +
		" part pt chapter week semaine semana woche kw v ver version release ed edition"},
	{pageLabel, "p pp page pages pmid isbn issn"},
	{pageCount, "p pp pg pgs page pages pag pags paginas pagine s seiten str с стр leaves sheets screens slides vols"},
	{otherMonth, otherMonths},
	{era, "ah bc bce ac sh ه هـ ش ق vchr avj"},
	{bound, "before after since pre post"},
	{openEnd, "present date now current ongoing"},
	{zone, "z am pm h hrs uhr utc ut gmt bst cet cest est edt cst cdt mst mdt pst pdt jst ist"},
	{partOfYear, quarterWords + "quart quarters trimest half semest semester semestre halbjahr"},
	{rank, quarterOrdinals},
	{modifier, seasonModifiers},
	{shortSeason, "spr sum summ aut autum fal win wint"},
}

// lexicon maps a word's key to its sense. It is built when the first free text is read.
var lexicon = sync.OnceValue(func() map[string]sense {
	senses := make(map[string]sense, 512)
	for _, list := range wordLists {
		for key := range strings.FieldsSeq(list.words) {
			senses[key] |= list.sense
		}
	}
	return senses
})

func senseOf(text string) sense {
	var room [32]byte
	return lexicon()[string(appendKey(room[:0], text))]
}

// appendKey appends [fold.Key] of a text that starts and ends with a word. Plain
// ASCII costs no allocation.
func appendKey(key []byte, text string) []byte {
	start := len(key)
	for i := range len(text) {
		c := text[i]
		switch {
		case c >= utf8.RuneSelf, c < ' ', c == ' ' && text[i+1] == ' ':
			return append(key[:start], fold.Key(text)...)
		case 'A' <= c && c <= 'Z':
			c += 'a' - 'A'
		}
		key = append(key, c)
	}
	return key
}

// The ways to say that a work has no date, without spaces and marks. A short one
// must be the whole text, and a long one may stand anywhere in it.
const (
	shortUndated = " nd sd sf sa na oj od zj bd br ua бг бд tba tbd none "
	longUndated  = "inpress inprint inthepress forthcoming toappear tobepublished aheadofprint inprep inprogress" +
		" submitted accepted inreview underreview inrevision unpublished nodate undated notdated unknown noyear" +
		" noprelo enprensa souspresse aparaitre imdruck imerscheinen instampa incorsodistampa terperse wdruku впечати" +
		" semdata sinfecha sansdate senzadata ohnejahr ohnedatum sineanno 印刷中"
)

// saysUndated reports whether a text without numbers says that there is no date.
func saysUndated(text string) bool {
	letters := strings.Map(func(r rune) rune {
		if isLetter(r) {
			return r
		}
		return -1
	}, fold.Key(text))
	for phrase := range strings.FieldsSeq(longUndated) {
		if strings.Contains(letters, phrase) {
			return true
		}
	}
	// A letter tells two undated works of one author apart, as in "n.d.-a".
	isLettered := len(letters) == len("nda") && strings.HasSuffix(strings.TrimRight(text, " .)"), "-"+letters[2:])
	return listed(shortUndated, letters) || isLettered && listed(shortUndated, letters[:2])
}
