package rewrite

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

func (t *transformer) endDay(v *value, d *date, parent *element) {
	switch v.Outcome {
	case datetext.Sure:
		t.takeDay(v, d)
	case datetext.Range:
		t.flaw(v, d, Range, "is a range of days")
	default:
		t.unread(v, d, parent, 32)
	}
}

// takeDay takes a day that is sure. One that its month may lack waits for a fix.
func (t *transformer) takeDay(v *value, d *date) {
	d.sure.Day = v.Value
	if v.Value > 28 && t.options.Fix != nil && d.count[dayPart] == 1 {
		d.wait(v)
		return
	}
	t.regularize(v, d)
}

func (t *transformer) endMonth(v *value, d *date, parent *element, s *scope) {
	if d.count[monthPart] > 1 && parent.term.Role.Is(vocabulary.OneMonth) && !v.splitsTag { // its own attribute may be the first
		d.noteFlaw(Duplicate)
		t.report(d, &v.node, Duplicate, v.text, complaint(v.local, v.text, "is not the first month of its date"))
	}
	hasOddYear := d.count[yearPart] > 0 && d.sure.Year == 0
	if (!v.isTwoDigits() || hasOddYear) && t.isOutOfPlace(v, d, parent, s) {
		return
	}
	switch tens, units := v.Value/10, v.Value%10; {
	case v.Outcome == datetext.Sure && v.contradictsNumber():
		t.flaw(v, d, Conflict, "contradicts its attribute number="+quote(v.attr))
	case v.Outcome == datetext.Sure:
		d.sure.Month = v.Value
		t.regularize(v, d)
	case v.Outcome == datetext.Range, v.Outcome == datetext.Season:
		t.offerMove(v, d, parent)
	case v.vocabulary == vocabulary.Crossref && (tens == 2 || tens == 3) && 1 <= units && units <= 4:
		t.regularize(v, d) // Crossref's codes for seasons and quarters
		v.Outcome, d.isComplex = datetext.Season, true
	default:
		t.unread(v, d, parent, 13)
	}
}

// isOutOfPlace reports a month that can be read, but is not sure to be that of a Gregorian date.
func (t *transformer) isOutOfPlace(v *value, d *date, parent *element, s *scope) bool {
	if v.Outcome != datetext.Sure && v.Outcome != datetext.Range && v.Outcome != datetext.Season {
		return false
	}
	if d.sure.Year != 0 && !d.otherCalendar && len(v.text) <= 2 && digits([]byte(v.text)) > 0 {
		return false // the year is known, and no calendar changes a digit
	}
	beside := t.siblingsOf(v, d, s)
	mayBeLabel := v.vocabulary == vocabulary.Foreign && !v.isNamed && v.Outcome == datetext.Sure && !beside.hasNumber &&
		(beside.hasMonth || !namesDate(parent.local)) && strings.ContainsFunc(v.text, unicode.IsLetter) && !t.forces(Foreign)
	switch {
	case beside.yearIsMonth && v.Outcome == datetext.Sure && datetext.IsNumeral(v.text):
		d.noteFlaw(Conflict) // it is the year that needs a fix
		t.report(d, &v.node, Conflict, v.text, complaint(v.local, v.text, "stands beside a year that holds a month's name, so it may be a day"))
	case !mayBeLabel && (!beside.otherCalendar || datetext.IsNumeral(v.text)):
		return false
	case beside.otherCalendar:
		v.Reading = datetext.Reading{}
		t.flaw(v, d, Unknown, "is a name in a calendar that is not the Gregorian")
	default:
		t.flaw(v, d, Foreign, "is in no date, so in this vocabulary it may be a label")
	}
	return true
}

// namesDate reports "date" in an element's name, but not as the end of "candidate" or "validate".
func namesDate(local string) bool {
	return strings.Contains(strings.ReplaceAll(strings.ToLower(local), "idate", ""), "date")
}

func (v *value) contradictsNumber() bool {
	return v.hasAttr && strings.TrimLeft(strings.TrimSpace(v.attr), "0") != strconv.Itoa(v.Value)
}

const twoDigits = "00010203040506070809101112131415161718192021222324252627282930313233343536373839"

func padded(n int) string { return twoDigits[2*n:][:2] }

func isPadded(text string, n int) bool {
	return len(text) == 2 && text[0] == twoDigits[2*n] && text[1] == twoDigits[2*n+1]
}

// ruleOf returns the rule that writes a month or a day as two digits.
func ruleOf(k partKind) Rule {
	if k == monthPart {
		return RuleMonth
	}
	return RuleDay
}

// isTwoDigits reports a month or a day that is regular in the source.
func (v *value) isTwoDigits() bool {
	return v.Value > 0 && 2*v.Value < len(twoDigits) && isPadded(v.text, v.Value) && !v.spelledOut() && !v.fixed
}

