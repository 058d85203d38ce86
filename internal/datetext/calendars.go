package datetext

import "strings"

// otherMonths are written as fold.Key gives them. A name that is also a Gregorian
// month's, as Nisan is in Turkish, counts as that.
const otherMonths = "muharram safar rabi rabiul jumada jamadi jumadil rajab shaban shaaban shaʿban ramadan ramadhan ramazan shawwal syawal" +
	" dhu dhul zul qadah qidah hijjah hijja" + // Islamic
	" محرم صفر ربيع جمادى رجب شعبان رمضان شوال القعدة الحجة" +
	" farvardin ordibehesht khordad tir mordad amordad shahrivar mehr aban azar dey bahman esfand" + // Persian
	" فروردین اردیبهشت خرداد تیر مرداد شهریور مهر ابان اذر دی بهمن اسفند" +
	" tishrei tishri heshvan cheshvan kislev tevet shevat adar nissan iyar sivan tammuz elul" + // Hebrew
	" chaitra vaisakha baisakh baishakh jyaistha jestha asadha ashadh sravana shrawan bhadra asvina ashwin" + // Indian and Nepali
	" kartika kartik agrahayana mangsir pausa poush magha magh phalguna falgun" +
	" meskerem tikimt hidar tahsas yekatit megabit miazia ginbot hamle nehase pagume" + // Ethiopian
	" vendemiaire brumaire frimaire nivose pluviose ventose germinal floreal prairial messidor thermidor fructidor" // French Republican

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
