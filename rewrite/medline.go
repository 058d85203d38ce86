package rewrite

import (
	"strconv"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

func (t *transformer) endMedline(v *value, d *date) {
	d.isComplex = true
	if d.count[medlinePart] == 1 && (t.options.SplitMedline || t.mayFixByAudit()) {
		d.wait(v)
	}
}

// maySplit reports whether a MedlineDate can be written as parts, with no loss and as its DTD allows.
func (t *transformer) maySplit(v *value, d *date, parent *element, w datetext.Whole) bool {
	alone := len(t.parts)-d.firstPart == 1 && d.count[eraPart]+d.count[timePart] == 0
	if !w.Splits || !alone || d.isUnclear() || d.otherEra || v.abandoned || v.frozen || v.hasAttr || parent.printed || !v.belongs ||
		parent.local != parent.term.Name || !parent.vocabulary.In(parent.term.Split) {
		return false
	}
	if w.Season == "" {
		return true
	}
	// The season must mean in its new element what it meant in the text.
	_, r := t.cache.read(seasonPart, &parent.scope, []byte(w.Season))
	again := t.cache.reader(&parent.scope).Parts(datetext.Parts{
		Year:   datetext.Part{Present: true, Reading: sure(w.Year)},
		Season: datetext.Part{Present: true, Text: w.Season, Reading: r},
	})
	return again.Start == w.Start && again.End == w.End && again.Problem == datetext.NoProblem
}

// settleMedline splits a MedlineDate that has waited, or writes its fix.
func (t *transformer) settleMedline(d *date, parent *element) {
	v := t.part(d, medlinePart)
	if v == nil || !v.waiting {
		return
	}
	v.waiting = false
	w := t.cache.whole(medlinePart, &parent.scope, v.now)
	if !t.options.SplitMedline || !t.maySplit(v, d, parent, w) {
		if v.fixed {
			t.writeText(RuleFix, &v.node, v.text, v.now, v.edges != dropEdges, v.inCitation)
		}
		return
	}
	e := t.newEdit(&v.node, v.inCitation)
	e.rule, e.old, e.text, e.rename = v.ruleOr(RuleSplitMedline), v.text, strconv.Itoa(w.Year), vocabulary.SplitNames[yearPart]
	switch {
	case w.Season != "":
		e.siblings = []sibling{{vocabulary.SplitNames[seasonPart], w.Season}}
	case w.Start.Day != 0:
		e.siblings = []sibling{{vocabulary.SplitNames[monthPart], padded(w.Start.Month)}, {vocabulary.SplitNames[dayPart], padded(w.Start.Day)}}
	case w.Start.Month != 0:
		e.siblings = []sibling{{vocabulary.SplitNames[monthPart], padded(w.Start.Month)}}
	}
	t.source.edit(e)
	v.regular, d.changed = true, true
}
