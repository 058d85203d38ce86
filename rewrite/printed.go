package rewrite

import (
	"slices"
	"strings"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/datetext/fold"
)

// surroundings is the printed text around a part, which has a place of its own in runs.
type surroundings struct {
	runs   []datetext.Run
	at     int
	reader datetext.Reader
}

// notePrinted keeps the text around a printed part that has just been read, where it may matter.
func (t *transformer) notePrinted(v *value, d *date, parent *element, s *scope) {
	v.isDivider = v.kind != seasonPart && !v.frozen && t.keepsNumbersApart(v, parent)
	mayChange := !v.frozen && (v.kind == seasonPart && t.options.TidySeasons || v.kind != seasonPart && !v.isTwoDigits())
	inCitation := v.kind == monthPart && !d.isHolder
	if v.edges == dropEdges || !parent.printed || !mayChange && !inCitation && t.options.Fix == nil {
		return
	}
	v.around = &surroundings{reader: t.cache.reader(new(*s))}
	v.around.runs, v.around.at = t.printedAround(v, s)
	if inCitation && d.count[monthPart] == 1 {
		d.otherYear = v.printing().OtherYear
		d.isComplex = d.isComplex || d.otherYear != 0
	}
}

// printing judges a part as it now reads.
func (v *value) printing() datetext.Printing {
	if v.around == nil {
		return datetext.Printing{}
	}
	judge := func(text string) datetext.Printing {
		v.around.runs[v.around.at] = datetext.Run{Text: text, Tag: v.tag(), Reading: v.Reading}
		return v.around.reader.Printed(v.around.runs, v.around.at)
	}
	old := judge(v.text)
	if !v.fixed {
		return old
	}
	p := judge(withEdgesOf(v.text, v.now))
	p.SpaceBefore, p.SpaceAfter = p.SpaceBefore || old.SpaceBefore, p.SpaceAfter || old.SpaceAfter // the old letters kept numbers apart
	return p
}

func (v *value) tag() datetext.Tag {
	if v.kind == dayPart {
		return datetext.DayTag
	}
	return datetext.MonthTag
}

// whyPrinted says why a part may not become two digits, or returns "".
func (t *transformer) whyPrinted(v *value, p datetext.Printing) string {
	switch {
	case v.around == nil, t.forces(Printed), v.fixed && (datetext.IsNumeral(v.now) || datetext.IsNumeral(v.text)):
	case p.Hazard == datetext.Swapped:
		return "stays, because in digits a reader could swap the day and the month"
	case p.Hazard == datetext.Stranded:
		return "stays, because it is printed as a piece of a longer word, number or range"
	case v.edges == moveSpaces && !v.fixed && v.hasMarks():
		return "stays, because its dot or sign is printed, and its parent allows no text"
	}
	return ""
}

// hasMarks reports a dot or a sign in a part that is not part of a name.
func (v *value) hasMarks() bool {
	isMark := func(r rune) bool { return fold.IsDot(r) || datetext.IsSign(r) }
	return strings.ContainsFunc(v.text, isMark) && datetext.KeepsDot(v.tag(), v.text)
}

func (t *transformer) forces(kind Kind) bool { return slices.Contains(t.options.Force, kind) }

// holdsPrinted reports a part whose text readers need. A person overrules that with its number as the fix.
func (t *transformer) holdsPrinted(v *value, d *date, p datetext.Printing) bool {
	if v.isDivider && !v.fixed {
		t.report(d, &v.node, Markup, v.now, complaint(v.local, v.now, "stays, because it is in running text, where its digits would touch another number"))
		return true
	}
	why := t.whyPrinted(v, p)
	if why == "" {
		return false
	}
	if fix, found := t.fixOfPart(v, v.now); found && digits([]byte(fix)) == v.Value {
		v.fixed, v.now = true, fix
		return false
	}
	t.report(d, &v.node, Printed, v.now, complaint(v.local, v.now, why))
	return true
}
