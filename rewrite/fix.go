package rewrite

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// CheckFix reports why text is no valid value for an element with that local
// name, or for its iso-8601-date. [FixKeep] is valid for every element, and [FixRemove] for a day or a month.
func CheckFix(element, text string) error { return Options{}.CheckFix(element, text) }

// CheckFix is the function of that name, and also knows the parts that the options name.
// Where patterns make several parts of one name, the text must be valid for one of them.
func (o Options) CheckFix(element, text string) error {
	table := vocabulary.TableFor(o.namedParts())
	known, kinds := table.TermOf(element), table.PartsNamed(element)
	if known.Role.Is(vocabulary.Holder) {
		kinds = append(kinds, vocabulary.Whole)
	} else if known.Part != noPart || kinds == nil {
		kinds = append(kinds, known.Part)
	}
	if slices.ContainsFunc(kinds, func(kind partKind) bool { return checkFix(kind, element, text) == nil }) {
		return nil
	}
	return checkFix(kinds[0], element, text)
}

func checkFix(kind partKind, element, text string) error {
	if text == FixKeep || text == FixRemove && (kind == dayPart || kind == monthPart) {
		return nil
	}
	text = cleanFix(text)
	if strings.ContainsAny(text, "<>") {
		return fmt.Errorf("%s is markup, and a fix is text", quote(text))
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) || r == 0xfffe || r == 0xffff }) {
		return errors.New("it has a character that XML does not allow")
	}
	reader := datetext.Reader{Month: datetext.Context{}.Month}
	valid, wanted := false, ""
	switch {
	case kind == dayPart:
		valid, wanted = datetext.Day(text).Outcome == datetext.Sure, "day from 1 to 31"
	case kind == monthPart:
		valid, wanted = reader.Month(text).Outcome == datetext.Sure, "month; give its name, or a number from 1 to 12"
	case kind == seasonPart:
		valid, wanted = seasonProblem(reader, text, reader.Month(text)) == "", "season; give one such as Spring or Jan-Mar"
	case kind == yearPart, kind == medlinePart, kind == vocabulary.Whole:
		reader.Medline = kind == medlinePart
		_, isISO := datetext.ISO(text)
		valid = isISO && !reader.Medline || reader.Text(text).Problem == datetext.NoProblem
		wanted = "date with one reading; give one such as 2021, 2021-03-04 or 4 March 2021"
	default:
		return fmt.Errorf("a finding in <%s> cannot be mended, only accepted with %q", bounded(element), FixKeep)
	}
	if !valid {
		return fmt.Errorf("%s is no %s", quote(text), wanted)
	}
	return nil
}

func cleanFix(text string) string { return strings.TrimRight(collapse(text), ", ") }

// fixFor returns the valid text that a person has given for a value.
func (t *transformer) fixFor(local, text string) (fix string, found bool) {
	if t.options.Fix == nil {
		return "", false
	}
	fix, found = t.options.Fix(bounded(local), clip(text))
	if !found || fix == FixKeep || fix == FixRemove || t.options.CheckFix(local, fix) != nil {
		return "", false
	}
	return cleanFix(fix), true
}

func (t *transformer) hasFix(v *value) bool {
	_, found := t.fixOfPart(v, v.text)
	return found
}

// mayFixByAudit reports whether a year, a season or a MedlineDate may have a fix.
func (t *transformer) mayFixByAudit() bool { return t.options.Audit && t.options.Fix != nil }

// fixOfPart is fixFor, but gives none for an attribute that no pattern names.
func (t *transformer) fixOfPart(v *value, text string) (fix string, found bool) {
	if v.isOnlyRead {
		return "", false
	}
	return t.fixFor(v.local, text)
}

// fixPart gives a month or a day the meaning of its fix, if it has one.
func (t *transformer) fixPart(v *value, d *date) (fixed bool) {
	fix, found := t.fixOfPart(v, v.text)
	if !found || checkFix(v.kind, v.local, fix) != nil {
		return false
	}
	v.fixed, v.now = true, fix
	if v.kind == dayPart {
		v.Reading = datetext.Day(fix)
		t.takeDay(v, d)
		return true
	}
	v.Reading = datetext.Context{}.Month(fix)
	if t.rereadMonth(fix) != v.Value || d.otherCalendar || v.vocabulary == vocabulary.Foreign {
		v.now = padded(v.Value) // a later run would not read the name as that month
	}
	d.sure.Month = v.Value
	t.regularize(v, d)
	return true
}

