package verify

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// change is an item whose markup differs. The rows that accept it fill in what follows from it.
type change struct {
	*document
	was, now  item
	own       scope
	meant     string           // the old text, or a person's fix of it
	reading   datetext.Reading // of meant
	isFixed   bool
	isPrinted bool

	isRewritten bool
	needs       claims // of the date that it, or its named attributes, are parts of
	lostMark    bool   // a printed placeholder that was more than zeros is gone, and no text has followed it yet
	oldEnds     digitEnds
	lead        edge
	iso         *isoClaim
	siblings    []item // new parts after it
}

// textEdits is every way in which the text or the name of an element, or a named attribute, may change. docs/fixity.md has the same list.
var textEdits = [...]struct {
	from, to   role
	movesEdges bool
	keeps      func(*change) bool
}{
	{day, day, true, (*change).keepsNumber},
	{month, month, true, (*change).keepsNumber},
	{season, month, true, (*change).keepsNamedMonth},
	{month | season, season, true, (*change).keepsRange},
	{month, season, false, (*change).keepsSeason},
	{medline, year, false, (*change).keepsSplitDate},
	{namedYear, year, true, (*change).keepsYear},
	{namedDate, namedDate, false, (*change).keepsWholeDate},
	{day, day, true, (*change).isFix},
	{day, day, true, (*change).mayFixImpossibleDay},
	{month, month, true, (*change).isFix},
	{season, season, true, (*change).isFix},
	{year, year, false, (*change).isFix},
	{medline, medline, false, (*change).isFix},
	{holder, holder, false, (*change).isFix},
}

// judge reports a change unless the lists allow it.
func (c *change) judge() {
	was, now := &c.was, &c.now
	if c.own = *c.scope(); now.mayScope || now.role&citation != 0 {
		c.own = c.scopeOf(now)
	}
	c.isPrinted = (c.top().inside|was.role)&printed != 0
	areLeaves := was.kind == leaf && now.kind == leaf && was.role != 0 && now.role != 0
	if areLeaves && (was.role != now.role || !bytes.Equal(was.inner(), now.inner())) {
		if c.Changes++; !c.isAllowedText() {
			c.refuseText()
		}
	}
	tag, stop := c.judgeNamedAttrs(), was.stop()
	if areLeaves && was.part() != now.part() && (was.role|now.role)&custom == 0 {
		tag, stop = renamed(tag, was, now), renamed(stop, was, now)
	}
	if areLeaves && len(stop) == 0 && len(now.inner()) > 0 { // an empty tag has got text
		tag, stop = append(bytes.Clone(tag[:len(tag)-len("/>")]), '>'), fmt.Appendf(nil, "</%s>", now.name())
	}
	hasSameText := areLeaves || bytes.Equal(was.inner(), now.inner())
	if !hasSameText || !bytes.Equal(stop, now.stop()) || !bytes.Equal(tag, now.tag()) && !c.differsInAttribute(tag) {
		c.differAt(c.at, was.markup(), now.markup())
	}
}

func (c *change) refuseText() {
	c.differInDate(c.at, fmt.Sprintf("%s %.200q has become %.200q, which no rule allows", c.utf8(c.was.local()), c.decode(c.was.inner()), c.decode(c.now.inner())))
}

// judgeNamedAttrs holds the value of each against the list. It returns the old start tag with the new values.
func (c *change) judgeNamedAttrs() (tag []byte) {
	if !c.hasNamedAttrs(&c.was) || !c.hasNamedAttrs(&c.now) {
		return c.was.tag()
	}
	old, copied := slices.Collect(c.was.attributes), 0
	for i, a := range slices.Collect(c.now.attributes) {
		if i == len(old) || !bytes.Equal(a.name, old[i].name) {
			break
		}
		value := change{document: c.document, was: c.asLeaf(&c.was, old[i]), now: c.asLeaf(&c.now, a), own: c.own}
		if value.was.role == 0 || value.now.role == 0 || bytes.Equal(value.was.inner(), value.now.inner()) {
			continue
		} else if value.isAllowedText() {
			c.needs.add(value.needs)
		} else if string(a.name) == isoAttr || string(a.name) == numberAttr {
			continue // these have edits of their own
		} else {
			value.refuseText()
		}
		c.Changes++
		tag, copied = append(append(tag, c.was.tag()[copied:old[i].open+1]...), value.now.inner()...), old[i].shut
	}
	return append(tag, c.was.tag()[copied:]...)
}

