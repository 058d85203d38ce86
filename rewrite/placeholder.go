package rewrite

import (
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// mayGo reports whether its DTD lets a day or a month go, and its attributes say nothing that would go with it.
func mayGo(v *value, parent *element) bool {
	optional := parent.vocabulary.In(parent.term.Sparse) || parent.vocabulary == vocabulary.Crossref
	isNeeded := parent.profile != 0 && !parent.inCitation && parent.term.NeedsAllParts != nil && parent.local == parent.term.Name && parent.term.NeedsAllParts(parent.profile, parent.dateType)
	return optional && !isNeeded && v.belongs && !v.frozen && !v.hasOtherAttrs && strings.Trim(v.attr, "0 ") == ""
}

func mayDrop(v *value, parent *element) bool {
	return v.Outcome == datetext.Placeholder && mayGo(v, parent)
}

// droppable returns the day and the month that Options.DropPlaceholders removes from a date, or nil.
func (t *transformer) droppable(d *date, e *element) (day, month *value) {
	year := t.part(d, yearPart)
	if d.isUnclear() || d.otherEra || year == nil || t.readYear(year, e).Year == 0 {
		return nil, nil
	}
	day, month = t.part(d, dayPart), t.part(d, monthPart)
	if day != nil && !mayDrop(day, e) {
		return nil, nil
	}
	if month != nil && !mayDrop(month, e) {
		month = nil
	}
	return day, month
}

func (t *transformer) dropPlaceholders(d *date, e *element) {
	day, month := t.droppable(d, e)
	for _, v := range [...]*value{day, month} {
		if v != nil {
			t.remove(v, d, RuleDropPlaceholder)
		}
	}
}

func (t *transformer) remove(v *value, d *date, rule Rule) {
	removal := t.newEdit(&v.node, v.inCitation)
	removal.rule, removal.old, removal.remove, removal.printed = rule, v.text, true, v.edges != dropEdges
	t.source.edit(removal)
	t.stats.RegularAfter++
	v.waiting, v.dropped = false, true
	d.count[v.kind], d.changed = 0, true
}

// withoutZeros cuts the zero parts off an ISO date, if a date is then left.
func withoutZeros(iso string) (cut string, found bool) {
	trimmed := strings.TrimSpace(iso)
	cut = strings.TrimSuffix(strings.TrimSuffix(trimmed, "-00"), "-00")
	if cut == trimmed || len(trimmed) > len("2006-01-02") {
		return iso, false
	}
	if d, valid := datetext.ISO(cut); !valid || d.Year == 0 {
		return iso, false
	}
	return cut, true
}

// dropsAll reports whether Options.DropPlaceholders would leave a date with no placeholder.
func (t *transformer) dropsAll(d *date, e *element) bool {
	day, month := t.droppable(d, e)
	for i := range t.parts[d.firstPart:] {
		if v := &t.parts[d.firstPart+i]; v.Outcome == datetext.Placeholder && v != day && v != month {
			return false
		}
	}
	return day != nil || month != nil
}
