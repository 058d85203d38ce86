package rewrite

import (
	"strconv"
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// mayRename reports whether the DTD takes a month or a season alike in a part's place.
func mayRename(v *value, parent *element) bool {
	return v.belongs && !v.hasAttr && parent.vocabulary.In(parent.term.Season)
}

// offerMove takes a month that holds a range or a season. Whether it can move
// depends on siblings that may still come.
func (t *transformer) offerMove(v *value, d *date, parent *element) {
	switch {
	case t.options.KeepRanges, v.frozen:
		t.stays(v, d, "the options keep it in place")
	case !mayRename(v, parent):
		t.stays(v, d, "a season is not valid here")
	case d.count[monthPart] > 1:
		t.stays(v, d, crowded)
	default:
		d.wait(v)
	}
}

const crowded = "the parts beside it keep it from becoming a season"

func (t *transformer) stays(v *value, d *date, why string) {
	t.flaw(v, d, Range, "spans several months, and "+why)
}

func (t *transformer) moveToSeason(v *value, d *date, parent *element) {
	if d.isUnclear() || d.count[dayPart]+d.count[seasonPart]+d.count[timePart] > 0 {
		t.stays(v, d, crowded)
		return
	}
	name, text := inCaseOf(v.local, seasonPart.Name()), v.text
	if v.Outcome == datetext.Range {
		text = rangeText(v.Reading)
	}
	if t.mayFixByAudit() && t.audits(t.problemOfPart(seasonPart, text, parent), v.inCitation) {
		if _, found := t.fixFor(name, text); found { // a second run would apply it
			t.stays(v, d, "as a season it would get a fix that was not given for a month")
			return
		}
	}
	t.stats.RegularAfter++
	e := t.newEdit(&v.node, v.inCitation)
	e.setText(RuleSeason, v, text)
	if v.Outcome != datetext.Range {
		e.keepText, e.edges = true, dropEdges
	}
	e.rename = name
	t.source.edit(e)
	d.turn(v, seasonPart)
}

func rangeText(r datetext.Reading) string {
	return datetext.Abbreviation(r.Value) + "-" + datetext.Abbreviation(r.Last)
}

func (t *transformer) endSeason(v *value, d *date) {
	d.isComplex = true
	switch {
	case d.count[seasonPart] > 1:
		t.writeSeason(v, d)
	case t.mayFixByAudit(), t.tidies(v, d) && (v.Outcome == datetext.Range || isMonthName(v)):
		d.wait(v)
	}
}

func (t *transformer) tidies(v *value, d *date) bool {
	return t.options.TidySeasons && !v.frozen && !d.otherCalendar
}

// isMonthName tells a month from a bare number, which in a season may count quarters.
func isMonthName(v *value) bool { return v.Outcome == datetext.Sure && v.Named }

// settleSeason decides on a season that has waited for its siblings.
func (t *transformer) settleSeason(d *date, parent *element) {
	v := t.part(d, seasonPart)
	if v == nil || !v.waiting {
		return
	}
	v.waiting = false
	becomesMonth := t.tidies(v, d) && isMonthName(v) && mayRename(v, parent) && !d.isUnclear() && d.count[monthPart] == 0 && t.monthFitsAt(v, d, parent)
	printing := v.printing()
	if !becomesMonth || t.holdsPrinted(v, d, printing) {
		t.writeSeason(v, d)
		return
	}
	e := t.newEdit(&v.node, v.inCitation)
	e.setDigits(v.ruleOr(RuleTidySeason), v, printing)
	e.rename = inCaseOf(v.local, monthPart.Name())
	if v.addNumber {
		e.addAttr(RuleAddNumber, numberAttr, strconv.Itoa(v.Value))
	}
	t.source.edit(e)
	d.turn(v, monthPart)
	d.sure.Month, v.regular = v.Value, true
}

// monthFitsAt reports whether the DTD's order of children allows a month where v is.
func (t *transformer) monthFitsAt(v *value, d *date, parent *element) bool {
	day := t.part(d, dayPart)
	switch role := parent.term.Role; {
	case role.Is(vocabulary.DayFirst):
		return day == nil || day.start.Start < v.start.Start
	case role.Is(vocabulary.DayLast):
		return d.count[timePart] == 0 && (day == nil || day.start.Start > v.start.Start)
	}
	return true
}

// writeSeason writes a season that stays a season, if it has a fix or is an untidy range.
func (t *transformer) writeSeason(v *value, d *date) {
	text := v.now
	if t.tidies(v, d) && v.Outcome == datetext.Range {
		text = rangeText(v.Reading)
	}
	if text != v.text {
		e := t.newEdit(&v.node, v.inCitation)
		e.setText(v.ruleOr(RuleTidySeason), v, text)
		t.source.edit(e)
	}
}

// ruleOr returns the rule of a part's change: a fix counts before any other.
func (v *value) ruleOr(rule Rule) Rule {
	if v.fixed {
		return RuleFix
	}
	return rule
}

// inCaseOf writes a lower-case name as model is written: month, Month or MONTH.
func inCaseOf(model, name string) string {
	switch {
	case model == strings.ToUpper(model):
		return strings.ToUpper(name)
	case model[0] < 'a':
		return strings.ToUpper(name[:1]) + name[1:]
	}
	return name
}