// renamed gives a tag the other item's local name, if that is written in the same letter case.
func renamed(tag []byte, was, now *item) []byte {
	old, local := was.local(), now.local()
	at := bytes.Index(tag, was.name()) + len(was.name())
	rest := bytes.ToLower(local[1:])
	if bytes.Equal(old, bytes.ToUpper(old)) {
		rest = bytes.ToUpper(rest)
	}
	if len(tag) == 0 || old[0]&0x20 != local[0]&0x20 || !bytes.Equal(local[1:], rest) {
		return tag
	}
	return append(append(bytes.Clone(tag[:at-len(old)]), local...), tag[at:]...)
}

// isAllowedText tries the list with the old text, and then with a person's fix of it.
func (c *change) isAllowedText() bool {
	old := c.decode(c.was.inner())
	c.meant, c.reading = old, c.read(c.was.part(), &c.own, old)
	for range 2 {
		for _, row := range textEdits {
			if c.was.role&row.from != 0 && c.now.role&row.to != 0 && row.keeps(c) {
				c.noteRewrite(old, row.movesEdges)
				return true
			}
		}
		if c.meant, c.isFixed = c.fixFor(&c.was, old); !c.isFixed {
			break
		}
		if c.reading = c.read(c.was.part(), &c.own, c.meant); c.was.part() == month {
			c.reading = datetext.Context{}.Month(c.meant) // a fix is in no language of the document
		}
	}
	return false
}

func (c *change) noteRewrite(old string, movesEdges bool) {
	isNumber := c.now.part()&(day|month|year) != 0 && ends(c.now.inner()).first
	if c.was.part()&(month|season) != 0 && !c.isFixed && !datetext.IsNumeral(old) {
		if fix, found := c.fixFor(&c.was, old); !found || (datetext.Context{}).Month(fix).Value != c.reading.Value || c.reading.Value == 0 {
			c.needs.namedAt = c.at
		}
	}
	c.isRewritten, c.oldEnds = true, ends(c.now.inner())
	if isNumber && movesEdges || !c.isFixed && c.was.role&namedDate != 0 {
		c.oldEnds = endsOfText(old)
	}
	if !c.isPrinted || !movesEdges {
		return
	}
	tag := datetext.MonthTag
	if c.was.part()&(day|year) != 0 {
		tag = datetext.DayTag
	}
	hasNoText := c.top().role&noText != 0
	c.lead, c.trail = edgesOf(old, isNumber && !hasNoText && datetext.KeepsDot(tag, old), !c.isFixed, hasNoText)
	source := string(c.was.inner())
	c.lead.source, c.trail.source = source, source
}

// keepsNumber allows two digits of the same value. Other calendars, and Crossref's seasons, have larger numbers.
func (c *change) keepsNumber() bool {
	n, raw := c.reading.Value, c.now.inner()
	isNumber := c.reading.Outcome == datetext.Sure || c.reading.Outcome == datetext.OutOfRange && n < 40
	return isNumber && len(raw) == 2 && raw[0] == '0'+byte(n/10) && raw[1] == '0'+byte(n%10)
}

// keepsNamedMonth is keepsNumber for a season, where a number may count quarters.
func (c *change) keepsNamedMonth() bool { return c.reading.Named && c.keepsNumber() }

func (c *change) keepsRange() bool {
	return c.reading.Outcome == datetext.Range && string(c.now.inner()) == rangeText(c.reading)
}