// rereadMonth returns the month that a later run would find in text, or 0.
func (t *transformer) rereadMonth(text string) int {
	if _, r := t.cache.read(monthPart, &t.top().scope, []byte(text)); r.Outcome == datetext.Sure {
		return r.Value
	}
	return 0
}

// writeText replaces the whole text of an element. In printed text, a space at
// either edge stays, as it may be all that separates two words.
func (t *transformer) writeText(rule Rule, n *node, old, fix string, printed, inCitation bool) {
	if printed && strings.TrimLeftFunc(old, unicode.IsSpace) != old {
		fix = " " + fix
	}
	if printed && strings.TrimRightFunc(old, unicode.IsSpace) != old {
		fix += " "
	}
	e := t.newEdit(n, inCitation)
	e.rule, e.old, e.text, e.printed = rule, old, fix, printed
	t.source.edit(e)
}

// isToBeRemoved reports whether a person has asked to remove a part.
func (t *transformer) isToBeRemoved(v *value) bool {
	if t.options.Fix == nil {
		return false
	}
	fix, found := t.options.Fix(bounded(v.local), clip(v.text))
	return found && fix == FixRemove
}

// removeByFix removes the day or the month that has just ended, if a person has asked for that and its DTD lets it go.
// A month whose date may have a day is left to settleRemovals, as the day may go too.
func (t *transformer) removeByFix(v *value, d *date) (isRemoved bool) {
	if v.waiting || v.awaitsDay || v != t.lastPart() || !t.isToBeRemoved(v) {
		return false
	}
	parent := &t.open[len(t.open)-1]
	if !parent.hasDate {
		parent = &t.open[len(t.open)-2]
	}
	if !mayGo(v, parent) || v.kind == monthPart && v.printing().BesideDay {
		return false
	}
	count := d.count
	hasSeenAll := d.ended || parent == &t.open[0] || t.lookAhead(v, 1, func(n nearby) bool {
		if n.level == 1 {
			count[n.kind] = 1
		}
		return true
	})
	// Where a DTD allows no text, it wants a child, and a year is one that stays.
	if parent.term.Role.Is(vocabulary.NoText) && count[yearPart] == 0 {
		return false
	}
	if v.kind == monthPart && (count[dayPart] > 0 || !hasSeenAll || t.table.HasNamed && !d.ended) { // a look ahead matches no patterns
		if !d.ended && len(t.parts)-d.firstPart <= mostParts {
			v.awaitsDay, d.isComplex, d.pin = true, true, min(d.pin, v.start.Start)
		}
		return false
	}
	t.removePart(v, d)
	return true
}

// removePart carries out a removal, and counts the parts of that kind that are left.
func (t *transformer) removePart(v *value, d *date) {
	t.remove(v, d, RuleFix)
	for i, other := range slices.Backward(t.parts[d.firstPart:]) {
		if other.kind == v.kind && !other.dropped {
			d.count[v.kind], d.first[v.kind] = min(d.count[v.kind]+1, 2), uint8(i)
		}
	}
	d.isComplex = true
}

// heldFlaw is the finding that a month gets if a day keeps it from being removed.
type heldFlaw struct {
	kind Kind
	what string
}

// settleRemovals removes the months that have waited, if no day is left in their date.
func (t *transformer) settleRemovals(d *date) {
	for i := range t.parts[d.firstPart:] {
		v := &t.parts[d.firstPart+i]
		if !v.awaitsDay || v.dropped {
			continue
		}
		v.awaitsDay = false
		if d.count[dayPart] == 0 {
			t.removePart(v, d)
		} else if v.flaw != nil {
			t.flaw(v, d, v.flaw.kind, v.flaw.what)
		}
	}
}
