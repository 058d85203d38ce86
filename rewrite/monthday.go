package rewrite

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/redate/redate/rewrite/internal/datetext"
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

func (t *transformer) endMonth(v *value, d *date, parent *element) {
	if d.count[monthPart] > 1 && parent.term.role.is(roleOneMonth) {
		d.noteFlaw(Duplicate)
		t.report(d, &v.node, Duplicate, v.text, complaint(v.local, v.text, "is not the first month of its date"))
	}
	switch tens, units := v.Value/10, v.Value%10; {
	case v.Outcome == datetext.Sure && v.contradictsNumber():
		t.flaw(v, d, Conflict, "contradicts its attribute number="+quote(v.attr))
	case v.Outcome == datetext.Sure:
		d.sure.Month = v.Value
		t.regularize(v, d)
	case v.Outcome == datetext.Range, v.Outcome == datetext.Season:
		t.offerMove(v, d, parent)
	case v.isCrossref && (tens == 2 || tens == 3) && 1 <= units && units <= 4:
		t.regularize(v, d) // Crossref's codes for seasons and quarters
		v.Outcome, d.intricate = datetext.Season, true
	default:
		t.unread(v, d, parent, 13)
	}
}

func (v *value) contradictsNumber() bool {
	return v.hasAttr && strings.TrimLeft(strings.TrimSpace(v.attr), "0") != strconv.Itoa(v.Value)
}

const twoDigits = "00010203040506070809101112131415161718192021222324252627282930313233343536373839"

func padded(n int) string { return twoDigits[2*n:][:2] }

func isPadded(text string, n int) bool {
	return len(text) == 2 && text[0] == twoDigits[2*n] && text[1] == twoDigits[2*n+1]
}

// rule returns the rule that writes a month or a day as two digits.
func (k partKind) rule() Rule {
	if k == monthPart {
		return RuleMonth
	}
	return RuleDay
}

// regularize writes a month or a day that is sure as two digits.
func (t *transformer) regularize(v *value, d *date) {
	text := padded(v.Value)
	wasRegular := isPadded(v.text, v.Value) && !v.spelledOut() && !v.fixed
	if wasRegular {
		t.stats.RegularBefore++
	} else {
		d.changed = true
	}
	if v.fixed && v.frozen {
		text = v.now // readers see what the person wrote
	}
	rewrites := !wasRegular && (!v.frozen || v.fixed)
	v.regular = wasRegular || rewrites && text == padded(v.Value)
	if v.regular {
		t.stats.RegularAfter++
	} else {
		d.intricate = true
	}
	numbered := v.kind == monthPart && (v.addNumber || v.fixed && v.contradictsNumber())
	if !numbered && !rewrites {
		return
	}
	e := t.newEdit(&v.node, v.inCitation)
	if rewrites {
		e.setText(v.ruleOr(v.kind.rule()), v, text)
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
func (t *transformer) settleWaiting(v *value, d *date) {
	if v == nil || !v.waiting || v.Outcome == datetext.Sure {
		return
	}
	v.waiting = false
	switch {
	case v.Outcome == datetext.Placeholder:
		t.flaw(v, d, Placeholder, isPlaceholder)
	case v.Outcome != datetext.OutOfRange:
		t.moveToSeason(v, d)
	case d.otherEra:
		v.addNumber = false
		t.regularize(v, d)
	default:
		t.flaw(v, d, OutOfRange, isOutOfRange)
	}
}

// checkCalendar reports a day that its month lacks, and writes the day if it has waited.
func (t *transformer) checkCalendar(d *date) {
	day := t.part(d, dayPart)
	if !d.inDoubt() && !d.otherEra && !d.sure.Possible() {
		text := fmt.Sprintf("%d %s", d.sure.Day, datetext.Abbreviation(d.sure.Month))
		if d.sure.Year != 0 {
			text += fmt.Sprint(" ", d.sure.Year)
		}
		mended := d.sure
		fix, found := t.fixFor(day.local, text)
		mended.Day = datetext.Day(fix).Value
		if found && mended.Possible() {
			d.sure, day.Reading, day.now, day.fixed = mended, sure(mended.Day), fix, true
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