func (c *change) keepsSeason() bool {
	return c.reading.Outcome == datetext.Season && bytes.Equal(c.was.inner(), c.now.inner())
}

// keepsYear allows the same four digits in ASCII. Printed text may lose no bracket or sign.
func (c *change) keepsYear() bool {
	n, hasOnlyEdges := datetext.BareYear(c.meant)
	if old := c.decode(c.was.inner()); c.isFixed && strings.TrimSpace(old) == old {
		return false // it has no space to move, and is a fix like any other
	}
	return n != 0 && (hasOnlyEdges || !c.isPrinted) && string(c.now.inner()) == fmt.Sprintf("%04d", n)
}

// keepsWholeDate allows ISO 8601 in place of a Gregorian date or span that says no more. Printed text keeps its edges.
func (c *change) keepsWholeDate() bool {
	old, text := c.decode(c.was.inner()), string(c.now.inner())
	if c.isPrinted {
		core := strings.TrimSpace(old)
		if core != strings.TrimFunc(old, func(r rune) bool { return isMark(r) && !isInvisible(r) }) && !c.isFixed ||
			strings.TrimLeftFunc(old, unicode.IsSpace) != old && !strings.HasPrefix(text, " ") ||
			strings.TrimRightFunc(old, unicode.IsSpace) != old && !strings.HasSuffix(text, " ") {
			return false
		}
		text = strings.TrimSuffix(strings.TrimPrefix(text, " "), " ")
	}
	reader, meant := c.reader(&c.own), strings.TrimSpace(spaced(c.meant))
	w := reader.Text(meant)
	isGregorian := c.own.gregorian || !c.own.otherCalendar && !reader.MayBeHijri(w.Year, meant)
	return (isGregorian || c.isFixed) && !datetext.IsISO(old) && text != "" && text == w.ISO()
}

func (c *change) isFix() bool {
	text := c.decode(c.now.inner())
	return c.isFixed && c.meant != "remove" && writtenText().Match(c.now.inner()) && !strings.ContainsAny(text, "\v\f") && bare(c.meant) == bare(text)
}

// mayFixImpossibleDay allows another day for now. Its fix is listed under the whole date, as in "30 Feb 2003".
func (c *change) mayFixImpossibleDay() bool {
	now := datetext.Day(c.decode(c.now.inner()))
	if c.fix == nil || c.isFixed || c.reading.Outcome != datetext.Sure || c.reading.Value <= 28 || now.Outcome != datetext.Sure || !writtenText().Match(c.now.inner()) {
		return false
	}
	c.isFixed, c.meant = true, c.decode(c.now.inner())
	c.needs.days = []dayClaim{{c.at, string(c.utf8(c.was.local())), c.reading.Value, now.Value}}
	return true
}

// keepsSplitDate allows a Year and the parts after it in place of a MedlineDate that says no more.
func (c *change) keepsSplitDate() bool {
	reader := c.reader(&c.own)
	reader.Medline = true
	w := reader.Text(c.meant)
	if !w.Splits || string(c.now.inner()) != strconv.Itoa(w.Year) {
		return false
	}
	var parts [][2]string
	names := &vocabulary.SplitNames
	switch monthText, dayText := fmt.Sprintf("%02d", w.Start.Month), fmt.Sprintf("%02d", w.Start.Day); {
	case w.Season != "":
		parts = [][2]string{{names[vocabulary.Season], w.Season}}
	case w.Start.Day != 0:
		parts = [][2]string{{names[vocabulary.Month], monthText}, {names[vocabulary.Day], dayText}}
	case w.Start.Month != 0:
		parts = [][2]string{{names[vocabulary.Month], monthText}}
	}
	for _, part := range parts {
		it := c.next(&c.after)
		stop := bytes.Replace(c.now.stop(), []byte(names[vocabulary.Year]), []byte(part[0]), 1)
		if it.tagAt > 0 || it.kind != leaf || string(it.local()) != part[0] || !bytes.Equal(it.stop(), stop) || string(it.tag()) != "<"+string(stop[len("</"):]) ||
			!writtenText().Match(it.inner()) || c.decode(it.inner()) != part[1] {
			return false
		}
		c.siblings = append(c.siblings, it)
	}
	return true
}