// regularize writes a month or a day that is sure as two digits, unless readers need its text.
func (t *transformer) regularize(v *value, d *date) {
	wasRegular, keepsText := v.isTwoDigits(), v.frozen
	var printing datetext.Printing
	if !wasRegular && !keepsText {
		printing = v.printing()
		keepsText = t.holdsPrinted(v, d, printing)
	}
	if wasRegular {
		t.stats.RegularBefore++
	} else {
		d.changed = true
	}
	v.regular = wasRegular || !keepsText || v.fixed && v.now == padded(v.Value)
	if v.regular {
		t.stats.RegularAfter++
	} else {
		d.isComplex = true
	}
	rewrites := !wasRegular && (!keepsText || v.fixed)
	numbered := v.kind == monthPart && (v.addNumber || v.fixed && v.contradictsNumber())
	if !numbered && !rewrites {
		return
	}
	e := t.newEdit(&v.node, v.inCitation)
	if rewrites && keepsText {
		e.setText(RuleFix, v, v.now) // readers see what the person wrote
		if datetext.IsNumeral(v.now) {
			e.printing = v.printing()
		}
	} else if rewrites {
		e.setDigits(v.ruleOr(ruleOf(v.kind)), v, printing)
	}
	if numbered && v.hasAttr {
		e.replaceAttr(RuleFix, numberAttr, v.attr, strconv.Itoa(v.Value))
	} else if numbered {
		e.addAttr(RuleAddNumber, numberAttr, strconv.Itoa(v.Value))
	}
	t.source.edit(e)
}

// spelledOut reports whether two digits take more room in the source than two
// bytes or one token, as they do in CDATA or as character references.
func (v *value) spelledOut() bool { return v.end.Start-v.start.End > 2 }

// unread reports a month or a day that has no sure reading. The number beyond,
// which other calendars have, waits until the date's calendar is known.
func (t *transformer) unread(v *value, d *date, parent *element, beyond int) {
	if t.removeByFix(v, d) {
		return
	}
	isFirst := d.count[v.kind] == 1
	switch v.Outcome {
	case datetext.Ambiguous:
		t.flaw(v, d, Ambiguous, "has more than one reading")
	case datetext.Placeholder:
		if isFirst && t.options.DropPlaceholders && mayDrop(v, parent) && !t.hasFix(v) {
			d.wait(v)
		} else {
			t.flaw(v, d, Placeholder, isPlaceholder)
		}
	case datetext.OutOfRange:
		if isFirst && v.Value == beyond {
			d.wait(v)
		} else {
			t.flaw(v, d, OutOfRange, isOutOfRange)
		}
	default:
		t.flaw(v, d, Unknown, "is no known spelling")
	}
}

const (
	isPlaceholder = "is a placeholder"
	isOutOfRange  = "is out of range"
)

// settleWaiting decides on a month or a day that has waited for its siblings.
func (t *transformer) settleWaiting(v *value, d *date, parent *element) {
	if v == nil || !v.waiting || v.Outcome == datetext.Sure {
		return
	}
	v.waiting = false
	switch {
	case v.Outcome == datetext.Placeholder:
		t.flaw(v, d, Placeholder, isPlaceholder)
	case v.Outcome != datetext.OutOfRange:
		t.moveToSeason(v, d, parent)
	case d.otherEra:
		v.addNumber = false
		t.regularize(v, d)
	default:
		t.flaw(v, d, OutOfRange, isOutOfRange)
	}
}

// checkCalendar reports a day that its month lacks, and writes the day if it has waited.
func (t *transformer) checkCalendar(d *date, e *element) {
	day := t.part(d, dayPart)
	stated := d.sure
	stated.Year = cmp.Or(d.otherYear, stated.Year)
	if !d.isUnclear() && !d.otherEra && !stated.Possible() && !t.hasHijriDays(stated.Year, d, e) {
		text := fmt.Sprintf("%d %s", stated.Day, datetext.Abbreviation(stated.Month))
		if stated.Year != 0 {
			text += fmt.Sprint(" ", stated.Year)
		}
		mended := stated
		fix, found := t.fixOfPart(day, text)
		mended.Day = datetext.Day(fix).Value
		if found && checkFix(dayPart, day.local, fix) == nil && mended.Possible() {
			d.sure.Day, day.Reading, day.now, day.fixed = mended.Day, sure(mended.Day), fix, true
		} else {
			d.noteFlaw(Impossible)
			t.report(d, &day.node, Impossible, text, "the calendar has no "+text)
		}
	}
	if day != nil && day.waiting {
		day.waiting = false
		t.regularize(day, d)
	}
}
