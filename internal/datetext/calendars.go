package datetext

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/redate/redate/internal/datetext/fold"
)

// otherMonths are written as fold.Key gives them. A name that is also a Gregorian
// month's, as Nisan is in Turkish, counts as that.
const otherMonths = "muharram safar rabi rabiul jumada jamadi jumadil rajab shaban shaaban shaʿban ramadan ramadhan ramazan shawwal syawal" +
	" dhu dhul zul qadah qidah hijjah hijja" + // Islamic
	" محرم صفر ربيع جمادى رجب شعبان رمضان شوال القعدة الحجة" +
	" farvardin ordibehesht khordad tir mordad amordad shahrivar mehr aban azar dey bahman esfand" + // Persian
	" فروردین اردیبهشت خرداد تیر مرداد شهریور مهر ابان اذر دی بهمن اسفند" +
	" tishrei tishri heshvan cheshvan kislev tevet shevat adar nisan nissan iyar sivan tammuz av elul" + // Hebrew
	" chaitra vaisakha baisakh baishakh jyaistha jestha asadha ashadh sravana shrawan bhadra asvina ashwin" + // Indian and Nepali
	" kartika kartik agrahayana mangsir pausa poush magha magh phalguna falgun" +
	" meskerem tikimt hidar tahsas yekatit megabit miazia ginbot hamle nehase pagume" + // Ethiopian
	" vendemiaire brumaire frimaire nivose pluviose ventose germinal floreal prairial messidor thermidor fructidor" // French Republican

// IsOtherMonth reports a name that another calendar has for a month, whether or not the Gregorian has it too.
func IsOtherMonth(name string) bool { return senseOf(strings.TrimSpace(name))&otherMonth != 0 }

// namesOtherMonth reports a text with a month of a calendar that is not the Gregorian, whose years count differently too.
func (r Reader) namesOtherMonth(text string) bool {
	text = strings.ReplaceAll(text, "'", "") // as in Sha'ban
	for w := nextWord(text, 0); w.from < w.to; w = nextWord(text, w.to) {
		if name := text[w.from:w.to]; w.digits == 0 && senseOf(name)&otherMonth != 0 && r.Month(name).Outcome == Unknown {
			return true
		}
	}
	return false
}

// The names of eras, as eraKey gives them.
const (
	commonEra = " ad ce annodomini commonera christianera common christian gregorian dc nchr apjc aprjc нэ" +
		" 西暦 西曆 西历 西元 公元 \u1109\u1165\u1100\u1175 คศ "
	japaneseEras = " meiji meizi taisho taishou taisyo showa shouwa syowa heisei reiwa 明治 大正 昭和 平成 令和 ㍾ ㍽ ㍼ ㍻ ㋿ "
)

// eraKey is [fold.Key] without spaces and marks, so that "A. D." is "ad".
func eraKey(name string) string {
	return strings.Map(func(r rune) rune {
		if markOf(r)&(space|dot|hyphen) != 0 || r == '(' || r == ')' {
			return -1
		}
		return r
	}, fold.Key(name))
}

// HasGregorianMonths reports whether an era is the common one, or a Japanese one since Meiji.
func HasGregorianMonths(era string) bool {
	if len(era) > longestValue {
		return false
	}
	key := eraKey(era)
	return listed(commonEra, key) || listed(japaneseEras, strings.TrimSuffix(key, "era"))
}

// eras gives the Gregorian year before the first of each Japanese era, and how many years that has had.
var eras = map[string][2]int{"明治": {1867, 45}, "大正": {1911, 15}, "昭和": {1925, 64}, "平成": {1988, 31}, "令和": {2018, 82}}

var eraYear = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(明治|大正|昭和|平成|令和) ?(元|[0-9０-９]{1,2}) ?年`)
})

// withoutEra writes the years of Japanese eras as Gregorian ones. Japan has had that calendar's months since 1873.
func withoutEra(text string) string {
	if !strings.Contains(text, "年") {
		return text
	}
	return eraYear().ReplaceAllStringFunc(text, func(year string) string {
		m := eraYear().FindStringSubmatch(year)
		n, era := max(numberAt(m[2], 0, 0).number, 0), eras[m[1]]
		if m[2] == "元" {
			n = 1
		}
		if n < 1 || n > era[1] || era[0]+n < 1873 {
			return year
		}
		return strconv.Itoa(era[0]+n) + "年"
	})
}