// isRemoval reports an old day or month that the new document rightly lacks. It
// has no attribute that says anything, and is a placeholder or a person has removed it.
func (c *change) isRemoval() bool {
	was := &c.was
	if was.part()&(day|month) == 0 || was.role&custom != 0 || bytes.Equal(was.markup(), c.now.markup()) {
		return false
	}
	for a := range was.attributes {
		if string(a.name) != numberAttr || strings.Trim(c.decode(was.value(a)), "0 ") != "" {
			return false
		}
	}
	text := c.decode(was.inner())
	fix, isFixed := c.fixFor(was, text)
	if isFixed && fix != "remove" || !isFixed && c.read(was.part(), c.scope(), text).Outcome != datetext.Placeholder {
		return false
	}
	if !isFixed {
		c.lostMark = c.lostMark || strings.Trim(text, "0") != "" && c.top().inside&printed != 0 && c.top().role&noText == 0
		c.claim().droppedAt = c.at
	}
	if was.part() == month {
		c.claim().monthGoneAt = c.at
	}
	return true
}

const isoAttr, numberAttr = vocabulary.ISOAttr, vocabulary.NumberAttr

// differsInAttribute reports whether the new start tag differs from an old one only in the attribute that states
// its date. A month's is number. A holder's, or that of a citation's year, is iso-8601-date.
func (c *change) differsInAttribute(oldTag []byte) bool {
	name := isoAttr
	if c.now.role&custom != 0 {
		return false
	} else if c.now.part() == month {
		name = numberAttr
	} else if c.now.part() != year && c.now.role&holder == 0 || c.was.kind != c.now.kind {
		return false
	}
	a, has := c.now.attribute(name)
	old, had := c.was.attribute(name)
	if !has {
		return false
	}
	tag, value, oldValue := c.now.tag(), string(c.now.value(a)), ""
	before, between, after := tag[:a.open+1], []byte(nil), tag[a.shut:]
	if had {
		between, oldValue = c.was.value(old), c.decode(c.was.value(old))
	} else if before, after = tag[:a.from-1], tag[a.shut+1:]; string(tag[a.from-1:a.shut+1]) != " "+name+`="`+value+`"` || !endsName[after[0]] {
		return false
	}
	if string(before)+string(between)+string(after) != string(oldTag) {
		return false
	}
	if c.Changes++; !c.isAllowedAttribute(name, oldValue, value, had) {
		c.differInDate(c.at, fmt.Sprintf("the %s of %s was %.200q and is %.200q, which no rule allows", name, c.now.local(), oldValue, value))
	}
	return true
}

// isAllowedAttribute is every way in which that attribute may change.
func (c *change) isAllowedAttribute(name, old, value string, had bool) bool {
	withoutZeros := strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(old), "-00"), "-00")
	isFixOf := func(text string) bool {
		fix, found := c.fixFor(&c.was, text)
		return found && bare(fix) == value
	}
	_, isISO := datetext.ISO(value)
	switch {
	case name == numberAttr: // it is new, or follows a fix of the month
		r := c.read(month, &c.own, c.decode(c.now.inner()))
		_, isFixed := c.fixFor(&c.was, c.decode(c.was.inner()))
		return r.Outcome == datetext.Sure && value == strconv.Itoa(r.Value) && (!had || isFixed)
	case !had: // it must state no more than the whole date does
		c.iso = &isoClaim{c.at, value, c.now.part() == year}
		return true
	}
	return isISO && (value == withoutZeros || isFixOf(old) || isFixOf(withoutZeros))
}
