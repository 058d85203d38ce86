package verify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/redate/redate/internal/datetext"
)

// claims is what the edits in an element need of its whole date, which is known only at its end. A zero place is no claim.
type claims struct {
	namedAt     place // a month's name was read, so the calendar must be the Gregorian
	droppedAt   place // a placeholder is gone, so a year must be there
	monthGoneAt place // so no day may be left
	days        []dayClaim
	isos        []isoClaim
	nested      []datetext.Date // what the dates inside a holder with isos state
}

// isoClaim is a new iso-8601-date.
type isoClaim struct {
	at     place
	value  string
	onYear bool
}

// dayClaim is a day that has become another, which only a fix for its whole date allows.
type dayClaim struct {
	at       place
	element  string
	was, now int
}

func (c *claims) add(other claims) {
	c.namedAt, c.days = cmp.Or(c.namedAt, other.namedAt), append(c.days, other.days...)
}

func (c *change) hasNeeds() bool { return c.needs.namedAt != place{} || c.needs.days != nil }

func (c *position) claim() *claims {
	if c.top().claims == nil {
		c.top().claims = new(claims)
	}
	return c.top().claims
}

func (d *document) textOf(r run) string { return d.decode(d.bytes[r.from:r.to]) }

// checkDate ends an element that has claims, or that lies in a holder which has some.
func (d *document) checkDate(e *element) {
	runs, own := d.runs[d.firstRun(e):], *d.scope()
	var has, repeats role
	var hasCustom bool
	for _, r := range runs {
		if r.parent != e.serial {
			continue
		}
		has, repeats, hasCustom = has|r.part, repeats|has&r.part, hasCustom || r.isCustom
		if r.scope != nil {
			own.otherCalendar, own.gregorian = own.otherCalendar || r.scope.otherCalendar, own.gregorian || r.scope.gregorian
		}
		own.otherCalendar = own.otherCalendar || r.part == era && !r.isOpaque && !datetext.HasGregorianMonths(d.textOf(r))
	}
	c := cmp.Or(e.claims, &claims{})
	fails := func(at place, isFalse bool, message string) {
		if at != (place{}) && isFalse {
			d.differInDate(at, message)
		}
	}
	fails(c.namedAt, own.otherCalendar, "a month's name has changed in a calendar that is not the Gregorian")
	fails(c.droppedAt, has&year == 0, "an empty part is gone from an element that has no year")
	fails(c.monthGoneAt, has&day != 0, "a month is gone, and its day is still there")
	for i, mended := range c.days { // a date has one day
		fails(mended.at, i > 0 || !d.hasFix(mended, e, runs, &own), fmt.Sprintf("the day %d has become %d, which no rule allows", mended.was, mended.now))
	}
	if c.isos == nil && e.claimant == nil {
		return
	}
	tagged, stated := d.datesOf(e, runs, &own)
	if stated = append(stated, c.nested...); own.otherCalendar || has&era != 0 {
		stated = nil
	}
	if e.claimant != nil {
		stated = slices.DeleteFunc(stated, func(w datetext.Date) bool { return w.Year == 0 })
		e.claimant.nested = append(e.claimant.nested, stated[:min(len(stated), max(0, 16-len(e.claimant.nested)))]...)
	}
	for _, iso := range c.isos {
		date, _ := datetext.ISO(iso.value)
		isTrue := date.Year != 0 && date.String() == iso.value && !date.Contradicts(tagged) && slices.ContainsFunc(stated, func(w datetext.Date) bool {
			return w.Year == date.Year && (date.Month == 0 || w.Month == date.Month) && (date.Day == 0 || w.Day == date.Day)
		})
		fails(iso.at, !isTrue || repeats != 0 || hasCustom || iso.onYear && e.role&citation == 0, fmt.Sprintf("the date has gained %s=%q, which it does not say", isoAttr, iso.value))
	}
}

// hasFix reports whether a person has given the new day for the date that an element's first month and year make with the old one.
func (d *document) hasFix(mended dayClaim, e *element, runs []run, own *scope) bool {
	var date datetext.Date
	for _, r := range slices.Backward(runs) {
		if r.parent == e.serial && r.part == year {
			date.Year = datetext.Year(d.textOf(r))
		} else if r.parent == e.serial && r.part == month {
			date.Month = d.read(month, cmp.Or(r.scope, own), d.textOf(r)).Value
		}
	}
	if date.Month < 1 || date.Month > 12 {
		return false
	}
	text := fmt.Sprintf("%d %s", mended.was, datetext.Abbreviation(date.Month))
	if date.Year = cmp.Or(d.otherYear(e, runs, own), date.Year); date.Year != 0 {
		text += fmt.Sprint(" ", date.Year)
	}
	fix, found := d.fix(mended.element, text)
	return found && datetext.Day(fix).Value == mended.now
}

// datesOf returns what an element's own parts say, and each Gregorian date that they or its text state.
func (d *document) datesOf(e *element, runs []run, own *scope) (tagged datetext.Date, stated []datetext.Date) {
	var parts datetext.Parts
	var text, said strings.Builder // with the months as names, and as they were
	reader, isText := d.reader(own), e.role&holder != 0
	for _, r := range runs {
		written := d.textOf(r)
		if isText = isText && !r.isOpaque; r.part == 0 {
			text.WriteString(written)
			said.WriteString(written)
			continue
		}
		p := datetext.Part{Present: true, Text: written}
		if r.part&(day|month|season) != 0 {
			p.Reading = d.read(r.part, cmp.Or(r.scope, own), written)
		}
		if slot := partOf(&parts, r.part); slot != nil && r.parent == e.serial && !slot.Present {
			*slot = p
		} else if r.part == medline {
			stated = append(stated, datetext.Reader{Month: reader.Month, Order: d.Order, Medline: true}.Text(written).Shared())
		}
		if said.WriteString(" " + cmp.Or(r.said, written) + " "); r.part == month && p.Outcome == datetext.Sure {
			written = datetext.Abbreviation(p.Value) // so that no reader takes it for a day
		} else if r.part == season && !p.Named && p.Outcome == datetext.Sure || r.part&(day|month|season) != 0 && !isReadable(p.Outcome) {
			written = "?"
		}
		text.WriteString(" " + written + " ")
	}
	tagged = reader.Parts(parts).Shared()
	if other := d.otherYear(e, runs, own); other != 0 && other != tagged.Year && other != tagged.Year%100 {
		tagged = datetext.Date{Year: tagged.Year}
	}
	if stated = append(stated, tagged); datetext.Year(parts.Year.Text) == 0 {
		stated = append(stated, reader.Text(parts.Year.Text).Shared())
	}
	if isText {
		stated = append(stated, reader.Text(spaced(text.String())).Shared())
	}
	return tagged, slices.DeleteFunc(stated, func(w datetext.Date) bool {
		return datetext.IsHijriYear(w.Year) && !own.gregorian && reader.MayBeHijri(w.Year, spaced(said.String()))
	})
}

func isReadable(o datetext.Outcome) bool {
	return o == datetext.Sure || o == datetext.Range || o == datetext.Season
}

func partOf(parts *datetext.Parts, part role) *datetext.Part {
	switch part {
	case day:
		return &parts.Day
	case month:
		return &parts.Month
	case season:
		return &parts.Season
	case year:
		return &parts.Year
	}
	return nil
}

// otherYear returns a year that is no part, and is printed beside a citation's month, as after "Accessed". It may be 0.
func (d *document) otherYear(e *element, runs []run, own *scope) int {
	at := slices.IndexFunc(runs, func(r run) bool { return r.part == month && r.parent == e.serial })
	if at < 0 || e.role&holder != 0 || e.inside&printed == 0 {
		return 0
	}
	const near = 16
	runs, at = runs[max(0, at-near):min(len(runs), at+near)], min(at, near)
	line := make([]datetext.Run, len(runs))
	for i, r := range runs {
		line[i] = datetext.Run{Text: cmp.Or(r.said, d.textOf(r)), IsSeason: r.part == season, Apart: i != at && (r.part != 0 || r.parent != e.serial)}
		if line[i].Tag = map[role]datetext.Tag{day: datetext.DayTag, month: datetext.MonthTag, season: datetext.MonthTag, year: datetext.YearTag}[r.part]; r.part&(day|month|season) != 0 {
			line[i].Reading = d.read(r.part, own, line[i].Text)
		}
	}
	return d.reader(own).Printed(line, at).OtherYear
}
